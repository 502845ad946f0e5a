"""Stores that another MLflow made, in SQLite and in PostgreSQL."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic import command
from alembic.migration import MigrationContext
from logged_runs import logged, rows_in
from made_results import beat_counts, entry, results
from mlflow import MlflowClient
from mlflow.store.db.utils import _get_alembic_config
from postgres import postgres
from released_results import unpacked
from sqlalchemy import NullPool, create_engine, inspect

from arena.cli.ui import ui
from arena.errors import ArenaError

GOOD, POOR = results(entry("good", beat_counts(0.9))), results(entry("poor", beat_counts(0.5)))


def age(uri):
    """Undo MLflow's migrations until a table is gone, which is when it migrates unasked."""
    tables = state(uri)[1]
    while state(uri)[1] >= tables:
        command.downgrade(_get_alembic_config(uri), "-1")


def state(uri):
    with create_engine(uri, poolclass=NullPool).connect() as connection:
        revision = MigrationContext.configure(connection).get_current_revision()
        return revision, set(inspect(connection).get_table_names())


def sql(file, script):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script)


def test_anothers_store_is_never_migrated_even_in_the_results_folder(out):
    file = out / "mlflow.db"
    sql(file, "PRAGMA application_id = 0")
    assert logged(out, POOR) == []
    age(f"sqlite:///{file}")
    before = file.read_bytes()
    (warning,) = logged(out, GOOD)
    assert all(word in warning for word in (str(file), "older MLflow", "mlflow db upgrade"))
    with pytest.raises(ArenaError, match="older MLflow"):
        ui(port=0, out=out)
    assert file.read_bytes() == before


def test_a_store_that_the_first_release_only_joined_is_not_its_own(out, tmp_path):
    file = shutil.copy(unpacked("first_release", tmp_path) / "mlflow.db", out)
    sql(file, "INSERT INTO experiments (experiment_id, name) VALUES (9, 'theirs')")
    age(f"sqlite:///{file}")
    assert "older MLflow" in logged(out, GOOD)[0]


@pytest.mark.parametrize("release", ["this", "first"])
def test_the_arenas_own_is_backed_up_and_then_migrated(out, tmp_path, release):
    file = out / "mlflow.db"
    if release == "first":
        shutil.copy(unpacked("first_release", tmp_path) / "mlflow.db", file)
    assert all("was migrated" in said for said in logged(out, POOR))
    for earlier in out.glob("*.backup"):  # under an MLflow newer than that release's
        earlier.unlink()
    age(f"sqlite:///{file}")
    before = state(f"sqlite:///{file}")
    (said,) = logged(out, GOOD)
    (backup,) = out.glob("*.backup")
    assert str(backup) in said and state(f"sqlite:///{backup}") == before
    assert rows_in(out).keys() >= {"good", "poor"}


def test_a_migration_that_fails_leaves_the_store_as_it_was(out, monkeypatch):
    def half_done(*_):
        sql(out / "mlflow.db", "DROP TABLE tags")
        raise OSError

    age(f"sqlite:///{out / 'mlflow.db'}")
    before = (out / "mlflow.db").read_bytes()
    monkeypatch.setattr(command, "upgrade", half_done)
    assert "could not migrate" in logged(out, GOOD)[0]
    assert (out / "mlflow.db").read_bytes() == before


def test_a_newer_store_is_left_alone(out):
    sql(out / "mlflow.db", "UPDATE alembic_version SET version_num = 'tomorrow'")
    before = (out / "mlflow.db").read_bytes()
    assert "Upgrade MLflow" in logged(out, GOOD)[0]
    assert (out / "mlflow.db").read_bytes() == before


def test_postgresql_takes_a_ranking_and_is_never_migrated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with postgres() as uri:
        assert logged(tmp_path / "a", POOR, uri) == logged(tmp_path / "b", GOOD, uri) == []
        runs = MlflowClient(uri).search_runs(["1"], order_by=["metrics.f1_sv DESC"])
        assert [(run.info.run_name, run.data.metrics["rank"]) for run in runs] == [
            ("good", 1),
            ("poor", 2),
        ]
        assert runs[0].data.metrics["f1_sv"] == GOOD.entries[0].metrics["f1_sv"]

        age(uri)
        before, unseen = state(uri), f"{uri}?application_name=new"  # MLflow remembers addresses
        (warning,) = logged(tmp_path / "a", GOOD, unseen)
        assert "older MLflow" in warning and "secret" not in warning
        with pytest.raises(ArenaError, match="older MLflow"):
            ui(port=0, out=tmp_path / "a", tracking_uri=unseen)
        assert state(uri) == before
