"""MLflow's own server, on loopback, for looking at a store."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException

from arena.errors import ArenaError
from arena.report.tracking import guardian
from arena.report.tracking.stores import PRIVATE, Store

HOST = "127.0.0.1"
USUAL_PORT = 5000
START_SECONDS = 180
# With one worker and no job runner, the server needs a seventh of the memory.
SETTINGS = PRIVATE | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}


def free_port(wanted: int | None) -> int:
    """The wanted port, which must be free; with none, the usual one or else any."""
    with socket.socket() as probe:
        # A port just given up counts as free, as it does for the server.
        if sys.platform == "linux":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, USUAL_PORT if wanted is None else wanted))
        except OSError as error:
            if wanted is not None:
                raise ArenaError(f"port {wanted}: {error.strerror}. Give another --port.") from None
            probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


@contextmanager
def serving(store: Store, port: int) -> Iterator["subprocess.Popen[bytes]"]:
    """A server that answers. It is stopped, with its worker, however this process ends."""
    command = [sys.executable, "-I", guardian.__file__]
    command += [sys.executable, "-P", "-m", "mlflow", "server"]
    command += ["--host", HOST, "--port", str(port), "--workers", "1"]
    command += ["--artifacts-destination", store.artifacts.as_uri()] if store.artifacts else []
    # Not as an argument, which would show a database's password to every user of the machine.
    settings = SETTINGS | dict(os.environ) | {"MLFLOW_BACKEND_STORE_URI": store.uri}
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command,
            env=settings,
            stdin=subprocess.PIPE,  # which the system closes if we are killed
            stdout=log,
            stderr=log,
            start_new_session=True,
        ) as server,
    ):
        try:
            deadline = time.monotonic() + START_SECONDS
            while not _answers(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    said = log.read().decode(errors="replace").strip().splitlines()[-3:]
                    raise ArenaError(f"{store}: the MLflow server did not start. {' '.join(said)}")
                time.sleep(0.2)
            yield server
        finally:
            server.communicate()  # closes its input, and waits


def _answers(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=2)
    try:
        connection.request("GET", "/health")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
