"""The archive holds made-up records, suites on them, and the results that the second release wrote.

Never regenerate it. Its MLflow store is a dump, its drawings are left out, and /HOME stands for its
folder. `fewer.yaml` ran before `segments.yaml`, under the same name. `cohort.yaml` ran with
`--simulated`, and `bob.yaml` from another results folder into the same store.
"""

import json

import pytest
from logged_runs import client_of, runs_in
from released_results import unpacked
from workbench import by_name

import arena
from arena.board.finding import ranked
from arena.board.store import all_boards
from arena.report.tracking import log_boards
from arena.report.tracking.stores import Store

SUITES = ["beats", "detection", "delineation", "segments", "cohort.simulated"]


@pytest.fixture
def out(bench, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_USERNAME", "ann")
    return unpacked("second_release", bench.folder)


@pytest.mark.parametrize("suite", SUITES)
def test_each_board_opens_whole(bench, out, suite):
    then = json.loads((out / suite / "results.json").read_text())
    now = json.loads(bench.command("leaderboard", suite, "--format", "json").stdout)
    assert now["protocol"] == then["protocol"] and by_name(now).keys() == by_name(then).keys()
    for entry, stored in zip(now["entries"], then["entries"], strict=True):
        assert entry["metrics"].items() >= stored["metrics"].items()
        for key in ("name", "condition", "error", "rank", "tries", "records", "parameters"):
            assert entry[key] == stored[key]


def test_the_board_that_it_hid_is_found_by_its_id_and_its_file(bench, out):
    for name in ("segments@831cc44ff7cd", "831c", bench.folder / "fewer.yaml"):
        assert list(arena.leaderboard(name, out=out).index) == ["majority"]


def standing(out):
    keys = "mlflow.runName", "arena.current", "arena.entry", "arena.fingerprint", "rank"
    return {run.info.run_id: [run.data.tags[key] for key in keys] for run in runs_in(out)}


def test_its_store_keeps_every_run_as_it_stood(out):
    before, experiments = standing(out), len(client_of(out).search_experiments())
    boards = {board: ranked(board.load()) for board in all_boards(out)}
    assert log_boards(out, boards, Store.at(None, out)) == []
    assert standing(out) == before and len(client_of(out).search_experiments()) == experiments


def test_its_board_and_its_store_take_a_new_entry(bench, out):
    before = standing(out)
    newcomer = "extends: detection.yaml\nentries: [{name: new, detector: pan-tompkins}]"
    arena.run(bench.write("new.yaml", newcomer), out=out, jobs=1, quiet=True)
    assert set(arena.leaderboard("detection", out=out).index) == {"tall", "window-max", "new"}
    after = standing(out)
    assert all(after[id][:4] == tags[:4] for id, tags in before.items())
    (id,) = after.keys() - before.keys()
    experiment = client_of(out).get_run(id).info.experiment_id
    assert len(client_of(out).search_runs([experiment], "tags.`arena.current` = 'true'")) == 4
