import errno
import json
import math
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import made_results
import pytest
from logged_runs import client_of, rows_in, runs_in
from made_results import beat_counts, entry, published, results
from mlflow import MlflowClient

from arena.board.model import Details, Group, Strip
from arena.board.standings import judge
from arena.report.tracking import mirror, ranking, receipts, stores

GOOD, POOR = entry("good", beat_counts(0.9)), entry("poor", beat_counts(0.5))
PUBLISH = """
import sys
from pathlib import Path
from made_results import *
out, suite, *before = sys.argv[1:]
exec("".join(before))
assert published(Path(out), results(entry("good", beat_counts(0.9)), suite=suite)) == []
print("mlflow" in sys.modules, "matplotlib" in sys.modules)
"""


def publishing(out, suite="demo", before=""):
    command = [sys.executable, "-c", PUBLISH, out, suite, before]
    tests = Path(made_results.__file__).parent
    return subprocess.Popen(command, cwd=tests, stdout=subprocess.PIPE, text=True)


def test_a_run_holds_the_entry(out):
    parameters = {"classifier": {"wnn": {"a+b (c)": 10}}, "features": ["x" * 9000]}
    made = entry("wnn", beat_counts(0.8), parameters=parameters, seed=7, versions={"numpy": "2"})
    strip = Strip(
        **{"record": "db/100", "sample": 2, "reference": "S", "predicted": "N", "count": 1},
        **{"fs": 360, "first_sample": 0, "millivolts": [0, 1, 0]},
    )
    failed = entry("bad", error="ValueError: no")
    assert published(out, results(made, failed), details=Details(mistakes=[strip])) == []
    run, bad = rows_in(out)["wnn"], rows_in(out)["bad"]
    judged = judge(results(made)).entries[0].metrics | {"seconds_fit": 1.5}
    assert {name: run.data.metrics.get(name) for name in judged} == judged
    assert run.data.metrics["f1_sv_low"] < made.metrics["f1_sv"] < run.data.metrics["f1_sv_high"]
    expected = {"seed": "7", "version.numpy": "2", "data.db.sha256": "ab" * 32}
    assert run.data.params.items() >= (expected | {"classifier.wnn.a_b__c_": "10"}).items()
    assert {each.path for each in client_of(out).list_artifacts(run.info.run_id)} == {
        *("result.json", "predictions.csv.gz", "mistake-1.svg"),
        *("confusion.csv", "confusion.svg", "patients.csv", "patients.svg"),
    }
    assert (run.info.status, bad.info.status) == ("FINISHED", "FAILED")
    assert bad.data.tags["error"] == "ValueError: no"


def test_a_run_has_its_true_duration_and_its_dataset(out):
    published(out, results(entry("slow", beat_counts(0.8), seconds={"fit": 3600, "predict": 0.25})))
    (run,) = runs_in(out)
    assert run.info.end_time - run.info.start_time == 3_600_250
    assert [(each.dataset.name, each.dataset.digest) for each in run.inputs.dataset_inputs] == [
        ("db", "abababab")
    ]


def test_what_a_later_release_judges_otherwise_is_brought_up_to_date(out, monkeypatch):
    def later(made):
        judged = judge(made)
        for each in judged.entries:
            group = Group(patients=5, metrics={"f1_sv": 0.5}, intervals={"f1_sv": (0.4, 0.6)})
            each.metrics = each.metrics | {"f1_sv": 0.125, "s_ppv": None}
            each.intervals, each.groups = {"f1_sv": (0.0625, 0.25)}, {"my db": group}
            each.rank_range, each.tries = (1, 3), 4
        return judged

    made = results(entry("good", beat_counts(0.9)))
    published(out, made)
    monkeypatch.setattr(receipts, "_release", lambda: b"later")
    for module in (mirror, ranking):
        monkeypatch.setattr(module, "judge", later)
    assert published(out, made) == []
    (run,) = runs_in(out)
    assert run.data.metrics.items() >= {
        *(("f1_sv", 0.125), ("f1_sv_low", 0.0625), ("f1_sv_high", 0.25), ("rank_worst", 3)),
        *(("tries", 4), ("my_db/patients", 5), ("my_db/f1_sv", 0.5), ("my_db/f1_sv_low", 0.4)),
    }
    assert math.isnan(run.data.metrics["s_ppv"])
    shown = {"f1_sv": "0.125 (0.062–0.250)", "s_ppv": "-", "rank_range": "1–3", "tries": "4"}
    assert run.data.tags.items() >= shown.items()
    assert json.loads(next(out.glob("mlflow-*/*/*/result.json")).read_text())["groups"]


def test_a_changed_entry_replaces_its_row_and_keeps_the_old_run(out):
    published(out, results(GOOD, POOR))
    first = rows_in(out)
    published(out, results(entry("poor", beat_counts(0.99))))
    second = rows_in(out)
    assert second["good"].info.run_id == first["good"].info.run_id
    assert [second[name].data.metrics["rank"] for name in ("poor", "good")] == [1, 2]
    assert sorted(run.info.run_name for run in runs_in(out)) == ["good", "poor", "poor (replaced)"]

    published(out, results(POOR))  # the edit is undone
    assert rows_in(out)["poor"].info.run_id == first["poor"].info.run_id
    assert len(runs_in(out)) == 3


def test_without_receipts_a_rerun_still_adds_nothing(out):
    published(out, results(GOOD, POOR))
    shutil.rmtree(out / "demo")
    assert published(out, results(GOOD, POOR)) == []
    assert len(runs_in(out)) == 2


def test_a_row_that_is_gone_is_retired_unless_it_is_another_folders(out, tmp_path):
    published(out, results(GOOD))
    published(tmp_path / "theirs", results(POOR), stores.Store.at(None, out).uri)
    shutil.rmtree(out / "demo")
    published(out, results(entry("new", beat_counts(0.7))))
    assert rows_in(out).keys() == {"poor", "new"}


def test_only_like_runs_share_a_ranking(out):
    detector = entry("d", {"db/100": {"tp": 9, "fn": 1}}, task="detection", condition="x")
    under = [entry("good", beat_counts(0.9), condition=name) for name in "xy"]
    published(out, results(GOOD))
    published(out, results(GOOD, protocol="p2"))
    published(out, results(GOOD, simulated=True))
    published(out, results(*under, detector, shared=["y"], protocol="p3"))
    assert len({run.info.experiment_id for run in runs_in(out)}) == len(runs_in(out)) == 6
    names = [each.name for each in client_of(out).search_experiments()]
    assert sum("SIMULATED" in name for name in names) == 1
    assert sum("shared patients" in name for name in names) == 1


def test_an_unchanged_run_imports_nothing_heavy_and_touches_nothing(out):
    published(out, results(GOOD))
    before = {path: path.stat().st_mtime_ns for path in out.rglob("*.*")}
    assert publishing(out).communicate()[0] == "False False\n"
    assert {path: path.stat().st_mtime_ns for path in out.rglob("*.*")} == before


def test_what_was_deleted_comes_back(out):
    published(out, results(GOOD, POOR))
    client_of(out).delete_run(rows_in(out)["poor"].info.run_id)
    (out / "demo" / "report.html").unlink()
    assert published(out, results(POOR)) == []
    assert rows_in(out).keys() == {"good", "poor"} and (out / "demo" / "report.html").is_file()

    (out / "mlflow.db").unlink()
    assert published(out, results(POOR)) == []
    assert rows_in(out).keys() == {"good", "poor"}


def test_a_moved_folder_keeps_its_files_to_itself(out):
    published(out, results(GOOD))
    moved = out.rename(out.with_name("moved 100% é#"))
    assert published(moved, results(POOR)) == []
    assert [path.name for path in out.parent.iterdir()] == [moved.name]
    assert len(list(moved.rglob("confusion.csv"))) == 3


def test_a_killed_run_is_finished_by_the_next_run_of_any_suite(out):
    die = "import mlflow, os; mlflow.MlflowClient.log_artifacts = lambda *_: os._exit(9)"
    assert publishing(out, before=die).wait() == 9
    assert [run.info.status for run in runs_in(out)] == ["RUNNING"]
    assert published(out, results(POOR, suite="other")) == []
    assert [run.info.status for run in runs_in(out)] == ["FINISHED"] * 2
    assert len(list(out.rglob("confusion.csv"))) == 2


def test_two_runs_at_once_on_a_new_store(tmp_path):
    (tmp_path / ".mlflow.db.part0").write_text("left by a creation that was killed")
    both = [publishing(tmp_path, suite) for suite in ("one", "two")]
    assert [each.wait() for each in both] == [0, 0]
    assert [run.info.status for run in runs_in(tmp_path)] == ["FINISHED"] * 2
    assert not list(tmp_path.glob(".*.part*"))


def test_a_full_disk_costs_a_warning_and_no_more(out, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    published(out, results(GOOD))
    with monkeypatch.context() as patch:
        patch.setattr(MlflowClient, "log_artifacts", full)
        (warning,) = published(out, results(entry("good", beat_counts(0.8))))
    assert "No space left" in warning
    assert sorted(run.info.status for run in runs_in(out)) == ["FINISHED", "KILLED"]
    assert rows_in(out)["good"].data.metrics["f1_sv"] == GOOD.metrics["f1_sv"]
    assert published(out, results(POOR)) == []
    assert [run.info.status for run in runs_in(out)] == ["FINISHED"] * 3


def test_a_damaged_store_is_named_and_left_alone(tmp_path):
    (tmp_path / "mlflow.db").write_text("not a database at all" * 100)
    (warning,) = published(tmp_path, results(GOOD))
    assert str(tmp_path / "mlflow.db") in warning and "damaged" in warning
    assert (tmp_path / "mlflow.db").read_text().startswith("not a database")


def test_a_server_that_never_answers_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "ANSWER_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"http://127.0.0.1:{silent.getsockname()[1]}"
        assert "does not answer" in published(tmp_path, results(GOOD), address)[0]


def test_a_folder_is_no_store(tmp_path):
    assert "sqlite:///FILE" in published(tmp_path, results(GOOD), str(tmp_path / "mlruns"))[0]


@pytest.mark.parametrize("name", ["what?", "a%20b"])
def test_a_path_that_mlflow_would_misread_is_refused(tmp_path, name):
    assert "--tracking-uri" in published(tmp_path / name, results(GOOD))[0]
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_telemetry_is_off_unless_the_user_chose(monkeypatch):
    monkeypatch.setattr(stores.os, "environ", {"MLFLOW_MODEL_CATALOG_URI": "mine"})
    with stores.mlflow_settings():
        pass
    assert stores.os.environ == {
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "MLFLOW_MODEL_CATALOG_URI": "mine",
    }
