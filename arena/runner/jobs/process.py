"""A worker as its parent sees it: whatever a plugin does there, it only fails its job."""

import contextlib
import math
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import Any

from arena.errors import ArenaError
from arena.runner.jobs import forks
from arena.runner.jobs.kept import Lost
from arena.runner.jobs.progress import WAITING
from arena.runner.jobs.worker import BAD_INPUT, FAILED, LOST, NEWS, Outcome, Start

MOST_PROCESSES = 3  # that a worker keeps, since steps of several families take turns
ALARM_STEP_S = 0.1


class JobFailed(Exception):
    """A plugin failed. Only the entries that need this job fail with it."""


ERRORS = {BAD_INPUT: ArenaError, LOST: Lost, FAILED: JobFailed}


class WithoutNews(float):
    """A time limit that starts anew whenever the job says how far it is."""


class WorkerProcess:
    """Used by one thread, closed by any. It may leave large results in the folder `inbox`.

    A process serves one `family` of jobs, until one of them fails. A job without a family has a
    process to itself.
    """

    def __init__(self, inbox: str = "") -> None:
        self._inbox, self._closed, self._lock = inbox, False, threading.RLock()
        self._processes: dict[str, forks.Process] = {}  # by family, the last used last

    def run(
        self,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        time_limit: float,
        on_news: Callable[[str], None] = lambda news: None,
    ) -> Outcome:
        """For one model on one recording after another."""
        (outcome,) = self.run_group(function, [arguments], time_limit, on_news, "one model")
        return outcome

    def run_group(
        self,
        function: Callable[..., Any],
        calls: Sequence[tuple[Any, ...]],
        time_limit: float,
        on_news: Callable[[str], None] = lambda news: None,
        family: str = "",
        keys: Sequence[str] = (),
    ) -> Generator[Outcome, None, None]:
        """The outcome of each call in turn, until one fails. Each has the whole time limit."""
        for group in [calls] if family else ([call] for call in calls):
            request = pickle.dumps((function, list(group)), pickle.HIGHEST_PROTOCOL)
            process, left = self._process_for(family), len(group)
            try:
                with contextlib.suppress(OSError, ValueError):  # its reply will say how it ended
                    pickle.dump(request, process.requests, pickle.HIGHEST_PROTOCOL)
                    process.requests.flush()
                del request
                with contextlib.closing(_Alarm(process)) as alarm:
                    _reply(process, alarm, math.inf, on_news)  # starting is not the job's time
                    while left:
                        outcome = _reply(process, alarm, time_limit, on_news)
                        left -= 1
                        yield outcome
            finally:
                if left or not family:
                    self._discard(family)

    def close(self) -> None:
        self._closed = True
        self.rest()

    def rest(self) -> None:
        """Give back the memory of its processes. The next job starts another."""
        with self._lock:
            for family in list(self._processes):
                self._discard(family)

    def _process_for(self, family: str) -> forks.Process:
        with self._lock:
            if self._closed:
                raise JobFailed("the run was stopped")
            if not (process := self._processes.pop(family, None)):
                process = forks.new_process()
                start = Start(Path.cwd(), dict(os.environ), list(map(str, sys.path)), self._inbox)
                pickle.dump(start, process.requests)
            self._processes[family] = process
            for oldest in list(self._processes)[:-MOST_PROCESSES]:
                self._discard(oldest)
            return process

    def _discard(self, family: str) -> None:
        with self._lock:
            if process := self._processes.pop(family, None):
                process.close()


def usable_cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


class _Alarm:
    """Kills the process once it is `due`. One thread serves a whole group of short jobs."""

    def __init__(self, process: forks.Process) -> None:
        self.due, self._process, self._closed = math.inf, process, threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while not self._closed.wait(ALARM_STEP_S):
            if time.monotonic() >= self.due:
                return self._process.kill()

    def close(self) -> None:
        self._closed.set()


def _reply(
    process: forks.Process, alarm: _Alarm, time_limit: float, on_news: Callable[[str], None]
) -> Any:
    due, last = time.monotonic() + time_limit, ""
    while True:
        alarm.due = due
        try:
            status, reply, imported = pickle.load(process.replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            process.kill()
            code = process.wait()
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            status, reply, imported = FAILED, f"crashed its process ({cause})", []
        finally:
            alarm.due = math.inf
        forks.wanted.extend(imported if forks.CAN_FORK else ())
        if time.monotonic() >= due:
            raise JobFailed(f"ran past the time limit of {time_limit:g} s")
        if status in ERRORS:
            raise ERRORS[status](reply)
        if status != NEWS:
            return reply
        if reply != last:
            on_news(last := reply)
        if isinstance(time_limit, WithoutNews) or reply == WAITING:
            due = time.monotonic() + time_limit
