"""Workers on a dask.distributed cluster. They need the package, and no shared disk."""

import contextlib
import threading
import uuid
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from typing import Any

from arena.errors import ArenaError
from arena.runner.jobs import depot
from arena.runner.jobs.kept import Remote
from arena.runner.jobs.parcels import Contents, packed, result_name
from arena.runner.jobs.process import JobFailed
from arena.runner.jobs.worker import Outcome

CONNECT_TIMEOUT_S = 10
FIRST_WORKER_TIMEOUT_S = 600  # a batch queue may take a while
# One job running and one on its way, for each of the cluster's threads.
JOBS_PER_THREAD = 2
MESSAGE_BYTES, LARGE_BYTES = 2**24, 2**20
MOST_DELIVERIES = 50  # of one job, which Dask may move from worker to worker


@contextlib.contextmanager
def cluster_workers(address: str, jobs: int | None) -> Iterator[list["Cluster"]]:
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
    with client:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_TIMEOUT_S)
        except TimeoutError:
            raise ArenaError(f"{address}: the scheduler has no workers.") from None
        slots = jobs or JOBS_PER_THREAD * sum(client.nthreads().values())
        cluster = Cluster(client)
        try:
            yield [cluster] * slots
        finally:
            with contextlib.suppress(Exception):  # a worker also removes it when it ends
                client.run(depot.remove, cluster.run_id, on_error="ignore")


class Cluster:
    """Dask moves a job elsewhere if its worker dies, and the job's result is the same there."""

    def __init__(self, client: Any) -> None:
        self._client, self.run_id, self._setup = client, uuid.uuid4().hex, depot.setup()
        self._makers: dict[str, str] = {}  # the worker that made each large result
        self._sending = defaultdict[str, threading.Lock](threading.Lock)  # by worker

    def run_group(
        self,
        function: Callable[..., Any],
        calls: Sequence[tuple[Any, ...]],
        time_limit: float,
        on_news: Callable[[str], None],
        family: str,
        keys: Sequence[str],
    ) -> Generator[Outcome, None, None]:
        from distributed import KilledWorker

        pickles, contents = packed([function, *calls])
        parcel = depot.Parcel(self.run_id, self._setup, pickles, keys, time_limit, family)
        try:
            reply = self._delivered(parcel, contents)
        except KilledWorker:
            if not calls[1:]:
                raise JobFailed("every cluster worker that tried it died") from None
            for call, key in zip(calls, keys, strict=True):  # to find which is to blame
                yield from self.run_group(function, [call], time_limit, on_news, family, [key])
            return
        self._makers |= {n: reply.worker for n, size in reply.kept.items() if size > LARGE_BYTES}
        for key, outcome in zip(keys, reply.outcomes, strict=False):  # it may have stopped early
            if key in reply.withheld:
                size, checksum = reply.withheld[key]
                fetch = partial(self._fetch, reply.worker, result_name(key, checksum))
                outcome = outcome._replace(result=Remote(key, size, checksum, fetch))
            yield outcome
        if reply.failure:
            raise reply.failure

    def _fetch(self, worker: str, name: str) -> bytes | None:
        with contextlib.suppress(OSError, KeyError):  # it has died
            if worker in self._client.nthreads():  # or Dask would wait for it to answer
                return self._client.run(depot.fetch, self.run_id, name, workers=[worker])[worker]
        return None

    def _delivered(self, parcel: depot.Parcel, contents: Contents) -> depot.Reply:
        """A worker first says which contents it lacks. One that made some of them is preferred."""
        from distributed import KilledWorker

        names = list(contents)
        worker = next(filter(None, map(self._makers.get, names)), None)
        trouble = "they keep lacking what they were sent"
        for _ in range(MOST_DELIVERIES):
            where = {"workers": [worker], "allow_other_workers": True} if worker else {}
            future = self._client.submit(depot.run, parcel, names, pure=False, **where)
            try:
                reply = future.result()
            except KilledWorker:
                raise
            except Exception as error:
                raise ArenaError(f"the cluster failed: {type(error).__name__}: {error}") from None
            finally:
                future.release()
            if not reply.lacking:
                return reply
            worker = reply.worker
            try:
                self._send(worker, {name: contents[name] for name in reply.lacking})
            except (OSError, KeyError) as error:  # if it has died, Dask will choose another
                trouble = f"{type(error).__name__}: {error}"
        raise ArenaError(f"a job's files could not be sent to the cluster's workers: {trouble}.")

    def _send(self, worker: str, contents: Contents) -> None:
        def call(function: Callable[..., Any], argument: Any) -> Any:
            return self._client.run(function, self.run_id, argument, workers=[worker])[worker]

        with self._sending[worker]:  # or two jobs that lack the same would both send it
            message, size = {}, 0
            for name in call(depot.lacking, list(contents)):
                message[name] = contents[name]()
                if (size := size + len(message[name])) > MESSAGE_BYTES:
                    call(depot.receive, message)
                    message, size = {}, 0
            call(depot.receive, message)

    def rest(self) -> None:
        """Its processes are on other machines."""

    def close(self) -> None:
        """Closing the client withdraws what is still waiting."""
