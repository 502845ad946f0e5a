"""The arena as others get it: a wheel in a new environment, used from another folder."""

import json
import os
import re
import sqlite3
import subprocess
import sys
import sysconfig
import venv

import pytest
from workbench import ROOT, by_name


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Runs a line in an environment that has the wheel, and borrows our libraries."""
    home = tmp_path_factory.mktemp("installed")
    venv.create(home / "env")
    site = next((home / "env").glob("lib/*/site-packages"))
    # A folder named in a .pth file has its own .pth files ignored, so the checkout stays unseen.
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    environment = os.environ | {
        "PATH": f"{home / 'env/bin'}{os.pathsep}{os.environ['PATH']}",
        "ARENA_CACHE": str(home / "cache"),
        "ARENA_DATA": str(home / "data"),
        "PYTHONPATH": "",
        "NUMBA_DISABLE_JIT": "1",  # each new copy of a detector would compile for half a minute
        "PIP_NO_INDEX": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads 0 as the switch being on
    }

    def run(line, folder=home):
        line = re.sub(r"^(pip|pytest) ", r"python -m \1 ", line)
        done = subprocess.run(
            line, shell=True, cwd=folder, env=environment, text=True, capture_output=True
        )
        assert done.returncode == 0, f"{line}\n{done.stdout}\n{done.stderr}"
        return done.stdout

    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home],
        cwd=ROOT,
        check=True,
    )
    run("pip install --no-deps --ignore-installed *.whl")
    assert next(home.glob("*.whl")).stat().st_size < 10_000_000
    assert "house [TGO]" in run("arena leaderboard aami5-wide")
    assert str(site) in run("python -c 'import arena; print(arena.__file__)'")
    # A small cohort under MIT-BIH's names, so that the commands run as they are written.
    from arena.plugins.simulators.cohorts import write_beat_cohort

    write_beat_cohort(home / "data/mitdb", ["101", "106", "108", "100", "103", "105"], 60, seed=2)
    return run


def board(folder, suite="aami5"):
    return by_name(json.loads((folder / "arena-results" / suite / "results.json").read_text()))


def test_the_shipped_suite_runs_beside_a_users_plugins_folder(shell, tmp_path):
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins/__init__.py").write_text("raise SystemExit(9)")
    assert "SIMULATED" in shell("arena run aami5 --simulated --offline --repeats 1", tmp_path)
    scores = {name: e["metrics"]["f1_sv"] for name, e in board(tmp_path, "aami5.simulated").items()}
    assert {"house", "gra", "wnn-meyer", "mamdani", "fuzzy-equivalence"} <= set(scores)
    assert len({round(score, 2) for score in scores.values()}) > 5
    assert not (tmp_path / "arena-results/aami5").exists()


def test_the_tutorial(shell, tmp_path):
    tutorial = (ROOT / "docs/tutorial.md").read_text()
    for before, language, block in re.findall(
        r"([^\n]*)\n\n```(\w+)\n(.*?)```", tutorial, re.DOTALL
    ):
        if language == "sh":
            for line in block.splitlines():
                assert line.startswith(("arena ", "pip ")), "a plain install has no other tool"
                shell(line + " --offline" * line.startswith("arena run"), tmp_path)
        elif language != "text":  # the output shown is that of the real MIT-BIH
            (tmp_path / re.findall(r"`(\w+\.\w+)`", before)[-1]).write_text(block)
    rows = board(tmp_path)
    assert set(rows) == {"forest", "lda", "nearest-mean"}
    printed = shell("python notebook.py", tmp_path).splitlines()[-1]
    assert float(printed) == rows["forest"]["metrics"]["f1_sv"]


def test_the_example_package_and_the_generated_ones(shell, tmp_path):
    names = [f"my-{kind}" for kind in ("features", "network", "labeller", "detector")]
    for name in names:
        shell(f"arena plugins new {name} --kind {name.removeprefix('my-')}", tmp_path)
    shell(f"pip install {ROOT}/examples/hermite ./my-*", tmp_path)
    assert "4 passed" in shell("pytest my-*/tests", tmp_path)
    shell(f"arena plugins check hermite {' '.join(names)}", tmp_path)
    shell(f"arena run {ROOT}/examples/hermite/suite.yaml my-*/suite.yaml --offline", tmp_path)
    assert set(board(tmp_path)) == {"hermite-3", "hermite-6", *names[:3]}
    assert board(tmp_path)["hermite-6"]["versions"]["arena-hermite"] == "0.1.0"
    assert board(tmp_path, "detectors")["my-detector"]["metrics"]["qrs_f1"] > 0.8


def test_the_examples_of_each_door_are_those_of_the_manual_and_run(shell, tmp_path):
    pages = "".join((ROOT / f"docs/how-to/{p}.md").read_text() for p in ("network", "labeller"))
    for name in ("net.py", "net.yaml", "early.py", "early.yaml", "files.yaml"):
        (tmp_path / name).write_text(text := (ROOT / "examples/doors" / name).read_text())
        assert text in pages
    assert len((tmp_path / "net.py").read_text().splitlines()) <= 15
    (tmp_path / "answers").mkdir()
    for name in ("100", "103", "105"):
        shell(f"cp $ARENA_DATA/mitdb/{name}.atr answers/{name}.qrs", tmp_path)
    shell("arena run net.yaml early.yaml files.yaml --offline", tmp_path)
    rows = board(tmp_path)
    assert rows["other-program"]["metrics"]["accuracy"] == 1
    assert rows["early-beats"]["metrics"]["v_se"] > 0
    assert rows["net"]["metrics"]["kappa"] > 0.2  # chance is 0, and it trains for ten steps
    store = sqlite3.connect(tmp_path / "arena-results/mlflow.db")
    logged = store.execute("select key, step, value from metrics order by step").fetchall()
    curve = [(step, value) for key, step, value in logged if key == "train_loss"]
    assert curve == list(enumerate(rows["net"]["losses"]["train_loss"], 1))
    assert ("parameter_count", 0, rows["net"]["parameter_count"]) in logged
    assert sum(key == "ms_per_beat" and value > 0 for key, _, value in logged) == 2
    shell("arena export net --to model --offline && rm net.py", tmp_path)
    assert "Labelled by net" in shell("arena annotate mitdb/100 --model model --out .", tmp_path)
