"""Writes that never leave half a file, and names that are safe to write to."""

import hashlib
import os
import re
import uuid
from pathlib import Path

from arena.errors import ArenaError

LONGEST_STEM = 60


def write_whole(path: Path, content: bytes | str, durable: bool = True) -> None:
    """Replace `path` in one step: a crash or a full disk leaves the old file as it was."""
    content = content.encode() if isinstance(content, str) else content
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        if path.is_symlink() or (path.exists() and not path.is_file()):  # such as /dev/stdout
            path.write_bytes(content)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(content)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ArenaError(f"{path}: cannot be written: {error.strerror}.") from None


def require_writable(folder: Path) -> None:
    """Refuse an output folder now, not after the work is done."""
    probe = folder / f".{uuid.uuid4().hex}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise ArenaError(f"{folder}: cannot write to this folder: {error.strerror}.") from None


def require_writable_file(path: Path) -> None:
    if path.is_dir():
        raise ArenaError(f"{path}: is a folder, and a file is needed here.")
    if path.is_file() or not path.exists():
        require_writable(path.parent)


def file_stem(name: str) -> str:
    """A user's name made safe as a file name. Names that differ keep different stems."""
    if re.fullmatch(rf"[a-z0-9][a-z0-9_-]{{0,{LONGEST_STEM}}}", name):
        return name
    plain = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:LONGEST_STEM]
    return f"{plain or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
