"""Files known by their content, and the lists of checksums that vouch for them."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from io import BufferedReader
from itertools import zip_longest
from pathlib import Path

from arena.errors import ArenaError
from arena.formats.files.text import read_text

SUMS_FILE = "SHA256SUMS.txt"
MD5_DIGITS = 32
COARSEST_CLOCK_NS = 2 * 10**9  # of any file system

Stamps = dict[str, str]  # by path


@dataclass(frozen=True, slots=True)
class Files:
    """Files of one folder, with the SHA-256 of each by name.

    Where they are is no part of their identity: on a cluster they travel with the job.
    """

    folder: Path = field(compare=False)
    sums: tuple[tuple[str, str], ...]
    stamps: tuple[str, ...] = field(default=(), compare=False)  # from when they were hashed

    @classmethod
    def of(cls, folder: Path, names: list[str]) -> "Files":
        hashed = {name: _stamp_and_sum(folder / name) for name in names}
        sums = tuple((name, sha256) for name, (_, sha256) in hashed.items())
        return cls(folder, sums, stamps=tuple(stamp for stamp, _ in hashed.values()))

    def edited(self) -> Path | None:
        """One that no longer has its sum."""
        for (name, sha256), stamp in zip_longest(self.sums, self.stamps):
            is_untouched = stamp_of(f"{self.folder}/{name}") == stamp
            if not (is_untouched or still_has(self.folder / name, sha256)):
                return self.folder / name
        return None

    @property
    def first(self) -> Path:
        return self.folder / self.sums[0][0]

    @property
    def paths(self) -> list[Path]:
        return [self.folder / name for name, _ in self.sums]


# The stamp with which each file was last hashed, and its sum then.
_hashed: dict[str, tuple[str, str]] = {}


def sha256_of(path: Path) -> str:
    return _stamp_and_sum(path)[1]


def _stamp_and_sum(path: Path) -> tuple[str, str]:
    try:
        stamp, name = _stamp(path.stat()), str(path)
        if name not in _hashed or _hashed[name][0] != stamp:
            with path.open("rb") as file:
                _hashed[name] = stamp, hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None
    return _hashed[name]


def has_sum(content: BufferedReader, checksum: str) -> bool:
    """A checksum is a SHA-256, or by its length an MD5."""
    kind = "md5" if len(checksum) == MD5_DIGITS else "sha256"
    digest = hashlib.file_digest(content, lambda: hashlib.new(kind, usedforsecurity=False))
    return digest.hexdigest() == checksum


def still_has(path: Path, checksum: str) -> bool:
    try:
        if len(checksum) != MD5_DIGITS:
            return sha256_of(path) == checksum
        with path.open("rb") as content:
            return has_sum(content, checksum)
    except (ArenaError, OSError):
        return False


def forget_sums() -> None:
    """Hash every file anew, for file systems whose clocks are too coarse to show an edit."""
    _hashed.clear()


def stamp_of(path: str) -> str:
    """Changes with any edit, also one that puts the date back. Empty if there is no such file."""
    try:
        # A network file system may answer from memory for a file that is not opened.
        descriptor = os.open(path, os.O_RDONLY)
    except OSError:
        return ""
    try:
        return _stamp(os.fstat(descriptor))
    finally:
        os.close(descriptor)


def _stamp(status: os.stat_result) -> str:
    return f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def stamps_since(began_ns: int, paths: Iterable[str]) -> Stamps:
    """Of files that were read from then on. One that was fresh gets a stamp that never fits.

    A further edit within the same tick of the clock would not show. On Windows none need show.
    """
    stamps = {path: stamp_of(path) for path in paths}
    settled = began_ns - COARSEST_CLOCK_NS if os.name == "posix" else 0
    return {
        path: stamp if int(stamp.rpartition(" ")[2] or 0) < settled else "fresh"
        for path, stamp in stamps.items()
    }


def listed_sums(folder: Path, lists: Sequence[str] = (SUMS_FILE,)) -> dict[str, str]:
    """Each listed file's sum by its path in the folder, from the first list there that has it."""
    return {file: listed for name in lists[::-1] for file, listed in _list(folder, name).items()}


def list_naming(file: str, folder: Path, lists: Sequence[str]) -> str | None:
    """The list that `listed_sums` takes this file's sum from."""
    return next((name for name in lists if file in _list(folder, name)), None)


def vouched(paths: list[Path], root: Path, lists: Sequence[str] = (SUMS_FILE,)) -> Files:
    """Files beside or below the first. Those that `root` lists must have the listed sums."""
    folder = paths[0].parent
    names = [p.name if p.parent == folder else p.relative_to(folder).as_posix() for p in paths]
    files = Files.of(folder, names)
    lists = [name for name in lists if os.path.isfile(f"{root}/{name}")]  # noqa: PTH113
    for path in files.paths if lists else ():
        file = path.relative_to(root).as_posix()
        name = list_naming(file, root, lists)
        if name and not still_has(path, _list(root, name)[file]):
            raise ArenaError(
                f"{path}: its checksum is not the one in {name}: the file is "
                "truncated, damaged or changed. Get a fresh copy."
            )
    return files


def _list(folder: Path, name: str) -> dict[str, str]:
    path = folder / name
    return _remembered_list(folder, name, sha256_of(path)) if path.is_file() else {}


@lru_cache(maxsize=16)
def _remembered_list(folder: Path, name: str, version: str) -> dict[str, str]:
    """A list in a subfolder names its files from there."""
    within = name[: name.rfind("/") + 1]
    rows = (line.split(maxsplit=1) for line in read_text(folder / name).splitlines())
    return {
        within + row[1].strip().lstrip("*").removeprefix("./"): row[0].lower()
        for row in rows
        if row[1:]
    }
