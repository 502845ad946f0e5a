"""Many results folders, and one store."""

import platform
import shutil
import sqlite3
from contextlib import closing, nullcontext

import pytest
from logged_runs import client_of, logged, rows_in, runs_in
from made_results import beat_counts, entry, results

from arena.board.standings import rank_entries
from arena.report.tables import place
from arena.report.tracking import experiments, ranking
from arena.report.tracking.stores import Store

GOOD, FAIR, POOR = (
    entry(*each)
    for each in [("good", beat_counts(0.9)), ("fair", beat_counts(0.7)), ("poor", beat_counts(0.5))]
)


@pytest.fixture
def log(out, tmp_path, monkeypatch):
    def as_user(user, *entries, **fields):
        monkeypatch.setenv("MLFLOW_TRACKING_USERNAME", user)
        made = results(*entries, **fields)
        return logged(tmp_path / f"secret-{user}", made, Store.at(None, out).uri)

    return as_user


def ranks(out):
    """By entry and the users who hold it."""
    return {
        (run.data.tags["arena.entry"], *(by[:-5] for by in run.data.tags["by"].split(", "))): (
            run.data.metrics["rank"]
        )
        for run in rows_in(out).values()
    }


def test_the_ranking_is_that_of_one_folder_with_all_the_entries(out, log):
    close = entry("close", beat_counts(0.895, seed=1))
    assert log("ann", close, POOR) == log("bob", GOOD, FAIR) == []
    rows = rows_in(out)
    for each in rank_entries(results(GOOD, FAIR, POOR, close)).entries:
        assert rows[each.name].data.tags["rank"] == place(each)
        assert rows[each.name].data.metrics["rank"] == each.rank


def test_namesakes_stand_side_by_side_and_each_replaces_only_their_own(out, log):
    log("ann", entry("net", beat_counts(0.6)))
    log("bob", entry("net", beat_counts(0.7)))
    assert ranks(out) == {("net", "bob"): 1, ("net", "ann"): 2}
    assert sorted(name[:8] for name in rows_in(out)) == ["net (ann", "net (bob"]
    log("ann", entry("net", beat_counts(0.8)))
    assert ranks(out) == {("net", "ann"): 1, ("net", "bob"): 2}
    with closing(sqlite3.connect(out / "mlflow.db")) as database:
        assert "secret-" not in "".join(database.iterdump())
    assert not any("secret" in path.read_text() for path in out.rglob("result.json"))


@pytest.mark.parametrize("guided", [False, True])
def test_identical_results_count_once_with_any_mark_and_stay_while_held(out, log, guided):
    log("ann", entry("good", beat_counts(0.9), guided=True) if guided else GOOD)
    log("bob", GOOD)
    assert ranks(out) == {("good", "ann", "bob"): 1} and len(runs_in(out)) == 1 + guided
    assert ("guided" in rows_in(out)["good"].data.tags["marks"]) == guided
    log("bob", entry("good", beat_counts(0.7)))
    assert ranks(out) == {("good", "ann"): 1, ("good", "bob"): 2}


def test_a_joiner_keeps_the_metric_and_the_notes(out, log):
    log("ann", GOOD, notes=["Ann's note."])
    (warning,) = log("bob", POOR, rank_by="accuracy", notes=["Bob's note."])
    said = client_of(out).get_experiment("1").tags["mlflow.note.content"]
    assert "ranked by f1_sv" in warning
    assert "by f1_sv" in said and "Ann's note" in said and "Bob" not in said
    assert log("ann", GOOD, rank_by="accuracy") == []
    assert "(" in rows_in(out)["poor"].data.tags["accuracy"]


def test_a_folder_that_logs_in_the_middle_of_anothers_ranking(out, log, monkeypatch):
    def interrupted(*arguments, **options):
        monkeypatch.setattr(ranking, "describe", experiments.describe)
        assert log("bob", GOOD) == []

    monkeypatch.setattr("arena.report.tracking.stores.FileLock", lambda *_, **__: nullcontext())
    monkeypatch.setattr(ranking, "describe", interrupted)
    assert log("ann", POOR) == []
    assert ranks(out) == {("good", "bob"): 1, ("poor", "ann"): 2}


def test_a_moved_folder_is_the_same_owner_and_a_copy_is_not(out, log, tmp_path, monkeypatch):
    log("ann", entry("net", beat_counts(0.5)))
    (tmp_path / "secret-ann").rename(tmp_path / "secret-moved")
    log("moved", entry("net", beat_counts(0.6)))
    monkeypatch.setattr(platform, "node", lambda: "renamed")
    log("moved", entry("net", beat_counts(0.7)))
    shutil.copytree(tmp_path / "secret-moved", tmp_path / "secret-copy")
    log("copy", entry("net", beat_counts(0.8)))
    assert ranks(out) == {("net", "copy"): 1, ("net", "moved"): 2}


def test_a_row_that_cannot_be_read_is_named_and_holds_no_rank(out, log):
    log("ann", POOR)
    next(out.rglob("result.json")).unlink()
    (warning,) = log("bob", GOOD)
    assert "without poor by ann" in warning
    assert ranks(out) == {("good", "bob"): 1}
    assert log("ann", POOR, FAIR) == []
    assert ranks(out) == {("good", "bob"): 1, ("fair", "ann"): 2, ("poor", "ann"): 3}
    assert len(list(out.rglob("result.json"))) == 3
