"""Python processes that start with the libraries imported, forked from one that has them.

Importing takes seconds, and the tests start some thousand workers and commands. The arena's own
modules are still imported anew by each. Tests marked `cold` get processes as a user does.
"""

import contextlib
import gc
import importlib
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

LIBRARIES = (
    *("scipy.signal", "scipy.stats", "pandas", "wfdb", "yaml", "pydantic", "rich.table", "typer"),
    *("jinja2", "numba", "pywt", "sklearn.ensemble", "sklearn.dummy", "sklearn.cluster"),
    *("matplotlib.figure", "torch", "torch._dynamo", "skorch", "alembic.command"),
    "mlflow.store.tracking.sqlalchemy_store",
)
ADDRESS = "WARM_PYTHON"  # the variable that names the server's socket


class Process:
    """As much of `subprocess.Popen` as the arena uses. `command` is python, -c or -m, and more."""

    def __init__(self, command, stdin, stdout, stderr=None, env=None, cwd=None, **_):
        self.returncode, theirs = None, []
        if stdin == subprocess.PIPE:
            stdin, ours = os.pipe()
            self.stdin, theirs = os.fdopen(ours, "wb"), [stdin]
        if stdout == subprocess.PIPE:
            ours, stdout = os.pipe()
            self.stdout, theirs = os.fdopen(ours, "rb"), [*theirs, stdout]
        request = json.dumps([command[1:], dict(env or os.environ), str(cwd or Path.cwd())])
        self._line = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._line.connect(os.environ[ADDRESS])
        socket.send_fds(self._line, [request.encode()], [stdin, stdout, stderr or 2])
        self.pid = int(self._line.recv(32))
        for descriptor in theirs:
            os.close(descriptor)

    def poll(self):
        has_ended = self.returncode is not None or select.select([self._line], [], [], 0)[0]
        return self.wait() if has_ended else None

    def wait(self):
        if self.returncode is None:
            self.returncode = int(self._line.recv(32, socket.MSG_PEEK))  # two threads may ask
        return self.returncode

    def __del__(self):
        self._line.close()


def run(command, cwd):
    """As `subprocess.run`, capturing text."""
    with contextlib.ExitStack() as stack:
        files = [stack.enter_context(tempfile.TemporaryFile("w+")) for _ in range(3)]
        code = Process(command, *(file.fileno() for file in files), cwd=cwd).wait()
        out, errors = (file.seek(0) or file.read() for file in files[1:])
    return subprocess.CompletedProcess(command, code, out, errors)


def workers():
    """While this patch is on, the arena's workers are warm."""

    def start(command, **options):
        if ADDRESS not in os.environ:
            return subprocess.Popen(command, **options)
        code = command[2].replace(f"serve({os.getpid()},", "import os; serve(os.getppid(),")
        return Process([*command[:2], code], **options)

    return mock.patch(
        "arena.runner.jobs.process.subprocess", SimpleNamespace(Popen=start, PIPE=subprocess.PIPE)
    )


@contextlib.contextmanager
def server():
    """Gives the value for `ADDRESS`."""
    from arena.runner.jobs.process import ONE_THREAD

    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as door,
    ):
        door.bind(f"{folder}/warm")
        door.listen()
        process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=door,
            stdout=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD | {"PYTHONHASHSEED": "0"},
        )
        try:
            yield f"{folder}/warm"
        finally:
            process.kill()
            process.wait()


def _import_libraries():
    from arena.report.tracking.stores import mlflow_settings

    with mlflow_settings():
        for name in LIBRARIES:
            importlib.import_module(name)
    for name in [name for name in sys.modules if name.partition(".")[0] == "arena"]:
        del sys.modules[name]
    gc.freeze()


def _next_request():
    """Returns only in a new process, whose parent reports its id and then how it ended."""
    door = socket.socket(fileno=os.dup(0))
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        line, _ = door.accept()
        if not os.fork():
            break
        line.close()
    door.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    request, descriptors, *_ = socket.recv_fds(line, 2**17, 3)
    if child := os.fork():
        for descriptor in descriptors:
            os.close(descriptor)
        with contextlib.suppress(OSError):
            line.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        os._exit(0)
    os.setsid()
    line.send(b"%d" % os.getpid())
    line.close()
    for place, descriptor in enumerate(descriptors):
        os.dup2(descriptor, place)
        os.close(descriptor)
    return json.loads(request)


def _become(arguments, environment, folder):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    sys.modules["numpy"].random.seed()
    sys.modules["torch"].seed()
    flag, program, *sys.argv[1:] = arguments
    if flag == "-c":
        return exec(program, {"__name__": "__main__"})
    sys.path.insert(0, folder)
    with workers():
        runpy.run_module(program, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _import_libraries()
    _become(*_next_request())
