"""Runs a command until its own input closes, which it does however the parent ends.

A script that imports nothing of the arena: `python -I guardian.py COMMAND...`
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress

STOP_SECONDS = 5


def guard(command: list[str]) -> int:
    # In an empty folder: the server imports from, and writes to, the one that it starts in.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        child = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, start_new_session=True
        )
        over = threading.Event()

        def end_after(wait: Callable[[], object]) -> None:
            wait()
            over.set()

        signal.signal(signal.SIGTERM, lambda *_: over.set())
        for wait in (child.wait, lambda: os.read(0, 1)):
            threading.Thread(target=end_after, args=[wait], daemon=True).start()
        over.wait()
        _stop_with_workers(child)
    return child.wait()


def _stop_with_workers(child: "subprocess.Popen[bytes]") -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/f", "/t", "/pid", str(child.pid)], capture_output=True)
        return
    with suppress(ProcessLookupError, PermissionError):  # none of them is left
        os.killpg(child.pid, signal.SIGTERM)
        with suppress(subprocess.TimeoutExpired):
            child.wait(STOP_SECONDS)
        os.killpg(child.pid, signal.SIGKILL)


if __name__ == "__main__":
    sys.exit(guard(sys.argv[1:]))
