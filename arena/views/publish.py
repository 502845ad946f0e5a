"""What follows a run: the report, and the runs in MLflow."""

from arena.results import Results
from arena.store import Board
from arena.views.report import write_report
from arena.views.tracking import log_boards
from arena.views.tracking.stores import Store


def publish(board: Board, results: Results, tracking_uri: str | None) -> list[str]:
    """Returns warnings. The results are already saved, so nothing here may fail the run."""
    out, warnings = board.folder.parent, []
    try:
        write_report(board, results)
    except Exception as error:  # it draws whatever plugins say of their models
        warnings.append(f"The report was not written: {error}")
    return warnings + log_boards(out, [board], Store.at(tracking_uri, out))
