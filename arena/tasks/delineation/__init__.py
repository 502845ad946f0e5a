"""The task `delineation`: wave boundaries, against the beats that an expert marked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.contracts import Floats, Indices
from arena.data.corpus import Corpus
from arena.data.suite.model import Suite
from arena.tasks.delineation.marks import SCORED_POINTS, beats_of, beats_without_p, marked_points
from arena.tasks.delineation.metrics import DelineationScorer
from arena.tasks.scoring.ec57 import window
from arena.tasks.scoring.predictions import (
    EXTRA,
    PREDICTIONS,
    Answers,
    Assessment,
    Reference,
    Row,
    Sheet,
    samples_in,
)
from arena.tasks.scoring.scorer import RecordCounts
from arena.tasks.task import MarkedRecords, Task

P_POINTS = ("p_on", "p_off")


class Delineation(Task):
    name = "delineation"
    predicts = "waves"
    scorer_type = DelineationScorer
    default_metric = "t_end_strict_sd_ms"
    default_lead = (0,)
    entrants, unit, failure = "delineators", "marks", "missed"

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        return "Wave boundaries were compared with the annotated marks, within 150 ms."

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        self.read_annotated(self.sides.test)
        for id, record in self.records.items():
            leads, marked = record.header.lead_names, record.database.dataset.annotator
            if marked in leads and marked != (lead := leads[record.header.lead]):
                raise suite.error(
                    f"{id} would be read on lead {lead} and scored by the marks of lead {marked}. "
                    f"Set `lead: {marked}`, or `annotator: {lead}` in `data`.",
                    "lead",
                )

    def reference(self) -> "WaveReference":
        return WaveReference(self.marked_records(), self.suite.start)


@dataclass(frozen=True)
class WaveReference(Reference):
    """A mark is found if its beat is, and the point lies within the EC57 window of it."""

    records: MarkedRecords
    start: float

    def assess(self, answers: Mapping[str, Answers], seed: int, detected: bool) -> Assessment:
        counts: RecordCounts = {id: {} for id in self.records}
        rows: list[tuple[Any, ...]] = []
        extra: list[tuple[Any, ...]] = []
        answers = {id: self._of_marked_beats(id, answers[id]) for id in self.records}
        for id, (marks, header) in self.records.items():
            fs, beats, points = header.fs, answers[id].samples, answers[id].points
            for point, table in marked_points(marks).items():
                beat, sample = table[table[:, 0] >= self.start * fs].T
                placed = _placed(points[point], beats_of(beat, beats, fs))
                errors_ms = (placed - sample)[np.abs(placed - sample) <= window(fs)] * 1000 / fs
                counts[id] |= {
                    f"{point}_marks": len(sample),
                    f"{point}_found": len(errors_ms),
                    f"{point}_sum": float(errors_ms.sum()),
                    f"{point}_squares": float((errors_ms**2).sum()),
                }
                rows += [(id, point, *pair) for pair in zip(_cells(placed), sample, strict=True)]
            extra += [(id, *row) for row in zip(beats, *map(_cells, points.values()), strict=True)]
        gives_p = any(np.isfinite(a.points[at]).any() for a in answers.values() for at in P_POINTS)
        if gives_p and any("p" in marks.symbols for marks, _ in self.records.values()):
            for id in self.records:
                counts[id] |= self._false_p_waves(id, answers[id])
        sheets = {
            PREDICTIONS: Sheet.of(("record", "point", "sample", "reference_sample"), rows),
            EXTRA: Sheet.of(("record", "beat", *SCORED_POINTS), extra),
        }
        return Assessment(counts, sheets)

    def answers_in(self, rows: list[Row], extra: list[Row]) -> Answers:
        points = {at: np.array([float(row[at] or "nan") for row in extra]) for at in SCORED_POINTS}
        return Answers(samples_in(extra, "beat"), points=points)

    def _of_marked_beats(self, id: str, answers: Answers) -> Answers:
        """Most beats are unmarked, and their points are neither scored nor stored."""
        marks, header = self.records[id]
        rows = np.setdiff1d(beats_of(marks.beats, answers.samples, header.fs), -1)
        none = np.full(len(answers.samples), np.nan)
        points = {point: answers.points.get(point, none)[rows] for point in SCORED_POINTS}
        return Answers(answers.samples[rows], points=points)

    def _false_p_waves(self, id: str, answers: Answers) -> dict[str, int]:
        marks, header = self.records[id]
        bare = beats_without_p(marks)
        rows = beats_of(bare[bare >= self.start * header.fs], answers.samples, header.fs)
        given = np.isfinite([_placed(answers.points[at], rows) for at in P_POINTS]).any(axis=0)
        return {"p_absent": len(rows), "p_false": int(given.sum())}


def _placed(positions: Floats, rows: Indices) -> Floats:
    """Row -1, which is a beat that was not detected, has no point."""
    return np.r_[positions, np.nan][rows]


def _cells(positions: Floats) -> list[float | str]:
    return [at if np.isfinite(at) else "" for at in positions.tolist()]
