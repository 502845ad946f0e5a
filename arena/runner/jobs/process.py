"""A worker process as its parent sees it: whatever a plugin does there, it only fails its job."""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from typing import Any

from arena.errors import ArenaError
from arena.runner.jobs.kept import Lost
from arena.runner.jobs.worker import BAD_INPUT, FAILED, LOST, NEWS, OK, Outcome

# One thread each: sums then add up in the same order however many workers there are.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)

# A worker imports from the same places as its parent, whose keys describe what it runs.
_START = (
    "import sys; sys.path[:] = {!r}; from arena.runner.jobs.worker import serve; serve({}, {!r})"
)


class JobFailed(Exception):
    """A plugin failed. Only the entries that need this job fail with it."""


_ERRORS = {BAD_INPUT: ArenaError, LOST: Lost, FAILED: JobFailed}


class WithoutNews(float):
    """A time limit that starts anew whenever the job says how far it is."""


class WorkerProcess:
    """Used by one thread, closed by any. Started on first use, and anew after a failure.

    It also starts anew when its `realm` changes: it would keep the modules of the last one.
    It may leave large results in the folder `inbox`.
    """

    def __init__(self, inbox: str = "") -> None:
        self._inbox = inbox
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self.realm = self._realm_started = ""
        self._lock = threading.Lock()

    def run(
        self,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        time_limit: float,
        on_news: Callable[[str], None] = lambda news: None,
    ) -> Outcome:
        (outcome,) = self.run_group(function, [arguments], time_limit, on_news)
        return outcome

    def run_group(
        self,
        function: Callable[..., Any],
        calls: Sequence[tuple[Any, ...]],
        time_limit: float,
        on_news: Callable[[str], None] = lambda news: None,
    ) -> Generator[Outcome, None, None]:
        """The outcome of each call in turn, until one fails. Each has the whole time limit."""
        is_foreign = self._realm_started not in ("", self.realm)
        # It also ends with the thread that started it.
        if self._process and (is_foreign or self._process.poll() is not None):
            self._discard(self._process)
        process, self._realm_started = self._started(), self.realm
        assert process.stdin and process.stdout
        request = pickle.dumps((function, list(calls)), pickle.HIGHEST_PROTOCOL)
        alarm, left = _Alarm(process, time_limit), len(calls)
        try:
            pickle.dump(request, process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            del request
            while left:
                status, reply = pickle.load(process.stdout)
                if status in _ERRORS:
                    raise _ERRORS[status](reply)
                if status == NEWS:
                    on_news(reply)
                elif status == OK:
                    alarm.stop()
                    left -= 1
                    yield reply
                    if alarm.rang:  # just as that job ended: the next is not to blame
                        return
                # The time it took to start is not the job's.
                if status != NEWS or isinstance(time_limit, WithoutNews):
                    alarm.start()
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            code = self._discard(process)
            if alarm.rang:
                raise JobFailed(f"ran past the time limit of {time_limit:g} s") from None
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            raise JobFailed(f"crashed its process ({cause})") from None
        finally:
            alarm.close()
            if left or alarm.rang:
                self._discard(process)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            process = self._process
        if process:
            self._discard(process)

    def _started(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise JobFailed("the run was stopped")
            if self._process is None:
                start = _START.format(list(map(str, sys.path)), os.getpid(), self._inbox)
                self._process = subprocess.Popen(
                    [sys.executable, "-c", start],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | ONE_THREAD | {"PYTHONHASHSEED": "0"},
                    start_new_session=True,  # Ctrl-C is the parent's to handle
                )
            return self._process

    def _discard(self, process: subprocess.Popen[bytes]) -> int:
        _kill(process)
        code = process.wait()
        for pipe in (process.stdin, process.stdout):
            with contextlib.suppress(OSError):
                assert pipe
                pipe.close()
        self._process = None
        return code


class _Alarm:
    """Ends a process so long after each start. One thread serves all the jobs of a group."""

    def __init__(self, process: subprocess.Popen[bytes], seconds: float) -> None:
        self._process, self._seconds, self._closed = process, seconds, threading.Event()
        self._due, self.rang = math.inf, False
        threading.Thread(target=self._watch, daemon=True).start()

    def start(self) -> None:
        self._due = time.monotonic() + self._seconds

    def stop(self) -> None:
        self._due = math.inf

    def close(self) -> None:
        self.stop()
        self._closed.set()

    def _watch(self) -> None:
        while (left := self._due - time.monotonic()) > 0:
            if self._closed.wait(min(left, self._seconds, threading.TIMEOUT_MAX)):
                return
        self.rang = True
        _kill(self._process)


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End the worker and any processes that a plugin started."""
    if process.returncode is None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
