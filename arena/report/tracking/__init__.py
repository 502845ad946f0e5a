"""The leaderboards in MLflow. The results folder is the record, and MLflow a mirror of it."""

from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from arena.board.store import Board
from arena.errors import ArenaError
from arena.report.tracking.receipts import Receipt, owed_boards, rows_state
from arena.report.tracking.stores import LOCK_SECONDS, Store


def log_boards(out: Path, boards: Sequence[Board], store: Store) -> list[str]:
    """Log these boards, and any that an earlier run could not. Returns warnings."""
    warnings = []
    try:
        wanted = dict.fromkeys([*boards, *owed_boards(out, store)])
        stale = [board for board in wanted if not Receipt.read(board, store).holds(board, store)]
        if not stale:
            return store.news
        for board in stale:
            Receipt().write(board, store)  # from here on it is owed, whatever stops us
        with FileLock(out / ".logging.lock", timeout=LOCK_SECONDS), store.opened() as client:
            from arena.report.tracking.mirror import mirror

            for board in stale:
                state = rows_state(board)  # first, so that a row added meanwhile stays owed
                try:
                    runs, said = mirror(client, store, board)
                except ArenaError as error:
                    warnings.append(f"{board.folder.name} was not logged to MLflow: {error}")
                else:
                    Receipt(state=state, runs=runs).write(board, store)
                    warnings += said
    except Exception as error:  # MLflow, its database and the network fail in many ways
        warnings.append(
            f"Not logged to MLflow at {store}: {store.explain(error)} "
            "The results are saved, and the next run will log them."
        )
    return store.news + warnings
