"""Results of jobs on disk, a file each. Whatever is wrong with one is recomputed.

A file `STEP/KEY` holds the value's pickle, that of its history, and the size and checksum of each.
"""

# ruff: noqa: PTH103, PTH105, PTH112, PTH118, PTH120, PTH123

import contextlib
import os
import pickle
import shutil
import struct
import uuid
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from arena.errors import listed
from arena.formats.files.folders import cache_folder
from arena.runner.jobs.history import History
from arena.runner.jobs.job import Job
from arena.runner.jobs.kept import Filed, Held, Remote
from arena.runner.jobs.reads import STAMP, state_of

LARGEST_HELD_BYTES = 2000  # below it, opening the file for each would be most of the work
_SUMS = struct.Struct("<QIQI")


class Done(NamedTuple):
    kept: Any  # unpickles as the value
    history: History


class Cache:
    """What cannot be vouched for goes to `scratch`, which lasts for one run."""

    def __init__(self, scratch: Path, folder: Path | None) -> None:
        self.scratch, self.folder = scratch, folder or scratch
        self._changed, self._doubts, self._is_open = set[str](), set[str](), bool(folder)
        self.remote: dict[str, Done] = {}  # what a cluster's workers have kept to themselves

    def load(self, job: Job) -> Done | None:
        if done := self.remote.get(job.key) or _read(_path(self.scratch, job)):
            return done
        if not (done := _read(_path(self.folder, job))):
            return None
        for name, state in done.history.reads.items():
            if state_of(name, os.environ) != state:
                self._changed.add(name)
                return None
        return done

    def save(self, job: Job, done: Done) -> Done:
        """The result as it is now kept."""
        if isinstance(done.kept, Remote):
            self.remote[job.key] = done
            return done
        if self._is_open and done.history.doubt:
            self._doubts.add(done.history.doubt)
        elif self._is_open:
            try:
                return _write(_path(self.folder, job), done)
            except OSError as error:
                self.close(f"{self.folder} cannot be written: {error.strerror}")
        with contextlib.suppress(OSError):
            return _write(_path(self.scratch, job), done)
        return done

    def close(self, reason: str) -> None:
        """Keep nothing more for later runs."""
        if self._is_open:
            self._is_open = False
            self._doubts.add(reason)

    def remarks(self) -> list[str]:
        """Why results were recomputed, or will be, since this was last asked."""
        changed = sorted(name for name in self._changed if not name.startswith(STAMP))
        lines = [f"Some results were not cached: {doubt}." for doubt in sorted(self._doubts)]
        self._changed, self._doubts = set(), set()
        return [f"Recomputed after a change to {listed(changed)}.", *lines] if changed else lines


def jobs_folder() -> Path:
    return cache_folder() / "jobs"


def contents_of(folder: Path) -> dict[str, tuple[int, int]]:
    """The number of results and their bytes, by the step that made them."""
    found = {}
    for step in sorted(folder.glob("[!.]*/")):
        with contextlib.suppress(FileNotFoundError):
            sizes = [path.stat().st_size for path in step.glob("[!.]*")]
            found[step.name] = len(sizes), sum(sizes)
    return found


def _path(folder: Path, job: Job) -> str:
    """As text: with thousands of records, `Path` would take longer than the file system."""
    return os.path.join(folder, job.function.__name__.strip("_"), job.key)


def _write(path: str, done: Done) -> Done:
    if not os.path.isdir(folder := os.path.dirname(path)):
        os.makedirs(folder, exist_ok=True)
    value, draft = done.kept, f"{folder}{os.sep}.{uuid.uuid4().hex}"
    if isinstance(value, Filed):
        shutil.move(value.path, draft)
        content, size, checksum = b"", value.size, value.checksum
    else:
        content, size, checksum = value.pickled, len(value.pickled), zlib.crc32(value.pickled)
    notes = pickle.dumps(done.history, pickle.HIGHEST_PROTOCOL)
    with open(draft, "ab") as file:
        file.write(content)
        file.write(notes + _SUMS.pack(size, checksum, len(notes), zlib.crc32(notes)))
    os.replace(draft, path)
    is_small = size <= LARGEST_HELD_BYTES
    return done._replace(kept=value if is_small else Filed(path, size, checksum))


def _read(path: str) -> Done | None:
    with contextlib.suppress(Exception), open(path, "rb") as file:
        end = file.seek(-_SUMS.size, os.SEEK_END)
        size, checksum, notes_size, notes_checksum = _SUMS.unpack(file.read())
        file.seek(0)
        found, block = 0, b""
        for at in range(0, min(size, end), 2**20):
            found = zlib.crc32(block := file.read(min(2**20, size - at)), found)
        if (found, zlib.crc32(notes := file.read(notes_size))) == (checksum, notes_checksum):
            kept = Held(block) if size <= LARGEST_HELD_BYTES else Filed(path, size, checksum)
            return Done(kept, pickle.loads(notes))
    return None
