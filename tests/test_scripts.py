"""What `make` decides. Nothing is installed, and only loopback is contacted."""

import os
import runpy
import shutil
import socket
import subprocess
import sys
from itertools import repeat
from pathlib import Path

import numpy as np
import pytest
from loopback_mirror import serving, write_database
from resting_ecgs import ward_suite, write_ward
from sklearn.metrics import average_precision_score, roc_auc_score

from arena.board.rescoring import Rescorers
from arena.data.suite.loading import load_suite
from arena.tasks.scoring.predictions import Answers

ROOT = Path(__file__).parents[1]
OWN = "http://127.0.0.1:9/simple"


@pytest.fixture
def torch_command(tmp_path, monkeypatch):
    """As on a Linux machine with no torch, and no settings for pip."""
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    return runpy.run_path(ROOT / "scripts/cpu_torch.py")["command"]


def test_plain_pip_on_linux_gets_the_cpu_build(torch_command, monkeypatch):
    monkeypatch.setenv("PIP_INDEX_URL", "https://pypi.org/simple/")
    monkeypatch.setenv("PIP_TIMEOUT", "5")
    command = torch_command()
    assert command[command.index("--index-url") + 1].endswith("/whl/cpu")
    monkeypatch.setattr(sys, "platform", "darwin")
    assert torch_command() is None


@pytest.mark.parametrize("name", ["INDEX_URL", "EXTRA_INDEX_URL", "FIND_LINKS", "NO_INDEX"])
def test_an_index_of_the_users_own_is_left_to_it(torch_command, monkeypatch, name):
    monkeypatch.setenv(f"PIP_{name}", "1" if name == "NO_INDEX" else OWN)
    assert torch_command() is None


@pytest.fixture
def make_run(tmp_path):
    """The real Makefile, with an `arena` that only says how it was called."""
    if not shutil.which("make"):
        pytest.skip("needs make on PATH")
    for name, line in {"python": f'exec "{sys.executable}" "$@"', "arena": 'echo "$@"'}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)

    def run(mirror):
        command = ["make", "--silent", "--old-file=install", "run", f"BIN={tmp_path}"]
        settings = {"ARENA_MIRROR": mirror, "ARENA_DATA": str(tmp_path / "data"), "MAKEFLAGS": ""}
        done = subprocess.run(
            command, cwd=ROOT, env=os.environ | settings, capture_output=True, text=True
        )
        return done.returncode, done.stdout.strip(), done.stderr

    return run


def test_make_run_simulates_only_without_a_network(make_run, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        code, called, said = make_run(f"http://127.0.0.1:{closed.getsockname()[1]}")
    assert (code, called) == (0, "run suites/aami5.yaml --simulated") and "SIMULATED" in said

    write_database(tmp_path / "served/mitdb")
    with serving(tmp_path / "served") as mirror:
        mirror.faults = {"*": repeat((429, "7200"))}
        code, called, said = make_run(mirror.address)
        assert (code, called) == (2, "") and "429" in said
        mirror.faults = {}
        assert make_run(mirror.address)[:2] == (0, "run suites/aami5.yaml")


def test_shortening_an_official_rows_probabilities_changes_no_figure(bench):
    write_ward(bench)
    task = Rescorers(bench.folder, True).of(load_suite(ward_suite(bench))).task("multilabel", None)
    close = 0.3 + np.random.default_rng(0).random((16, 1, 3)) / 10
    given = {
        id: Answers(np.zeros(1, int), probabilities=row, labels=[])
        for id, row in zip(task.tested, close, strict=True)
    }
    short = runpy.run_path(str(ROOT / "scripts/make_board.py"))["shortened"](given, task)
    (_, _, truth, before, _), (*_, after, _) = map(task.reference().cases, (given, short))
    assert np.array_equal(after.round(5) == after, ~truth)
    for score in (average_precision_score, roc_auc_score):
        assert score(truth, after) == score(truth, before)


def test_make_stops_at_an_old_python_and_a_retry_replaces_its_venv(tmp_path):
    if not shutil.which("make"):
        pytest.skip("needs make on PATH")
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")

    def python(path, version):
        """It runs a script as that version, and only says which module it was to run."""
        as_version = f"import sys; sys.version_info = {version}; exec(open(sys.argv[1]).read())"
        run = f'exec "{sys.executable}" -c "{as_version}" "$1"'
        (path := tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'#!/bin/sh\nif [ "$1" = -m ]; then echo "$@"; else {run}; fi\n')
        path.chmod(0o755)
        return path

    def make(version):
        command = ["make", "-sB", "install", "TORCH=usual", f"PYTHON={python('python', version)}"]
        settings = os.environ | {"MAKEFLAGS": ""}
        return subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)

    done = make((3, 9))
    assert (done.returncode, done.stdout) == (2, "") and "needs Python 3.11" in done.stderr
    python(".venv/bin/python", (3, 9))
    assert "-m venv --clear .venv" in make((3, 12)).stdout
    python(".venv/bin/python", (3, 12))
    assert "-m venv .venv" in make((3, 12)).stdout
