import errno
import json
import math
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import made_results
import pytest
from logged_runs import client_of, logged, rows_in, runs_in
from made_results import beat_counts, entry, published, results
from mlflow import MlflowClient

from arena.board import finding
from arena.board.model import Details, Group, Strip
from arena.board.standings import rank_entries
from arena.report import tracking
from arena.report.tracking import ranking, stores

GOOD, POOR = entry("good", beat_counts(0.9)), entry("poor", beat_counts(0.5))
PUBLISH = """
import sys
from pathlib import Path
from made_results import *
assert published(Path(sys.argv[1]), results(entry("good", beat_counts(0.9)))) == []
print("mlflow" in sys.modules, "matplotlib" in sys.modules)
"""


def test_a_run_holds_the_entry(out):
    parameters = {"classifier": {"wnn": {"a+b (c)": 10}}, "features": ["x" * 9000]}
    made = entry("wnn", beat_counts(0.8), parameters=parameters, seed=7, versions={"numpy": "2"})
    strip = Strip(
        **{"record": "db/100", "sample": 2, "reference": "S", "predicted": "N", "count": 1},
        **{"fs": 360, "first_sample": 0, "millivolts": [0, 1, 0]},
    )
    failed = entry("bad", error="ValueError: no")
    assert logged(out, results(made, failed), details=Details(mistakes=[strip])) == []
    run, bad = rows_in(out)["wnn"], rows_in(out)["bad"]
    judged = rank_entries(results(made)).entries[0].metrics | {"seconds_fit": 1.5}
    assert {name: run.data.metrics.get(name) for name in judged} == judged
    assert run.data.metrics["f1_sv_low"] < made.metrics["f1_sv"] < run.data.metrics["f1_sv_high"]
    expected = {"seed": "7", "version.numpy": "2", "data.db.sha256": "ab" * 32}
    assert run.data.params.items() >= (expected | {"classifier.wnn.a_b__c_": "10"}).items()
    assert {each.path for each in client_of(out).list_artifacts(run.info.run_id)} == {
        *("result.json", "predictions.csv.gz", "mistake-1.svg"),
        *("confusion.csv", "confusion.svg", "patients.csv", "patients.svg"),
    }
    assert (run.info.status, bad.info.status) == ("FINISHED", "FAILED")
    assert run.info.end_time - run.info.start_time == 2000
    (used,) = run.inputs.dataset_inputs
    assert (used.dataset.name, used.dataset.digest) == ("db", "abababab")
    assert bad.data.tags["error"] == "ValueError: no"


def test_a_patient_goes_by_the_records_that_were_tested(out):
    logged(out, results(GOOD, patients={"db/100": "db/7", "db/102": "db/101"}))
    lines = next(out.rglob("patients.csv")).read_text().splitlines()
    cases = {line.split(",")[0]: line.split(",")[1] for line in lines}
    assert (cases["db/100"], cases["db/101 db/102"]) == ("3000", "4270")
    assert "db/7" not in "".join(path.read_text() for path in out.rglob("patients.*"))


def test_what_a_later_release_judges_otherwise_is_brought_up_to_date(out, monkeypatch):
    def later(made):
        judged = rank_entries(made)
        for each in judged.entries:
            group = Group(patients=5, metrics={"f1_sv": 0.5}, intervals={"f1_sv": (0.4, 0.6)})
            each.metrics = each.metrics | {"f1_sv": 0.125, "s_ppv": None}
            each.intervals, each.groups = {"f1_sv": (0.0625, 0.25)}, {"my db": group}
            each.rank_range, each.tries = (1, 3), 4
        return judged

    made = results(entry("good", beat_counts(0.9)))
    logged(out, made)
    for module in (finding, tracking, ranking):
        monkeypatch.setattr(module, "rank_entries", later)
    assert logged(out, made) == []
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
    logged(out, results(GOOD, POOR))
    first = rows_in(out)
    logged(out, results(entry("poor", beat_counts(0.99))))
    second = rows_in(out)
    assert second["good"].info.run_id == first["good"].info.run_id
    assert [second[name].data.metrics["rank"] for name in ("poor", "good")] == [1, 2]
    assert sorted(run.info.run_name for run in runs_in(out)) == ["good", "poor", "poor (replaced)"]

    logged(out, results(POOR, entry("good", error="MemoryError")))  # undone; a rerun fails
    assert rows_in(out)["good"].data.metrics["rank"] == 1
    assert rows_in(out)["poor"].info.run_id == first["poor"].info.run_id
    assert len(runs_in(out)) == 3


def test_a_folder_made_anew_adds_no_run_twice_and_retires_only_its_own(out, tmp_path):
    logged(out, results(GOOD, entry("gone", beat_counts(0.7))))
    logged(tmp_path / "theirs", results(POOR), stores.Store.at(None, out).uri)
    shutil.rmtree(out / "demo")
    assert logged(out, results(GOOD)) == []
    assert rows_in(out).keys() == {"good", "poor"} and len(runs_in(out)) == 3


def test_only_like_runs_share_a_ranking(out):
    detector = entry("d", {"db/100": {"tp": 9, "fn": 1}}, task="detection", condition="x")
    under = [entry("good", beat_counts(0.9), condition=name) for name in "xy"]
    logged(out, results(GOOD))
    logged(out, results(GOOD, protocol="p2"))
    logged(out, results(GOOD, simulated=True))
    logged(out, results(*under, detector, shared=["y"], protocol="p3"))
    assert len({run.info.experiment_id for run in runs_in(out)}) == len(runs_in(out)) == 6
    names = [each.name for each in client_of(out).search_experiments()]
    assert sum("SIMULATED" in name for name in names) == 1
    assert sum("shared patients" in name for name in names) == 1


def test_an_unchanged_run_imports_nothing_heavy_and_touches_nothing(out):
    def written():
        return {p: p.stat().st_mtime_ns for p in out.rglob("*.*") if p.name != "owner.json"}

    published(out, results(GOOD))
    before = written()
    command, tests = [sys.executable, "-c", PUBLISH, out], Path(made_results.__file__).parent
    assert subprocess.check_output(command, cwd=tests, text=True) == "False False\n"
    assert written() == before


def test_a_deleted_run_comes_back(out):
    logged(out, results(GOOD, POOR))
    client_of(out).delete_run(rows_in(out)["poor"].info.run_id)
    assert logged(out, results(POOR)) == []
    assert rows_in(out).keys() == {"good", "poor"}


def test_a_moved_folder_keeps_its_files_to_itself(out):
    logged(out, results(GOOD))
    moved = out.rename(out.with_name("moved 100% é#"))
    assert logged(moved, results(POOR)) == []
    assert [path.name for path in out.parent.iterdir()] == [moved.name]
    assert len(list(moved.rglob("confusion.csv"))) == 3


def test_logging_that_was_cut_short_is_finished_by_the_next_run_of_any_suite(out, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(MlflowClient, "log_inputs", interrupt)
        for made in (entry("good", beat_counts(0.8)), GOOD):
            with pytest.raises(KeyboardInterrupt):
                logged(out, results(made))
    assert [run.info.status for run in runs_in(out)] == ["RUNNING"] * 2
    assert logged(out, results(POOR, suite="other")) == []
    assert sorted(run.info.status for run in runs_in(out)) == ["FINISHED", "FINISHED", "KILLED"]
    assert rows_in(out)["good"].data.metrics["f1_sv"] == GOOD.metrics["f1_sv"]


def test_a_deleted_store_is_built_once_by_two_folders_at_once(out, tmp_path):
    logged(out, results(GOOD))
    (out / "mlflow.db").rename(out / ".mlflow.db.part0")  # as a killed creation leaves it
    uri = stores.Store.at(None, out).uri
    with ThreadPoolExecutor() as pool:
        both = pool.map(logged, [out, tmp_path], [results(GOOD), results(POOR)], [uri, uri])
    assert list(both) == [[], []]
    assert rows_in(out).keys() == {"good", "poor"} and not list(out.glob(".*.part*"))


def test_a_full_disk_costs_a_warning_and_no_more(out, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    logged(out, results(GOOD))
    with monkeypatch.context() as patch:
        patch.setattr(MlflowClient, "log_artifacts", full)
        (warning,) = logged(out, results(entry("good", beat_counts(0.8))))
    assert "No space left" in warning
    assert sorted(run.info.status for run in runs_in(out)) == ["FINISHED", "RUNNING"]
    assert rows_in(out)["good"].data.metrics["f1_sv"] == GOOD.metrics["f1_sv"]
    assert logged(out, results(POOR)) == []
    assert [run.info.status for run in runs_in(out)] == ["FINISHED"] * 3
    assert rows_in(out)["good"].data.metrics["f1_sv"] < GOOD.metrics["f1_sv"]


def test_a_damaged_store_is_named_and_left_alone(tmp_path):
    (tmp_path / "mlflow.db").write_text("not a database at all" * 100)
    (warning,) = logged(tmp_path, results(GOOD))
    assert str(tmp_path / "mlflow.db") in warning and "damaged" in warning
    assert (tmp_path / "mlflow.db").read_text().startswith("not a database")


def test_a_server_that_never_answers_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "ANSWER_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"http://me:secret@127.0.0.1:{silent.getsockname()[1]}"
        (warning,) = logged(tmp_path, results(GOOD), address)
    assert "does not answer" in warning and "secret" not in warning


def test_a_folder_is_no_store(tmp_path):
    assert "sqlite:///FILE" in logged(tmp_path, results(GOOD), str(tmp_path / "mlruns"))[0]


@pytest.mark.parametrize("name", ["what?", "a%20b"])
def test_a_path_that_mlflow_would_misread_is_refused(tmp_path, name):
    assert "--tracking-uri" in logged(tmp_path / name, results(GOOD))[0]
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_telemetry_is_off_unless_the_user_chose(monkeypatch):
    monkeypatch.setattr(stores.os, "environ", {"MLFLOW_MODEL_CATALOG_URI": "mine"})
    with stores.mlflow_settings():
        pass
    assert stores.os.environ == {
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "MLFLOW_MODEL_CATALOG_URI": "mine",
    }
