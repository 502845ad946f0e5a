"""What scoring one entry with one seed yields."""

import gzip
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arena.contracts import Indices
from arena.formats.files.tables import csv_text
from arena.runner.steps.learning import Finding
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.episodes import Tallies
from arena.tasks.scoring.matching import Verdicts
from arena.tasks.scoring.metrics import NO_BEAT, SHUT_DOWN, Figures, RecordCounts
from arena.tasks.scoring.probabilities import ClassCurves, judge_probabilities

MISTAKES_SHOWN = 3
PROBABILITY_DECIMALS = 8


@dataclass(frozen=True)
class Mistake:
    """One example of a kind of error that was made `count` times."""

    record: str
    sample: int
    reference: str
    predicted: str
    count: int


@dataclass(frozen=True)
class Assessment:
    """`predictions` are CSV rows under `columns`; `figures` are metrics that do not add up."""

    counts: RecordCounts
    columns: Sequence[str]
    predictions: bytes
    mistakes: Sequence[Mistake] = ()
    figures: Figures = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)  # of each fold
    curves: list[ClassCurves] = field(default_factory=list)
    runs: dict[str, Tallies] = field(default_factory=dict)


def assess_classes(
    scorer: ClassScorer, verdicts: Mapping[str, Verdicts], seed: int, findings: list[Finding]
) -> Assessment:
    counts: RecordCounts = {}
    rows: list[tuple[Any, ...]] = []
    for record, each in verdicts.items():
        cells = _cells(each)
        counts[record] = {scorer.cell(*cell): len(samples) for cell, samples in cells.items()}
        shown = {c: "" if c in (NO_BEAT, SHUT_DOWN) else c for cell in cells for c in cell}
        columns = (each.samples.tolist(), each.reference.tolist(), each.predicted.tolist())
        rows += [(record, at, shown[a], shown[b], seed) for at, a, b in zip(*columns, strict=True)]
    header = ("record", "sample", "reference", "predicted", "seed")
    given = [each.probabilities for each in verdicts.values() if each.probabilities is not None]
    if len(given) < len(verdicts):
        return Assessment(counts, header, packed(rows), typical_mistakes(verdicts), {}, findings)
    # Scored as they are stored, so that the file gives the same figures.
    written = np.round(np.vstack(given), PROBABILITY_DECIMALS)
    reference = np.concatenate([each.reference for each in verdicts.values()])
    figures, curves = judge_probabilities(scorer.classes, reference, written)
    rows = [(*row, *more) for row, more in zip(rows, written.tolist(), strict=True)]
    wider = (*header, *(f"p_{name}" for name in scorer.classes))
    return Assessment(
        counts, wider, packed(rows), typical_mistakes(verdicts), figures, findings, curves
    )


def typical_mistakes(verdicts: Mapping[str, Verdicts]) -> list[Mistake]:
    """For each of the commonest errors, the middle one of the record that has most."""
    errors: dict[tuple[str, str], dict[str, Indices]] = {}
    for record, each in verdicts.items():
        for cell, samples in _cells(each).items():
            if cell[0] != cell[1]:
                errors.setdefault(cell, {})[record] = samples
    mistakes = []
    for cell, by_record in errors.items():
        record, samples = max(by_record.items(), key=lambda item: len(item[1]))
        count = sum(map(len, by_record.values()))
        mistakes.append(Mistake(record, int(samples[len(samples) // 2]), *cell, count))
    return sorted(mistakes, key=lambda mistake: -mistake.count)[:MISTAKES_SHOWN]


def predictions_of(by_seed: Mapping[int, Assessment]) -> bytes:
    """The whole file. Where there are several seeds, every row says which it is of."""
    columns, parts = next(iter(by_seed.values())).columns, [a.predictions for a in by_seed.values()]
    if parts[1:] and "seed" not in columns:
        columns = [*columns, "seed"]
        parts = [
            _compressed(gzip.decompress(part).replace(b"\n", b",%d\n" % seed))
            for seed, part in zip(by_seed, parts, strict=True)
        ]
    return packed([columns]) + b"".join(parts)


def packed(rows: Iterable[Sequence[Any]]) -> bytes:
    """Gzipped CSV. Such pieces joined end to end are one gzip file."""
    return _compressed(csv_text(rows).encode())


def _compressed(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=3, mtime=0)


def _cells(verdicts: Verdicts) -> dict[tuple[str, str], Indices]:
    if len(verdicts.samples) == 1:  # as in most records of a large database
        return {(verdicts.reference.item(), verdicts.predicted.item()): verdicts.samples}
    cells = {}
    for reference in np.unique(verdicts.reference).tolist():
        in_row = verdicts.reference == reference
        for predicted in np.unique(verdicts.predicted[in_row]).tolist():
            cells[reference, predicted] = verdicts.samples[
                in_row & (verdicts.predicted == predicted)
            ]
    return cells
