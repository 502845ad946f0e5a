"""Whose row is whose, where many results folders log to one store.

A run is on the leaderboard while some folder holds it. Each folder writes only its own tag, so that
two who log at once cannot undo each other.
"""

import getpass
import hashlib
import json
import os
import platform
from contextlib import suppress
from pathlib import Path

from mlflow.entities import Run

from arena.board.store import Board
from arena.formats.files.text import plain
from arena.formats.files.writing import write_whole

CURRENT, FOLDER, HELD = "arena.current", "arena.folder", "arena.held."


def folder_id(board: Board) -> str:
    """A folder keeps it when it moves or its machine is renamed. A copy gets another."""
    file, machine = board.home / "logged" / "owner", platform.node()
    id = hashlib.sha256(f"{machine} {board.folder}".encode()).hexdigest()[:16]
    with suppress(OSError, ValueError, KeyError):
        was = json.loads(file.read_bytes())
        if Path(was["path"]) == file or (
            was["machine"] == machine and not Path(was["path"]).exists()
        ):
            id = was["id"]
    write_whole(file, json.dumps({"id": id, "machine": machine, "path": str(file)}))
    return id


def user() -> str:
    with suppress(KeyError, OSError):  # a container's user may have no name
        return plain(os.environ.get("MLFLOW_TRACKING_USERNAME") or getpass.getuser())
    return "unknown"


def holders(run: Run) -> dict[str, str]:
    """The label of each folder that holds this run, by id. At first it is the one that made it."""
    tags = run.data.tags
    said = {key.removeprefix(HELD): label for key, label in tags.items() if key.startswith(HELD)}
    if not said and tags.get(CURRENT) == "true":
        return {tags[FOLDER]: tags[FOLDER][:4]}
    return {id: label for id, label in said.items() if label}
