"""New processes for jobs. On Linux they are forked from a server that has only imported libraries.

The server never meets a plugin or a record, so a fork is as untouched as a new interpreter, and
takes milliseconds. Windows cannot fork, and macOS's frameworks do not survive it.
"""

import contextlib
import gc
import importlib
import os
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from multiprocessing import Pipe, connection, reduction
from typing import IO, Any

from arena.runner.jobs.code import environment
from arena.runner.jobs.worker import SETTINGS, serve

CAN_FORK = sys.platform == "linux"

# The server imports what most runs need, and before each fork what jobs have since needed.
_USUAL = ["wfdb", "scipy.signal", "sklearn.base"]
wanted: list[str] = []
_lock = threading.Lock()


@dataclass
class Process:
    """`wait` gives its exit code. Its id stays its own until `release`, which never blocks."""

    pid: int
    requests: IO[bytes]
    replies: IO[bytes]
    wait: Callable[[], int]
    release: Callable[[], object]

    def kill(self) -> None:
        """With any program that it started."""
        _kill(self.pid)

    def close(self) -> None:
        self.kill()
        for pipe in (self.requests, self.replies):
            with contextlib.suppress(OSError):
                pipe.close()
        self.release()


def new_process() -> Process:
    if not CAN_FORK:
        child = _python(serve, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert child.stdin and child.stdout
        return Process(child.pid, child.stdin, child.stdout, child.wait, child.wait)
    with _lock:
        identity = os.getpid(), environment()  # a notebook outlives an upgrade
        if _server(identity).process.poll() is not None:
            _server.cache_clear()
        return _server(identity).fork()


def _python(program: Callable[[], None], **streams: Any) -> subprocess.Popen[bytes]:
    """It imports from the same places as its parent, whose keys describe what it runs."""
    start = f"import sys; sys.path[:] = {list(map(str, sys.path))!r}; "
    start += f"from {program.__module__} import {program.__name__} as main; main()"
    return subprocess.Popen(
        [sys.executable, "-c", start],
        env=os.environ | SETTINGS,
        start_new_session=True,  # Ctrl-C is the parent's to handle
        **streams,
    )


def _kill(pid: int) -> None:
    with contextlib.suppress(OSError):
        os.killpg(pid, signal.SIGKILL) if os.name == "posix" else os.kill(pid, signal.SIGTERM)


class _Server:
    """It ends when its line closes, however this process ends, and takes its forks with it."""

    def __init__(self) -> None:
        self._line, theirs = Pipe()
        with theirs:
            self.process = _python(serve_forks, stdin=theirs.fileno(), stdout=subprocess.DEVNULL)
        self._released: list[int] = []
        wanted.extend(_USUAL)
        weakref.finalize(self, _close, self._line, self.process)

    def fork(self) -> Process:
        (their_requests, requests), (replies, their_replies) = os.pipe(), os.pipe()
        ours = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        try:
            modules = [wanted.pop(0) for _ in range(len(wanted))]
            released = [self._released.pop() for _ in range(len(self._released))]
            self._line.send((modules, released))
            for descriptor in (their_requests, their_replies, 2):
                reduction.send_handle(self._line, descriptor, 0)
            pid = self._line.recv()
            return Process(
                pid, *ours, partial(self._wait, pid), partial(self._released.append, pid)
            )
        except BaseException:  # such as Ctrl-C, after which the line is out of step
            self.process.kill()
            self.process.wait()
            raise
        finally:
            os.close(their_requests)
            os.close(their_replies)

    def _wait(self, pid: int) -> int:
        with _lock, contextlib.suppress(EOFError, OSError):
            self._line.send(pid)
            return self._line.recv()
        return -signal.SIGKILL


@lru_cache(maxsize=1)
def _server(identity: object) -> _Server:
    return _Server()


def _close(line: connection.Connection, server: subprocess.Popen[bytes]) -> None:
    line.close()
    server.wait()


def _exit_code(pid: int) -> int:
    ended: Any = os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    return ended.si_status if ended.si_code == os.CLD_EXITED else -ended.si_status


def serve_forks() -> None:
    """A process id asks for that fork's exit code, and any other request for a fork."""
    line, forks = connection.Connection(os.dup(0)), set[int]()
    gc.disable()
    try:
        while True:
            if isinstance(request := line.recv(), int):
                line.send(_exit_code(request) if request in forks else -signal.SIGKILL)
                continue
            streams = [reduction.recv_handle(line) for _ in range(3)]
            modules, released = request
            for pid in released:
                forks.remove(os.waitpid(pid, 0)[0])
            for name in modules:
                with contextlib.suppress(Exception):  # a job that needs it will say why
                    importlib.import_module(name)
            gc.freeze()  # or each fork's collector would copy all the pages
            if not (pid := os.fork()):
                forks.clear()
                line.close()
                gc.enable()
                for place, stream in enumerate(streams):
                    os.dup2(stream, place)
                    os.close(stream)
                return serve()
            os.setpgid(pid, pid)
            forks.add(pid)
            for stream in streams:
                os.close(stream)
            line.send(pid)
    finally:
        for pid in forks:
            _kill(pid)
            os.waitpid(pid, 0)
        os._exit(0)
