"""A file that a fit writes may hold what it learned, so no other job may read it.

Each has a mark in the cache: the name of the fit while that runs, and then the file's stamp.
"""

import contextlib
import re
import uuid
from collections.abc import Iterator
from pathlib import Path

from arena.formats.files.folders import cache_folder
from arena.formats.files.sums import stamp_of
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.job import spent
from arena.runner.jobs.state import KEEP_IT_ON_SELF

# Where libraries keep downloads and compiled code.
_CACHES = re.compile(
    r"^/dev/|[\\/](\.cache|\.keras|Caches|__pycache__|joblib|torchinductor_\w*)[\\/]"
)
_RUNNING = "running "

inbox = ""  # the run's cache, or on a cluster its depot: for large results and unfinished fits
_own: dict[str, str] = {}  # what this job has put in each file's mark
_read: list[str] = []  # files of other fits


class SharedFile(Exception):
    pass


def writing(path: str) -> None:
    if "fit" in spent and not _CACHES.search(path):
        _mark(path).parent.mkdir(parents=True, exist_ok=True)
        _mark(path).write_text(_own.setdefault(path, _RUNNING + uuid.uuid4().hex))


def reading(path: str) -> None:
    mark = _mark(path).read_text() if _mark(path).exists() else None
    if mark and mark != _own.get(path) and (_RUNNING in mark or mark == stamp_of(path)):
        _read.append(path)


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Around a job. It fails only at its end, where a plugin cannot catch the error."""
    try:
        yield
    finally:
        for path, name in _own.items():
            with contextlib.suppress(OSError):
                if (said := (mark := _mark(path)).read_text()) == name or _RUNNING not in said:
                    mark.write_text(stamp) if (stamp := stamp_of(path)) else mark.unlink()
        if _read:
            raise SharedFile(f"it reads {_read[0]}, which another fit wrote. {KEEP_IT_ON_SELF}")


def _mark(path: str) -> Path:
    return cache_folder() / "jobs" / ".checkpoints" / digest(path)
