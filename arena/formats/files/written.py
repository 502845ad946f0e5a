"""Replacing only what a command wrote from the same input, and that nobody has changed since.

Each write leaves an empty file in a hidden folder, named by a sum of the input and the result.
"""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from arena.errors import ArenaError
from arena.formats.files.folders import is_filled, is_litter
from arena.formats.files.sums import sha256_of
from arena.formats.files.writing import require_writable, write_whole

MARKS = ".arena-written"


def require_replaceable(path: Path, source: str, flag: str = "--out") -> None:
    """Refuse now if writing that file or folder would fail, or would lose anything."""
    require_writable(path.parent)
    if path.is_dir() and not is_filled(path):
        return
    if os.path.lexists(path) and not (path.exists() and _mark(path, source).exists()):
        raise ArenaError(
            f"{path}: would be replaced, but this command did not write it from the same input, "
            f"or it has been changed since. Move it away, or choose another {flag}."
        )


def write_marked(path: Path, content: bytes | str, source: str) -> None:
    require_replaceable(path, source)
    write_whole(path, content)
    mark(path, source)


def write_all_marked(folder: Path, files: Mapping[str, bytes | str], source: str) -> None:
    """All of them, or none. An earlier file that is not among them goes, for it is out of date."""
    for name in files:
        require_replaceable(folder / name, source, "--to")
    for name, content in files.items():
        write_whole(folder / name, content, durable=False)
        mark(folder / name, source)
    endings = {Path(name).suffix for name in files}
    for path in folder.iterdir():
        is_other = path.name not in files and path.suffix in endings and path.is_file()
        if is_other and os.access(path, os.R_OK) and _mark(path, source).exists():
            path.unlink()


def mark(path: Path, source: str) -> None:
    write_whole(_mark(path, source), b"", durable=False)


def _mark(path: Path, source: str) -> Path:
    """A folder holds its own mark, so that it may be moved."""
    if path.is_dir():
        home, inside = path, (each.relative_to(path) for each in sorted(path.rglob("*")))
        kept = (each for each in inside if not {MARKS, "__pycache__"}.intersection(each.parts))
        content = [(each.as_posix(), _sum(path / each)) for each in kept if not is_litter(each)]
    else:
        home, content = path.parent, [(path.name, _sum(path))]
    return home / MARKS / hashlib.sha256(ascii([source, content]).encode()).hexdigest()[:32]


def _sum(path: Path) -> str:
    return sha256_of(path) if path.is_file() and not path.is_symlink() else ""
