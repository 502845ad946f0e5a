"""Stores that another MLflow made, in SQLite and in PostgreSQL."""

import shutil
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from logged_runs import client_of, rows_in
from made_results import beat_counts, entry, published, results
from mlflow import MlflowClient
from mlflow.store.db.utils import _get_alembic_config
from postgres import postgres
from sqlalchemy import NullPool, create_engine, inspect

from arena.board.finding import boards_named
from arena.cli.ui import ui
from arena.errors import ArenaError
from arena.report.tracking import schema

ARCHIVE = Path(__file__).parents[2] / "released/first_release.tar.xz"
GOOD, POOR = results(entry("good", beat_counts(0.9))), results(entry("poor", beat_counts(0.5)))


def age(uri):
    """Undo MLflow's migrations until a table is gone, which is when it migrates unasked."""
    tables = state(uri)[1]
    while state(uri)[1] >= tables:
        command.downgrade(_get_alembic_config(uri), "-1")


def state(uri):
    with create_engine(uri, poolclass=NullPool).connect() as connection:
        return schema._revision(uri), set(inspect(connection).get_table_names())


def sql(file, script):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script)


@pytest.fixture
def first_release(tmp_path):
    with tarfile.open(ARCHIVE) as archive:
        dump = archive.extractfile("arena-results/mlflow.sql").read().decode()
    sql(tmp_path / "first.db", dump.replace("/HOME", str(tmp_path)))
    return tmp_path / "first.db"


@pytest.mark.parametrize("used", [False, True])
def test_anothers_store_is_never_migrated_even_in_the_results_folder(out, tmp_path, used):
    file = out / "mlflow.db"
    sql(file, "PRAGMA application_id = 0")
    if used:
        assert published(out, POOR) == []
    age(f"sqlite:///{file}")
    before = file.read_bytes()
    (warning,) = published(out, GOOD)
    assert all(word in warning for word in (str(file), "older MLflow", "mlflow db upgrade"))
    with pytest.raises(ArenaError, match="older MLflow"):
        ui(port=0, out=out)
    assert file.read_bytes() == before and (out / "demo/report.html").is_file()


@pytest.mark.parametrize("release", ["this", "first"])
def test_the_arenas_own_is_backed_up_and_then_migrated(out, first_release, release):
    file = out / "mlflow.db"
    if release == "first":
        shutil.copy(first_release, file)
    assert published(out, POOR) == []
    age(f"sqlite:///{file}")
    before = state(f"sqlite:///{file}")
    (said,) = published(out, GOOD)
    (backup,) = out.glob("*.backup")
    assert str(backup) in said and state(f"sqlite:///{backup}") == before
    assert rows_in(out).keys() >= {"good", "poor"}


def test_a_store_that_the_first_release_only_joined_is_not_its_own(first_release, tmp_path):
    joined = shutil.copy(first_release, tmp_path / "joined.db")
    sql(joined, "INSERT INTO experiments (experiment_id, name) VALUES (9, 'theirs')")
    assert schema._claim(first_release) and not schema._claim(joined)


def test_the_first_releases_experiments_and_runs_are_carried_on(first_release, tmp_path):
    out = tmp_path / "arena-results"
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    first_release.rename(out / "mlflow.db")
    before = rows_in(out, "beats")
    (board,) = boards_named(out, "beats")
    made = board.load()
    nearest, majority = (
        next(e for e in made.entries if e.name == n) for n in ("nearest", "majority")
    )
    made.entries = [majority.model_copy(update={"name": "nearest", "fingerprint": "edited"})]
    assert published(out, made) == []
    after = rows_in(out, "beats")
    assert after.keys() == before.keys() and len(client_of(out).search_experiments()) == 4
    assert client_of(out).get_experiment("1").name == f"beats [{board.protocol}]"
    assert after["nearest"].data.metrics["f1_sv"] != nearest.metrics["f1_sv"]
    kept = after["majority"].info
    assert kept.run_id == before["majority"].info.run_id
    assert kept.end_time - kept.start_time == round(1000 * sum(majority.seconds.values()))
    assert after["majority"].inputs.dataset_inputs


def test_a_newer_store_is_left_alone(out):
    sql(out / "mlflow.db", "UPDATE alembic_version SET version_num = 'tomorrow'")
    before = (out / "mlflow.db").read_bytes()
    assert "Upgrade MLflow" in published(out, GOOD)[0]
    assert (out / "mlflow.db").read_bytes() == before


def test_postgresql_takes_a_ranking_and_is_never_migrated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with postgres() as uri:
        assert published(tmp_path / "a", POOR, uri) == published(tmp_path / "b", GOOD, uri) == []
        runs = MlflowClient(uri).search_runs(["1"], order_by=["metrics.f1_sv DESC"])
        assert [(run.info.run_name, run.data.metrics["rank"]) for run in runs] == [
            ("good", 1),
            ("poor", 2),
        ]
        assert runs[0].data.metrics["f1_sv"] == GOOD.entries[0].metrics["f1_sv"]

        age(uri)
        before, unseen = state(uri), f"{uri}?application_name=new"  # MLflow remembers addresses
        (warning,) = published(tmp_path / "a", GOOD, unseen)
        assert "older MLflow" in warning and "secret" not in warning
        with pytest.raises(ArenaError, match="older MLflow"):
            ui(port=0, out=tmp_path / "a", tracking_uri=unseen)
        assert state(uri) == before
