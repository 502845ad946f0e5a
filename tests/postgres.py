"""A PostgreSQL server of the test's own, on loopback."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from arena.report.web_ui import listen


@contextmanager
def postgres():
    """The address of its empty database. Without PostgreSQL or a driver, the test is skipped."""
    pytest.importorskip("psycopg2")
    debian = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    initdb = Path(shutil.which("initdb") or debian or pytest.skip("needs PostgreSQL's initdb"))
    user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None  # it refuses root
    with listen(0) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:  # pytest's own are closed to other users
        if user:
            shutil.chown(folder, user)

        def run(program, *words):
            command = [initdb.resolve().with_name(program), "-D", "data", *words]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=arena", "--auth=trust", "--no-sync", "--no-locale", "-E", "UTF8")
        options = f"-F -h 127.0.0.1 -p {port} -c unix_socket_directories="
        run("pg_ctl", "start", "--wait", "--log=log", "-o", options)
        try:
            yield f"postgresql+psycopg2://arena:secret@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "--mode=immediate")
