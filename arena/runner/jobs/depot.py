"""What runs on a Dask worker. It keeps all that it is sent or makes, until the run ends."""

import importlib.metadata
import shutil
import sys
import tempfile
import threading
import time
import zlib
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from arena.errors import ArenaError
from arena.formats.files.writing import write_whole
from arena.runner.jobs.cache import LARGEST_HELD_BYTES
from arena.runner.jobs.code import own_code
from arena.runner.jobs.kept import Held, Lost
from arena.runner.jobs.parcels import result_name
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.jobs.worker import Outcome

NUMERICAL_LIBRARIES = ("numpy", "scipy", "scikit-learn", "torch", "numba", "wfdb")
REPLY_BYTES = 2**26  # once its results are this large, the rest of a parcel is ordered again
# A model that is this large and this quickly made, such as a forest, costs more to send and cache.
STAYS_OVER_BYTES, STAYS_UNDER_S = 2**23, 10
DISK_SHARE = 0.5  # of what was free; beyond it, what was needed longest ago is removed


class Parcel(NamedTuple):
    """`pickles` are of a function, and of the arguments of each call. `keys` are of the jobs."""

    run_id: str
    setup: dict[str, str]
    pickles: list[bytes]
    keys: Sequence[str]
    time_limit: float
    family: str


class Reply(NamedTuple):
    """Nothing has run if any contents are `lacking`."""

    worker: str
    lacking: list[str]
    outcomes: list[Outcome]
    kept: dict[str, int]  # the size of each result that the worker keeps, by name
    withheld: dict[str, tuple[int, int]]  # by key: size and checksum of a result that is not sent
    failure: Exception | None


class Depot:
    def __init__(self) -> None:
        self._temporary = tempfile.TemporaryDirectory(prefix="arena-depot-")
        self.folder = self._temporary.name
        self._room = DISK_SHARE * shutil.disk_usage(self.folder).free
        self._sizes: dict[str, int] = {}  # by name, the last needed last
        self._lock = threading.Lock()
        self.processes = defaultdict[int, WorkerProcess](lambda: WorkerProcess(self.folder))

    def lacking(self, names: Sequence[str]) -> list[str]:
        with self._lock:
            self._sizes |= {name: self._sizes.pop(name) for name in names if name in self._sizes}
            return [name for name in names if name not in self._sizes]

    def add(self, name: str, content: bytes) -> None:
        write_whole(Path(self.folder, name), content, durable=False)
        with self._lock:
            self._room += self._sizes.pop(name, 0) - len(content)
            self._sizes[name] = len(content)

    def make_room(self, needed: int) -> None:
        """The last so many stay. So do files, whose loss another thread's job would not notice."""
        with self._lock:
            for name in list(self._sizes)[: len(self._sizes) - needed] if self._room < 0 else ():
                if self._room < 0 and name.startswith("results/"):
                    Path(self.folder, name).unlink()
                    self._room += self._sizes.pop(name)

    def close(self) -> None:
        for process in self.processes.values():
            process.close()
        self._temporary.cleanup()


_depots, _lock = defaultdict[str, Depot](Depot), threading.Lock()


def _depot(run_id: str) -> Depot:
    with _lock:
        return _depots[run_id]


def lacking(run_id: str, names: list[str]) -> list[str]:
    return _depot(run_id).lacking(names)


def receive(run_id: str, contents: dict[str, bytes]) -> None:
    for name, content in contents.items():
        _depot(run_id).add(name, content)


def fetch(run_id: str, name: str) -> bytes | None:
    with suppress(OSError):
        return Path(_depot(run_id).folder, name).read_bytes()
    return None


def remove(run_id: str) -> None:
    if depot := _depots.pop(run_id, None):
        depot.close()


def run(parcel: Parcel, names: list[str]) -> Reply:
    """It starts processes for plugins as a local run does, and only they open the pickles."""
    from distributed import get_worker

    depot, reply = _depot(parcel.run_id), Reply(get_worker().address, [], [], {}, {}, None)
    if failure := refusal(parcel.setup):
        return reply._replace(failure=failure)
    if absent := depot.lacking(names):
        return reply._replace(lacking=absent)
    depot.make_room(len(names))
    held: list[Any] = list(map(Held, parcel.pickles))
    process, size, began = depot.processes[threading.get_ident()], 0, time.monotonic()
    outcomes = process.run_group(held[0], held[1:], parcel.time_limit, family=parcel.family)
    try:
        with closing(outcomes):
            for outcome, key in zip(outcomes, parcel.keys, strict=True):
                result = _taken(outcome)
                checksum = zlib.crc32(result)
                if len(result) > LARGEST_HELD_BYTES:
                    depot.add(name := result_name(key, checksum), result)
                    reply.kept[name] = len(result)
                is_quick = time.monotonic() - began < STAYS_UNDER_S
                if not parcel.family and is_quick and len(result) > STAYS_OVER_BYTES:
                    reply.withheld[key], result = (len(result), checksum), b""
                # The files that were sent are in the job's key, and only this machine has them.
                reads = {
                    path: was
                    for path, was in outcome.reads.items()
                    if not (path.startswith(depot.folder) or was.startswith(depot.folder))
                }
                reply.outcomes.append(outcome._replace(result=result, reads=reads))
                if (size := size + len(result)) > REPLY_BYTES:
                    break
    except (JobFailed, ArenaError, Lost) as error:
        return reply._replace(failure=error)
    return reply


def _taken(outcome: Outcome) -> bytes:
    result = outcome.kept.read()
    if isinstance(outcome.result, tuple):
        Path(outcome.result[0]).unlink()
    return result


def setup() -> dict[str, str]:
    """What must be equal on both sides for a result to be the same, and safe to cache."""
    versions = {
        name: importlib.metadata.version(name).split("+")[0] for name in NUMERICAL_LIBRARIES
    }
    python = ".".join(map(str, sys.version_info[:2]))
    return {"Python": python, "ecg-arena source": own_code()[:8]} | versions


_own_setup = cache(setup)


def refusal(theirs: dict[str, str]) -> ArenaError | None:
    if name := next((name for name in theirs if theirs[name] != _own_setup().get(name)), None):
        return ArenaError(
            f"a cluster worker has {name} {_own_setup().get(name)}, and this machine "
            f"{theirs[name]}. Install the same on both, and restart the workers."
        )
    return None
