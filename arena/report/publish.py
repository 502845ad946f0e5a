"""What is derived from a board's rows: results.json, the report, and the runs in MLflow."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from arena.board.model import Results
from arena.board.standings import rank_entries
from arena.board.store import Board
from arena.report.html import write_report
from arena.report.tracking import log_boards
from arena.report.tracking.stores import Store


def refresh(board: Board) -> tuple[Results, list[str]]:
    """Rank the rows, and write both files from that one ranking. Also returns warnings."""
    with board.locked():
        results = rank_entries(board.load())
        board.write_results(results)
        try:
            write_report(board, results)
        except Exception as error:  # it draws whatever plugins say of their models
            board.report_file.unlink(missing_ok=True)  # it would show other results
            return results, [f"The report was not written: {error}"]
    return results, []


def publish(board: Board, results: Results, tracking_uri: str | None) -> list[str]:
    """Returns warnings. The results are already saved, so nothing here may fail the run."""
    out = board.folder.parent
    return log_boards(out, {board: results}, Store.at(tracking_uri, out))


@contextmanager
def creating_store(board: Board, tracking_uri: str | None) -> Iterator[None]:
    """Build a new MLflow store while the block runs: it takes seconds, and only one core."""
    store = Store.at(tracking_uri, board.folder.parent)

    def create() -> None:
        if store.file and not store.file.exists():
            with suppress(Exception), store.opened():  # `publish` tries again, and reports it
                pass

    thread = threading.Thread(target=create, daemon=True)
    thread.start()
    yield
    thread.join()
