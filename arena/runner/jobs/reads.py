"""The files that plugins open as they run, so that a result is not reused once one has changed."""

import contextlib
import hashlib
import importlib.util
import os
import sys
import threading
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from arena.errors import ArenaError
from arena.formats.files.sums import Stamps, sha256_of
from arena.runner.jobs.code import is_library, is_the_arena

LARGEST_HASHED_BYTES = 2**28  # beyond it, a file is known by its size and date
_NO_DATA = ("/proc/", "/sys/", "/dev/")

Reads = dict[str, str]  # each path, and its state when it was read

# By the sum of the source file that did the reading. A module keeps what it read for later jobs.
_reads: dict[str, Reads] = {}
_written: set[str] = set()
_inside = threading.local()

# The job now running may put files here that its key does not cover, and that are too many to hash.
stamped: Stamps = {}


def state_of(path: str) -> str:
    with contextlib.suppress(OSError, ArenaError):
        found = Path(path)
        if found.is_dir():
            names = sorted(name for name in os.listdir(path) if name != "__pycache__")  # noqa: PTH208
            return hashlib.sha256(repr(names).encode()).hexdigest()
        if found.is_file():
            status = found.stat()
            is_large = status.st_size > LARGEST_HASHED_BYTES
            return f"{status.st_size} {status.st_mtime_ns}" if is_large else sha256_of(found)
    return "absent"


def unchanged(reads: Reads) -> bool:
    return all(state_of(path) == state for path, state in reads.items())


@cache
def watch() -> None:
    """From now on. It cannot be undone, so only workers call it."""
    sys.addaudithook(_heard)


def read_so_far() -> dict[str, Reads]:
    """Without the files that a plugin wrote itself."""
    return {
        reader: {path: state for path, state in reads.items() if path not in _written}
        for reader, reads in _reads.items()
    }


def _heard(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in ("open", "os.listdir", "os.scandir") or getattr(_inside, "hook", False):
        return
    _inside.hook = True
    try:
        with contextlib.suppress(Exception):  # or it would fail the plugin's own call
            _note(event, arguments, sys._getframe(1))
    finally:
        _inside.hook = False


def _note(event: str, arguments: tuple[Any, ...], frame: FrameType | None) -> None:
    importing = frame is not None and "importlib._bootstrap" in frame.f_code.co_filename
    if isinstance(arguments[0], int) or (importing and event != "open"):
        return
    is_written = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if not (readers := _readers(frame, importing)) and not is_written:
        return
    path = os.path.abspath(os.fsdecode(arguments[0] or "."))  # noqa: PTH100
    if is_written:
        _written.add(path)
        return
    if importing and path.endswith(".pyc"):
        path = importlib.util.source_from_cache(path)
    for reader in readers if _is_users(path) and "__pycache__" not in path else ():
        reads = _reads.setdefault(_sum_at_first_sight(reader), {})
        reads[path] = reads.get(path) or state_of(path)


def _readers(frame: FrameType | None, importing: bool) -> list[str]:
    """The user's source files that are behind a call."""
    readers, called = [], ""
    while frame:
        name = frame.f_code.co_filename
        if name == "<frozen importlib._bootstrap>" and not (importing or _is_users(called)):
            break  # a library is being imported, and looks around
        if _is_users(called := name):
            readers.append(name)
        frame = frame.f_back
    return readers


@cache
def _is_users(path: str) -> bool:
    file = Path(path)
    if not file.is_absolute() or path.startswith(_NO_DATA):
        return False
    return not (is_library(file) or is_the_arena(file))


_sum_at_first_sight = cache(state_of)
