"""Files known by their content, and writes that never leave half a file."""

import hashlib
import os
import re
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from arena.errors import ArenaError

LONGEST_STEM = 60


@dataclass(frozen=True)
class Files:
    """Files of one folder, with the SHA-256 of each by name.

    Where they are is no part of their identity: on a cluster they travel with the job.
    """

    folder: Path = field(compare=False)
    sums: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, folder: Path, names: list[str]) -> "Files":
        return cls(folder, tuple((name, sha256_of(folder / name)) for name in dict.fromkeys(names)))

    @property
    def first(self) -> Path:
        return self.folder / self.sums[0][0]

    @property
    def paths(self) -> list[Path]:
        return [self.folder / name for name, _ in self.sums]


# The state in which each file was last hashed, and its sum then.
_hashed: dict[Path, tuple[tuple[int, ...], str]] = {}


def sha256_of(path: Path) -> str:
    try:
        state = _state(path)
        if path not in _hashed or _hashed[path][0] != state:
            with path.open("rb") as file:
                _hashed[path] = state, hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None
    return _hashed[path][1]


def still_has(path: Path, sha256: str) -> bool:
    try:
        return sha256_of(path) == sha256
    except ArenaError:
        return False


def forget_sums() -> None:
    """Hash every file anew, for file systems whose clocks are too coarse to show an edit."""
    _hashed.clear()


def _state(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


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
