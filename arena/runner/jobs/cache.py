"""Results of jobs on disk. The cache is disposable: whatever is wrong with it is recomputed.

A step's results share a shelf, `FUNCTION/SHELF.WRITER`, so that records add no files. Each run
appends to a file of its own, which needs no lock, and of which a crash spoils only the end.
"""

import contextlib
import os
import pickle
import shutil
import struct
import threading
import time
import uuid
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

from arena.formats.files.folders import cache_folder
from arena.formats.files.sums import Stamps, stamp_of
from arena.runner.jobs.history import History
from arena.runner.jobs.job import Job
from arena.runner.jobs.kept import Filed, Held, Kept, Lost
from arena.runner.jobs.reads import unchanged

SHELVES_REMEMBERED = 128
STAMPS_REMEMBERED = 16  # record after record has the same folder and lists of checksums
LARGEST_HELD_BYTES = 2000  # below it, opening the file for each would be most of the work
# Before each result: its key, and the size and checksum of its notes and of its value.
_HEAD = struct.Struct("<32sQIQI")


class Done(NamedTuple):
    """With `stamps`, it holds for as long as those files are not touched."""

    kept: Kept
    history: History
    stamps: Stamps


class _Entry(NamedTuple):
    notes: Held | Filed
    value: Held | Filed


class Cache:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or cache_folder() / "jobs"
        self.trouble: str | None = None  # why the last result could not be kept
        self._lock = threading.Lock()
        self.look_again()

    def look_again(self) -> None:
        """Forget what is held in memory, and begin new files."""
        self._writer = f"{time.time_ns():x}{uuid.uuid4().hex[:8]}"  # sorts after earlier ones
        self._files = lru_cache(maxsize=None)(self._list)
        self._shelf = lru_cache(SHELVES_REMEMBERED)(self._index)
        self._stamp = lru_cache(STAMPS_REMEMBERED)(stamp_of)

    def load(self, job: Job) -> Done | None:
        with self._lock:
            entry = self._shelf(_kind(job), job.shelf).get(job.key)
        if not entry:
            return None
        try:
            history, stamps = pickle.loads(entry.notes.read())
            if isinstance(entry.value, Filed):
                deque(entry.value.blocks(), maxlen=0)  # checks it
        except Exception:
            return None
        if history.reads and not (history.places == job.places and unchanged(history.reads)):
            return None
        is_untouched = all(self._stamp(path) == stamp for path, stamp in stamps.items())
        return Done(entry.value, history, stamps) if is_untouched else None

    def save(self, results: Sequence[tuple[Job, Done]]) -> list[Done]:
        """Results of one shelf, given back as they are now kept. A file of their own is removed."""
        kind, name = _kind(results[0][0]), results[0][0].shelf
        with self._lock:
            path, entries = f"{self.folder / kind / name}.{self._writer}", []
            shelf, files = self._shelf(kind, name), self._files(kind).setdefault(name, [])
            try:
                (self.folder / kind).mkdir(parents=True, exist_ok=True)
                with open(path, "ab") as file:  # noqa: PTH123
                    for job, done in results:
                        notes = pickle.dumps((done.history, done.stamps), pickle.HIGHEST_PROTOCOL)
                        entries.append(_append(file, job.key, notes, done.kept))
            except (OSError, Lost) as error:
                if isinstance(error, OSError):
                    self.trouble = f"{self.folder}: cannot be written: {error.strerror}."
                self.look_again()  # nothing can follow half a result
                return [done for _, done in results]
            for left in (done.kept for _, done in results if isinstance(done.kept, Filed)):
                Path(left.path).unlink(missing_ok=True)
            files += [path] * (path not in files)
            shelf.update((job.key, entry) for (job, _), entry in zip(results, entries, strict=True))
        return [
            Done(entry.value, done.history, done.stamps)
            for (_, done), entry in zip(results, entries, strict=True)
        ]

    def contents(self) -> dict[str, tuple[int, int]]:
        """The number of results and their bytes, by the step that made them."""
        found = {}
        for step in sorted(self.folder.glob("*/")):
            shelves = self._list(step.name)
            with contextlib.suppress(FileNotFoundError):
                size = sum(Path(path).stat().st_size for each in shelves.values() for path in each)
                found[step.name] = sum(len(self._index(step.name, name)) for name in shelves), size
        return found

    def clear(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)

    def _list(self, kind: str) -> dict[str, list[str]]:
        """The files of each shelf, the oldest first."""
        files: dict[str, list[str]] = {}
        with contextlib.suppress(OSError), os.scandir(self.folder / kind) as found:
            for name, path in sorted((each.name, each.path) for each in found):
                files.setdefault(name.partition(".")[0], []).append(path)
        return files

    def _index(self, kind: str, shelf: str) -> dict[str, _Entry]:
        return dict(pair for path in self._files(kind).get(shelf, ()) for pair in _entries(path))


def _kind(job: Job) -> str:
    return job.function.__name__.strip("_")


def _append(file: BinaryIO, key: str, notes: bytes, value: Kept) -> _Entry:
    if isinstance(value, Filed):
        blocks: Iterable[bytes] = value.blocks()
        of_value = value.size, value.checksum
    else:
        blocks = [content := value.read()]
        of_value = len(content), zlib.crc32(content)
    of_notes = len(notes), zlib.crc32(notes)
    file.write(_HEAD.pack(bytes.fromhex(key), *of_notes, *of_value))
    return _Entry(_written(file, [notes], *of_notes), _written(file, blocks, *of_value))


def _written(file: BinaryIO, blocks: Iterable[bytes], size: int, checksum: int) -> Held | Filed:
    if size <= LARGEST_HELD_BYTES:
        file.write(content := b"".join(blocks))
        return Held(content)
    file.writelines(blocks)
    return Filed(file.name, file.tell() - size, size, checksum)


def _entries(path: str) -> Iterator[tuple[str, _Entry]]:
    """As far as the first damage that shows. A large result is checked only when it is read."""
    damage = OSError, OverflowError, ValueError, struct.error
    with contextlib.suppress(*damage), open(path, "rb") as file:  # noqa: PTH123
        while True:
            key, *sums = _HEAD.unpack(file.read(_HEAD.size))
            yield key.hex(), _Entry(_next(file, *sums[:2]), _next(file, *sums[2:]))


def _next(file: BinaryIO, size: int, checksum: int) -> Held | Filed:
    if size <= LARGEST_HELD_BYTES:
        if zlib.crc32(content := file.read(size)) != checksum:
            raise ValueError
        return Held(content)
    if (end := file.seek(size, os.SEEK_CUR)) > os.fstat(file.fileno()).st_size:
        raise ValueError
    return Filed(file.name, end - size, size, checksum)
