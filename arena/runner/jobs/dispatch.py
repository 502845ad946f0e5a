"""Getting jobs done: from the cache where possible, once each, in groups, on any free worker."""

import contextlib
import itertools
import math
import pickle
import queue
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol
from weakref import WeakKeyDictionary

from arena.errors import ArenaError
from arena.runner.jobs.cache import Cache, Done
from arena.runner.jobs.history import History, joined
from arena.runner.jobs.job import Job
from arena.runner.jobs.kept import Lost, Together
from arena.runner.jobs.per_record import Bundle
from arena.runner.jobs.process import JobFailed, usable_cores
from arena.runner.jobs.progress import News
from arena.runner.jobs.reads import WORKING_FOLDER, state_of
from arena.runner.jobs.worker import Outcome

LARGEST_GROUP = 256
GROUPS_PER_WORKER = 8  # of one step at least, so that the workers end it together
TRIES_IF_LOST = 10
IDLE_S = 3


class Worker(Protocol):
    def run_group(
        self,
        function: Callable[..., Any],
        calls: Sequence[tuple[Any, ...]],
        time_limit: float,
        on_news: Callable[[str], None],
        family: str,
        keys: Sequence[str],
        /,
    ) -> Generator[Outcome, None, None]:
        """May stop early. An error belongs to the first call that has no outcome.

        `keys` name the results, for a worker that keeps its own.
        """

    def rest(self) -> None:
        """Nothing has been asked of it for a while."""

    def close(self) -> None: ...


class Result(NamedTuple):
    value: Any
    history: History


@dataclass(eq=False)
class _Order:
    """A group of jobs for one worker. Those that it neither did nor failed are ordered again."""

    jobs: list[Job]
    inputs: dict[str, Done]
    waiting: list["queue.SimpleQueue[_Order]"] = field(default_factory=list)
    done: dict[str, Done] = field(default_factory=dict)


_Queue = queue.PriorityQueue[tuple[int, int, _Order | None]]


def _next_order(worker: Worker, orders: _Queue) -> _Order | None:
    try:
        return orders.get(timeout=IDLE_S)[2]
    except queue.Empty:
        worker.rest()
        return orders.get()[2]


class _Cores:
    """A job that needs several waits for them, and those that come later wait behind it."""

    def __init__(self, count: int) -> None:
        self._free, self._turn = threading.Semaphore(count), threading.Lock()

    @contextlib.contextmanager
    def taken(self, count: int) -> Iterator[None]:
        with self._turn if count else contextlib.nullcontext():
            for _ in range(count):
                self._free.acquire()
        try:
            yield
        finally:
            for _ in range(count):
                self._free.release()


class Dispatcher:
    """Safe to call from many threads. `on_start` hears of the jobs that workers are at.

    Local jobs go to the workers `here`, and so do the others unless there are `remote` ones.
    """

    def __init__(
        self,
        here: Sequence[Worker],
        remote: Sequence[Worker],
        cache: Cache,
        time_limit: float,
        on_start: Callable[[str], None] = lambda about: None,
    ) -> None:
        self.workers, self.cache = remote or here, cache
        self._time_limit, self._on_start = time_limit, on_start
        self._local = _Queue()
        self._anywhere = _Queue() if remote else self._local
        self._crew = [(w, self._local) for w in here] + [(w, self._anywhere) for w in remote]
        self._orders: dict[str, _Order] = {}  # under way, by the key of each job
        self._failures: dict[str, Exception] = {}
        self._bundles = WeakKeyDictionary[Bundle, Done]()
        self._tickets = itertools.count()
        self._lock = threading.Lock()
        self._closed = False
        self._cores = _Cores(max(len(here), usable_cores()))
        self._remote = set(map(id, remote))
        for member in self._crew:
            threading.Thread(target=self._feed, args=member, daemon=True).start()

    def value(self, job: Job) -> Any:
        return self.results([job])[0].value

    def results(self, jobs: Sequence[Job], priority: int = 0) -> list[Result]:
        """Wait for jobs and all that they need. The lowest `priority` gets workers first."""
        for _ in range(TRIES_IF_LOST):
            known: dict[str, Done] = {}
            try:
                self._gather(jobs, known, priority)
                found = (known[job.key] for job in jobs)
                return [
                    Result(pickle.loads(pickle.dumps(kept)), history) for kept, history in found
                ]
            except Lost:
                with self._lock:
                    self._failures.clear()
                    self._bundles.clear()
                    self.cache.remote.clear()
        raise ArenaError(f"{self.cache.folder}: its files keep being removed or changed.")

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker, orders in self._crew:
            worker.close()
            orders.put((2**62, next(self._tickets), None))

    def _gather(self, jobs: Sequence[Job], known: dict[str, Done], priority: int) -> None:
        missing: dict[str, Job] = {}
        bundles, pending = dict[str, Bundle](), list(jobs)
        for job in pending:
            if job.key in known or job.key in missing or job.key in bundles:
                continue
            if isinstance(job, Bundle) and (done := self._bundles.get(job)):
                known[job.key] = done
            elif isinstance(job, Bundle):
                bundles[job.key] = job
                pending += job.needs
            elif done := self.cache.load(job):
                known[job.key] = done
            else:
                missing[job.key] = job
        if missing:
            self._gather([need for job in missing.values() for need in job.needs], known, priority)
        while to_do := [job for key, job in missing.items() if key not in known]:
            self._have_done(to_do, known, priority)
        for bundle in bundles.values():
            (parts,) = bundle.given(lambda need: known[need.key].kept)
            history = joined(known[need.key].history for need in bundle.needs).of_bundle(bundle.key)
            known[bundle.key] = self._bundles.setdefault(bundle, Done(Together(parts), history))

    def _have_done(self, jobs: list[Job], known: dict[str, Done], priority: int) -> None:
        """Only a failure of one of these jobs is raised, and not that of another in its group."""
        ended: queue.SimpleQueue[_Order] = queue.SimpleQueue()
        wanted = {job.key for job in jobs}
        with self._lock:
            if self._closed:  # and nobody would answer
                raise JobFailed("the run was stopped")
            self._raise_any_failure(jobs)
            for group in self._groups([job for job in jobs if job.key not in self._orders]):
                order = _Order(group, {n.key: known[n.key] for job in group for n in job.needs})
                self._orders |= dict.fromkeys((job.key for job in group), order)
                line = self._local if group[0].local else self._anywhere
                line.put((priority, next(self._tickets), order))
            orders = {self._orders[key] for key in wanted}
            for order in orders:
                order.waiting.append(ended)
        try:
            for _ in orders:
                known |= (order := ended.get()).done
                with self._lock:
                    self._raise_any_failure([job for job in order.jobs if job.key in wanted])
        finally:
            with self._lock:
                for order in orders:
                    order.waiting.remove(ended)

    def _raise_any_failure(self, jobs: list[Job]) -> None:
        for job in jobs if self._failures else ():
            if job.key in self._failures:
                raise self._failures[job.key]

    def _groups(self, jobs: list[Job]) -> Iterator[list[Job]]:
        shards: dict[str, list[Job]] = {}
        for job in jobs:
            shards.setdefault(job.shard, []).append(job)
        for alike in shards.values():
            size = min(math.ceil(len(alike) / GROUPS_PER_WORKER / len(self.workers)), LARGEST_GROUP)
            yield from (alike[first : first + size] for first in range(0, len(alike), size))

    def _feed(self, worker: Worker, orders: _Queue) -> None:
        while order := _next_order(worker, orders):
            failure = None
            try:
                threads = 0 if id(worker) in self._remote else order.jobs[0].shared.threads
                with self._cores.taken(min(threads, usable_cores())):
                    if order.waiting:  # or whoever asked for it has failed on another job
                        self._perform(order, worker)
            except Exception as error:
                failure = error
            with self._lock:
                if failure:
                    job = next((j for j in order.jobs if j.key not in order.done), order.jobs[0])
                    is_plugins = isinstance(failure, JobFailed)
                    named = JobFailed(f"{job.about}: {failure}") if is_plugins else failure
                    self._failures[job.key] = named
                for job in order.jobs:
                    del self._orders[job.key]
                for ended in order.waiting:
                    ended.put(order)
            order.inputs = {}
            del order

    def _perform(self, order: _Order, worker: Worker) -> None:
        # Another order may have done some since they were found missing.
        order.done |= {job.key: done for job in order.jobs if (done := self.cache.load(job))}
        if not (jobs := [job for job in order.jobs if job.key not in order.done]):
            return
        shared, about = jobs[0].shared, jobs[0].about
        self._on_start(about)
        outcomes = worker.run_group(
            shared.function,
            [job.given(lambda need: order.inputs[need.key].kept) for job in jobs],
            self._time_limit if shared.code else math.inf,
            lambda news: self._on_start(News(f"{about}: {news}")),
            shared.family,
            [job.key for job in jobs],
        )
        with contextlib.closing(outcomes):
            for at, outcome in enumerate(outcomes):
                order.done[jobs[at].key] = self._saved(jobs[at], outcome, order.inputs)
                if not order.waiting:
                    break
                self._on_start(about := jobs[min(at + 1, len(jobs) - 1)].about)

    def _saved(self, job: Job, outcome: Outcome, inputs: dict[str, Done]) -> Done:
        shared = job.shared
        # A file edited during the run may have given this result, or one that it rests on.
        for files in (*shared.files, *job.own_files):
            if path := files.edited():
                self.cache.close(f"{path} was edited during the run")
        # What its key covers need not be looked at again.
        keyed = {str(path) for files in shared.files if outcome.reads for path in files.paths}
        reads = {name: was for name, was in outcome.reads.items() if keyed.isdisjoint([name, was])}
        if shared.code and any(Path(name).is_absolute() for name in reads):
            reads[WORKING_FOLDER] = state_of(WORKING_FOLDER, {})
        own = History(
            {f"{stage} {job.key[:16]}": seconds for stage, seconds in outcome.seconds.items()},
            tuple(outcome.warnings if shared.code else ()),
            tuple(outcome.seconds if outcome.drew else ()),
            reads,
            outcome.doubt,
            outcome.leads,
        )
        history = joined([*(inputs[need.key].history for need in job.needs), own])
        return self.cache.save(job, Done(outcome.kept, history))
