"""The files that each MLflow run holds."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from arena.board.model import EntryResult, Results
from arena.board.store import PREDICTIONS, Board
from arena.errors import ArenaError
from arena.formats.files.tables import csv_text
from arena.report.breakdown import ByPatient, by_patient, confusion
from arena.report.html.entry_charts import confusion_chart, patients_chart, strip_chart

RESULT = "result.json"


def result_json(entry: EntryResult) -> bytes:
    """Without its standing, which changes with the other entries."""
    standing = {"rank", "rank_range", "tied_with_leader"}
    return entry.model_dump_json(indent=1, exclude=standing).encode()


def artifacts(board: Board, results: Results, entry: EntryResult) -> Iterator[tuple[str, bytes]]:
    yield RESULT, result_json(entry)
    if entry.status != "ok":
        return
    if entry.predictions:
        path = board.folder / entry.predictions
        try:
            yield PREDICTIONS, path.read_bytes()
        except OSError as error:
            raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None
    patients = by_patient(results, entry)
    yield "patients.csv", _patients_csv(patients).encode()
    yield "patients.svg", patients_chart(patients).encode()
    if matrix := confusion(results, entry):
        rows = ([name, *counts] for name, counts in zip(matrix.rows, matrix.counts, strict=True))
        yield "confusion.csv", csv_text([["reference", *matrix.columns], *rows]).encode()
        yield "confusion.svg", confusion_chart(matrix).encode()
    for number, strip in enumerate(board.details(entry).mistakes, start=1):
        yield f"mistake-{number}.svg", strip_chart(strip).encode()


def _patients_csv(each: ByPatient) -> str:
    columns = {"cases": each.cases, "errors": each.errors} | each.metrics | each.counts
    cells = (_cells(np.broadcast_to(column, len(each.patients))) for column in columns.values())
    return csv_text([["patient", *columns], *zip(each.patients, *cells, strict=True)])


def _cells(column: np.ndarray) -> list[float | None]:
    values, places = np.unique(column.astype(float), return_inverse=True)
    shortest = [int(v) if v.is_integer() else v if isfinite(v) else None for v in values.tolist()]
    return [shortest[at] for at in places.tolist()]
