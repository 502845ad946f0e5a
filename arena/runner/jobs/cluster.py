"""Workers on a dask.distributed cluster. They need the package, and no shared disk."""

import atexit
import contextlib
import importlib.metadata
import io
import pickle
import shutil
import sys
import tempfile
import threading
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from arena.errors import ArenaError
from arena.formats.files.sums import Files
from arena.formats.files.writing import write_whole
from arena.runner.jobs.code import Code, own_code
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.kept import Closed, Filed, Held
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.jobs.worker import Outcome

CONNECT_TIMEOUT_S = 10
FIRST_WORKER_TIMEOUT_S = 600  # a batch queue may take a while
# One job running and one on its way, for each of the cluster's threads.
JOBS_PER_THREAD = 2
PARCEL_BYTES = 2**24
NUMERICAL_LIBRARIES = ("numpy", "scipy", "scikit-learn", "torch", "numba", "wfdb")


@contextlib.contextmanager
def cluster_workers(address: str, jobs: int | None) -> Iterator[list["ClusterWorker"]]:
    """One per job kept under way: `jobs`, or as many as suit the workers there now."""
    try:
        from distributed import Client
    except ImportError:
        raise ArenaError(
            '--scheduler needs the extra `cluster`: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ArenaError(f"{address}: no Dask scheduler answers there ({error}).") from None
    with client, warnings.catch_warnings():
        # Sending each record with its job is the intent: workers share no disk with us.
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_TIMEOUT_S)
        except TimeoutError:
            raise ArenaError(f"{address}: the scheduler has no workers.") from None
        slots = jobs or JOBS_PER_THREAD * sum(client.nthreads().values())
        run_id, setup = uuid.uuid4().hex, _setup()
        yield [ClusterWorker(client, run_id, setup) for _ in range(slots)]


class ClusterWorker:
    """Dask moves a job elsewhere if its worker dies, and the job's result is the same there."""

    def __init__(self, client: Any, run_id: str, setup: dict[str, str]) -> None:
        self._client, self._run_id, self._setup = client, run_id, setup

    def run_group(
        self,
        function: Callable[..., Any],
        calls: Sequence[tuple[Any, ...]],
        time_limit: float,
        on_news: Callable[[str], None],
        family: str,
    ) -> Generator[Outcome, None, None]:
        """As many of the calls as make a parcel of a fair size."""
        from distributed import KilledWorker

        packed = io.BytesIO()
        packer = _Packer(packed)
        packer.dump(function)
        for call in calls:
            packer.dump(call)
            if packed.tell() > PARCEL_BYTES:
                break
        sent = packed.getvalue(), time_limit, family and self._run_id + family, self._setup
        future = self._client.submit(run_parcel, *sent, pure=False)
        try:
            outcomes, failure = future.result()
        except KilledWorker:
            if not calls[1:]:
                raise JobFailed("every cluster worker that tried it died") from None
            outcomes, failure = None, None
        except Exception as error:
            raise ArenaError(f"the cluster failed: {type(error).__name__}: {error}") from None
        finally:
            future.release()
        if outcomes is None:  # one at a time, to find which is to blame
            for call in calls:
                yield from self.run_group(function, [call], time_limit, on_news, family)
        yield from outcomes or ()
        if failure:
            raise failure

    def close(self) -> None:
        """Closing the client withdraws what is still waiting."""


_this_thread = threading.local()


def run_parcel(
    packed: bytes, time_limit: float, family: str, setup: dict[str, str]
) -> tuple[list[Outcome], Exception | None]:
    """Runs on a Dask worker, which starts processes for plugins as a local run does."""
    for name in (name for name in setup if setup[name] != _worker_setup().get(name)):
        return [], ArenaError(
            f"a cluster worker has {name} {_worker_setup().get(name)}, and this machine "
            f"{setup[name]}. Install the same on both, and restart the workers."
        )
    if not hasattr(_this_thread, "process"):
        _this_thread.process = WorkerProcess()
    outcomes: list[Outcome] = []
    try:
        with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
            function, *calls = _Unpacker(packed, Path(scratch)).load_all()
            # The files that were sent are in the job's key, and only this machine has them there.
            sent, process = (scratch, str(_plugin_folder())), _this_thread.process
            for outcome in process.run_group(function, calls, time_limit, family=family):
                reads = (r for r in outcome.reads.items() if not any(e.startswith(sent) for e in r))
                outcomes.append(outcome._replace(reads=dict(reads)))
    except (JobFailed, ArenaError) as error:
        return outcomes, error
    return outcomes, None


def _setup() -> dict[str, str]:
    """What must be equal on both sides for a result to be the same, and safe to cache."""
    versions = {
        name: importlib.metadata.version(name).split("+")[0] for name in NUMERICAL_LIBRARIES
    }
    python = ".".join(map(str, sys.version_info[:2]))
    return {"Python": python, "ecg-arena source": own_code()[:8]} | versions


_worker_setup = cache(_setup)


class _Packer(pickle.Pickler):
    """Sends files and cached results by content, and each once."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Code):  # only ever part of a key
            return Code, ()
        if isinstance(value, Files):
            return _arrived, (value.sums, value.imported, [p.read_bytes() for p in value.paths])
        if isinstance(value, Held | Filed):
            return Held, (value.read(),)
        if isinstance(value, Closed):
            return Closed, (value.kept,)
        return NotImplemented


class _Unpacker(pickle.Unpickler):
    """Writes data to `scratch` for this parcel, and plugin files where they stay importable."""

    def __init__(self, packed: bytes, scratch: Path) -> None:
        super().__init__(io.BytesIO(packed))
        self._scratch = scratch

    def load_all(self) -> Iterator[Any]:
        with contextlib.suppress(EOFError):
            while True:
                yield self.load()

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return partial(_arrived, scratch=self._scratch) if found is _arrived else found


def _arrived(
    sums: tuple[tuple[str, str], ...], imported: bool, contents: list[bytes], scratch: Path
) -> Files:
    files = Files((_plugin_folder() if imported else scratch) / digest(sums)[:16], sums)
    for path, content in zip(files.paths, contents, strict=True):
        if not path.exists():
            write_whole(path, content, durable=False)
    return files


@cache
def _plugin_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="arena-plugins-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
