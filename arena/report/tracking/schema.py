"""MLflow migrates any older database that it opens, and the MLflow that made it then refuses it."""

import shutil
import sqlite3
import subprocess
import sys
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.metadata import version
from pathlib import Path

from arena.errors import ArenaError

SQLITE = "sqlite:///"
MADE_BY_ARENA = int.from_bytes(b"ECGA")  # as SQLite's application_id
# The first release left no mark. Its stores hold its own experiments, and nothing else.
_OF_FIRST_RELEASE = """
    SELECT EXISTS (SELECT * FROM experiment_tags WHERE key = 'arena.format')
    AND NOT EXISTS (SELECT * FROM experiment_tags WHERE key = 'arena.ranking')
    AND NOT EXISTS (SELECT * FROM runs WHERE experiment_id = 0)
    AND NOT EXISTS (
        SELECT experiment_id FROM experiments WHERE experiment_id != 0
        EXCEPT SELECT experiment_id FROM experiment_tags WHERE key = 'arena.format'
    )
"""


def create(file: Path) -> None:
    from mlflow import MlflowClient

    Path(f"{file}-journal").unlink(missing_ok=True)
    with _aside(file) as draft:
        MlflowClient(SQLITE + draft.as_posix()).search_experiments(max_results=1)
        with closing(sqlite3.connect(draft)) as database:
            database.execute(f"PRAGMA application_id = {MADE_BY_ARENA}")


def make_current(uri: str, file: Path | None) -> list[str]:
    """Refuse a database that MLflow would migrate, unless it is ours. Returns what was done."""
    own = file is not None and _claim(file)
    found, (newest, *older) = _revision(uri), _revisions()
    if found in (None, newest):
        return []
    ours = f"MLflow {version('mlflow')}"
    if found and found not in older:
        raise ArenaError(
            f"its schema ({found}) is newer than {ours}, or is not MLflow's, and it was left as "
            "it is. Upgrade MLflow here, or give another --tracking-uri."
        )
    if not (file and own):
        raise ArenaError(
            f"it was made by an older MLflow, which could not open it once {ours} had migrated "
            "it, so it was left as it is. Give --tracking-uri the http:// address of a server "
            "that the older MLflow runs, or another store. Or back it up and run "
            "`mlflow db upgrade URI` yourself."
        )
    return [f"{file} was migrated to {ours}. Its backup is {_migrate(file, found)}."]


def _claim(file: Path) -> bool:
    """Whether the arena made this store. One of the first release gets its mark here."""
    with closing(sqlite3.connect(file)) as database:
        if database.execute("PRAGMA application_id").fetchone()[0] == MADE_BY_ARENA:
            return True
        try:
            if not database.execute(_OF_FIRST_RELEASE).fetchone()[0]:
                return False
        except sqlite3.OperationalError:  # it has no such tables
            return False
        database.execute(f"PRAGMA application_id = {MADE_BY_ARENA}")
        return True


def _revision(uri: str) -> str | None:
    """None where MLflow has not been yet, and empty for a store from before revisions."""
    from alembic.migration import MigrationContext
    from sqlalchemy import NullPool, create_engine, inspect

    try:
        engine = create_engine(uri, poolclass=NullPool)
    except ModuleNotFoundError as error:
        raise ArenaError(f"its driver, {error.name}, is not installed.") from None
    with engine.connect() as connection:
        found = MigrationContext.configure(connection).get_current_revision()
        return found or ("" if inspect(connection).has_table("experiments") else None)


def _revisions() -> list[str]:
    """Those that the installed MLflow knows, the newest first."""
    from alembic.script import ScriptDirectory
    from mlflow.store import db_migrations

    scripts = ScriptDirectory(db_migrations.__path__[0])
    return [script.revision for script in scripts.walk_revisions()]


def _migrate(file: Path, revision: str) -> Path:
    """Returns the backup. An earlier one is never overwritten."""
    backup, number = file.with_name(f"{file.name}.{revision}.backup"), 1
    with _aside(file) as draft:
        _copy(file, draft)
        command = [sys.executable, "-P", "-m", "mlflow", "db", "upgrade", SQLITE + draft.as_posix()]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            reason = "".join(done.stderr.strip().splitlines()[-1:])
            raise ArenaError(
                f"MLflow could not migrate it ({reason:.200}), and it was left as it is. "
                "Move it away, and it is rebuilt from the results folder."
            )
        while backup.exists():
            number += 1
            backup = file.with_name(f"{file.name}.{revision}.backup{number}")
        with _aside(backup) as copy:
            _copy(file, copy)
    return backup


def _copy(file: Path, to: Path) -> None:
    to.touch()
    shutil.copymode(file, to)
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(to)) as copy:
        source.backup(copy)


@contextmanager
def _aside(file: Path) -> Iterator[Path]:
    """A draft that takes the file's place when whole: MLflow cannot open half a store."""
    for leftover in file.parent.iterdir():
        if leftover.name.startswith(f".{file.name}.part"):
            leftover.unlink()
    # MLflow remembers the addresses that it has opened, so each draft needs a new one.
    draft = file.with_name(f".{file.name}.part{uuid.uuid4().hex}")
    try:
        yield draft
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
