"""The leaderboards in MLflow. The results folder is the record, and MLflow a view of it."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from arena.board.model import Results
from arena.board.standings import rank_entries
from arena.board.store import Board, all_boards
from arena.errors import ArenaError
from arena.formats.files.writing import write_whole
from arena.report.tracking.stores import LOCK_SECONDS, Store


class SyncState(BaseModel):
    """What a store has of a board, so that an unchanged run need not import MLflow."""

    results: str = ""  # their digest; empty from the start of logging to its end
    runs: list[str] = []
    links: dict[str, str] = {}  # of each ranking, by its experiment's name


def log_boards(out: Path, ranked: Mapping[Board, Results], store: Store) -> list[str]:
    """Log these boards, and any whose logging was cut short. Trouble is returned as warnings."""
    warnings = []
    try:
        for board, results in ranked.items():
            state = sync_state(board, store)
            if not (state and state.results == _digest(results) and store.still_has(state.runs)):
                write_whole(_path(board, store), SyncState().model_dump_json())
        for board in all_boards(out):
            if sync_state(board, store) == SyncState():
                warnings += _log(out, board, store, ranked.get(board))
    except Exception as error:  # MLflow, its database and the network fail in many ways
        saved = "The results are saved, and the next run will log them."
        warnings.append(f"Not logged to MLflow at {store.trouble(error)} {saved}")
    return store.news + warnings


def _log(out: Path, board: Board, store: Store, results: Results | None) -> list[str]:
    with FileLock(out / ".logging.lock", timeout=LOCK_SECONDS), store.opened() as client:
        from arena.report.tracking import experiments, folders, ranking, runs

        folder, state, warnings = folders.folder_id(board), SyncState(), []
        try:
            # Under the lock, for another run may have added rows.
            if not (results and board.has_written(results)):
                results = rank_entries(board.load())
            for each in results.rankings():
                id = experiments.experiment_for(client, store, results, each)
                own = runs.log_rows(client, id, board, results, each.entries)
                state.runs += own
                state.links[experiments.name_of(results, each)] = experiments.LINK.format(id)
                warnings += ranking.rank_runs(client, id, folder, results, own)
        except ArenaError as error:  # one damaged board must not keep the others out
            return [f"{board.name} was not logged to MLflow: {error}"]
        state.results = _digest(results)
        write_whole(_path(board, store), state.model_dump_json())
    return warnings


def sync_state(board: Board, store: Store) -> SyncState | None:
    try:
        return SyncState.model_validate_json(_path(board, store).read_bytes())
    except (OSError, ValidationError):
        return None


def _path(board: Board, store: Store) -> Path:
    # Hashed, because an address may hold a password.
    return board.home / "logged" / f"{hashlib.sha256(store.uri.encode()).hexdigest()[:16]}.sync"


def _digest(results: Results) -> str:
    return hashlib.sha256(results.model_dump_json().encode()).hexdigest()
