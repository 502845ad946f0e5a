"""The files that each MLflow run holds."""

from collections.abc import Iterator
from dataclasses import replace
from math import isfinite

import numpy as np

from arena.board.model import EntryResult, Results
from arena.board.store import Board
from arena.formats.files.tables import csv_text
from arena.report.breakdown import by_patient, confusion
from arena.report.html.ecg_charts import mistake_chart
from arena.report.html.entry_charts import confusion_chart, patients_chart


def artifacts(board: Board, results: Results, entry: EntryResult) -> Iterator[tuple[str, bytes]]:
    if entry.status != "ok":
        return
    yield from board.predictions(entry).items()
    ranking = results.ranking_of([entry])
    patients = by_patient(ranking, entry)
    known, tested = results.condition_of(entry).patients, dict[str, list[str]]()
    for record in entry.records:
        tested.setdefault(known.get(record, record), []).append(record)
    # Record 202 is of the patient 201, whose own record may never have been tested.
    patients = replace(patients, patients=[" ".join(tested[each]) for each in patients.patients])
    columns = {"cases": patients.cases, "errors": patients.errors}
    columns |= patients.metrics | patients.counts
    cells = zip(patients.patients, *map(_cells, columns.values()), strict=True)
    yield "patients.csv", csv_text([["patient", *columns], *cells]).encode()
    if not entry.official:  # sixteen rows' charts would slow a newcomer's first run
        yield "patients.svg", patients_chart(patients).encode()
    if matrix := confusion(ranking, entry):
        rows = ([name, *counts] for name, counts in zip(matrix.rows, matrix.counts, strict=True))
        yield "confusion.csv", csv_text([["reference", *matrix.columns], *rows]).encode()
        yield "confusion.svg", confusion_chart(matrix).encode()
    for number, strip in enumerate(board.details(entry).mistakes, start=1):
        yield f"mistake-{number}.svg", mistake_chart(strip).encode()


def _cells(column: np.ndarray) -> list[float | None]:
    """Thousands of patients have few values between them."""
    values, places = np.unique(column.astype(float), return_inverse=True)
    cells = [int(v) if v.is_integer() else v if isfinite(v) else None for v in values.tolist()]
    return np.array(cells, object)[places].tolist()
