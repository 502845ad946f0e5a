"""The report: one HTML file that needs nothing else."""

import hashlib
from pathlib import Path

from arena.board.model import Results
from arena.board.store import Board
from arena.formats.files.writing import write_whole

STAMP_WITHIN_BYTES = 400


def write_report(board: Board, results: Results) -> None:
    """Write the report, unless it is there already for these results and this code."""
    path, stamp = board.report_file, _stamp(results)
    if not _has_stamp(path, stamp):
        from arena.report.html.page import render

        write_whole(path, render(results, board.details, stamp))


def _stamp(results: Results) -> str:
    digest = hashlib.sha256(results.model_dump_json().encode())
    here = Path(__file__).parent
    sources = *here.glob("*.*"), *here.parent.glob("*.py"), *here.glob("../../tasks/**/*.py")
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def _has_stamp(path: Path, stamp: str) -> bool:
    try:
        with path.open("rb") as file:
            return stamp.encode() in file.read(STAMP_WITHIN_BYTES)
    except OSError:
        return False
