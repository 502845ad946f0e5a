"""MLflow migrates any older database that it opens, and the MLflow that made it then refuses it."""

import shutil
import sqlite3
import uuid
from contextlib import closing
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


def make_current(uri: str, file: Path | None) -> list[str]:
    """Refuse a database that MLflow would migrate, unless it is ours. Returns what was done."""
    with create_engine(uri, poolclass=NullPool).connect() as database:
        found = MigrationContext.configure(database).get_current_revision()
        new = not inspect(database).has_table("experiments")
        mark = file and database.exec_driver_sql("PRAGMA application_id").scalar()
    if found == MIGRATIONS.get_current_head() or (new and not found):
        return []
    if found and found not in (script.revision for script in MIGRATIONS.walk_revisions()):
        raise ArenaError(f"its schema ({found}) is newer, and was left as it is. Upgrade MLflow.")
    if not file or mark != MADE_BY_ARENA:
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
