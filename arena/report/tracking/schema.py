"""MLflow migrates any older database that it opens, and the MLflow that made it then refuses it."""

import shutil
import sqlite3
import uuid
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from mlflow import MlflowClient, db
from mlflow.store import db_migrations
from sqlalchemy import NullPool, create_engine, inspect

from arena.errors import ArenaError

MADE_BY_ARENA = int.from_bytes(b"ECGA")  # as SQLite's application_id
MIGRATIONS = ScriptDirectory(db_migrations.__path__[0])
# Release 0.1 left no mark. Its stores hold its own experiments, and nothing else.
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
    """As a draft, for MLflow cannot open half a store. It remembers addresses, so each is new."""
    for leftover in file.parent.iterdir():
        if leftover.name.startswith((f".{file.name}.part", f"{file.name}-journal")):
            leftover.unlink()
    draft = file.with_name(f".{file.name}.part{uuid.uuid4().hex}")
    MlflowClient(f"sqlite:///{draft.as_posix()}").search_experiments(max_results=1)
    with closing(sqlite3.connect(draft)) as database:
        database.execute(f"PRAGMA application_id = {MADE_BY_ARENA}")
    draft.replace(file)


def _claimed(file: Path) -> bool:
    """Whether the arena made this store. One of release 0.1 is marked before it is logged to."""
    with closing(sqlite3.connect(file)) as database:
        with suppress(sqlite3.OperationalError):  # it has no such tables
            if database.execute(_OF_FIRST_RELEASE).fetchone()[0]:
                database.execute(f"PRAGMA application_id = {MADE_BY_ARENA}")
        return bool(database.execute("PRAGMA application_id").fetchone()[0] == MADE_BY_ARENA)


def make_current(uri: str, file: Path | None) -> list[str]:
    """Refuse a database that MLflow would migrate, unless it is ours. Returns what was done."""
    with create_engine(uri, poolclass=NullPool).connect() as database:
        found = MigrationContext.configure(database).get_current_revision()
        new = not inspect(database).has_table("experiments")
    is_ours = file and _claimed(file)
    if found == MIGRATIONS.get_current_head() or (new and not found):
        return []
    if found and found not in (script.revision for script in MIGRATIONS.walk_revisions()):
        raise ArenaError(f"its schema ({found}) is newer, and was left as it is. Upgrade MLflow.")
    if not (file and is_ours):
        raise ArenaError(
            "the older MLflow that made it could not open it after a migration, so it was left as "
            "it is. Log through a server of that MLflow, or back it up and run `mlflow db upgrade`."
        )
    names = (Path(f"{file}.{found}.backup{number or ''}") for number in count())
    backup = shutil.copy(file, next(name for name in names if not name.exists()))
    try:
        db.commands.main(["upgrade", uri], standalone_mode=False)
    except Exception:
        shutil.move(backup, file)
        raise ArenaError("MLflow could not migrate it. Move it away, and it is rebuilt.") from None
    return [f"{file} was migrated to this MLflow. Its backup is {backup}."]
