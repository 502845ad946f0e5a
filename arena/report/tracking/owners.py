"""Whose row is whose, where many results folders log to one store.

A run is on the leaderboard for as long as some folder holds it. Each folder writes only its own
tag, so that two who log at once cannot undo each other.
"""

import getpass
import hashlib
import os
import platform
from pathlib import Path

from mlflow.entities import Run
from pydantic import BaseModel

from arena.board.store import Board
from arena.formats.files.text import plain
from arena.formats.files.writing import write_whole

CURRENT, FOLDER, HELD = "arena.current", "arena.folder", "arena.held."
SHOWN_DIGITS = 4


class Owner(BaseModel):
    """A suite's results folder. Only `id` and `label` reach the store."""

    id: str
    machine: str
    path: Path

    @classmethod
    def of(cls, board: Board) -> "Owner":
        """It keeps its id when it moves or its machine is renamed. A copy gets another."""
        file, machine = board.folder / board.protocol / "logged" / "owner", platform.node()
        id = hashlib.sha256(f"{machine} {board.folder}".encode()).hexdigest()[:16]
        try:
            was = cls.model_validate_json(file.read_bytes())
            if was.path == file or (was.machine == machine and not was.path.exists()):
                id = was.id
        except (OSError, ValueError):
            pass
        owner = cls(id=id, machine=machine, path=file)
        write_whole(file, owner.model_dump_json())
        return owner

    @property
    def user(self) -> str:
        try:
            return plain(os.environ.get("MLFLOW_TRACKING_USERNAME") or getpass.getuser())
        except (KeyError, OSError):  # a container's user may have no name
            return "unknown"

    @property
    def label(self) -> str:
        return f"{self.user}-{self.id[:SHOWN_DIGITS]}"


def holdings(run: Run) -> dict[str, str]:
    """The label of each folder that holds this run, by id. It is empty once a folder lets go."""
    tags = run.data.tags
    said = {key.removeprefix(HELD): label for key, label in tags.items() if key.startswith(HELD)}
    if FOLDER not in tags:
        return said
    # The first release names only the folder that made the run.
    return {tags[FOLDER]: tags[FOLDER][:SHOWN_DIGITS] * (tags.get(CURRENT) == "true")} | said


def holders(run: Run) -> dict[str, str]:
    return {id: label for id, label in holdings(run).items() if label}
