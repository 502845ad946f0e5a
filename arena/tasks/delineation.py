"""The task `delineation`: wave boundaries, against the beats that an expert marked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from arena.contracts import Floats, Indices
from arena.data.corpus import Corpus
from arena.data.suite.entries import Choice
from arena.data.suite.model import Suite
from arena.formats.annotations import Annotations
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.steps.delineators import delineate
from arena.tasks.assessment import Assessment, packed
from arena.tasks.scoring.ec57 import window
from arena.tasks.scoring.metrics import Basis, Counts, Figures, Metrics, RecordCounts, Scorer, ratio
from arena.tasks.scoring.wave_marks import SCORED_POINTS, beats_of, beats_without_p, marked_points
from arena.tasks.task import LEARNING_OPTIONS, Method, Schooling, Task
from arena.tasks.wave_training import Course, course_of, fit_job

# No found mark is further off: the window is 150 ms to the nearest sample, at 100 Hz or more.
MISSED_MS = 155.0
UNTRAINED = "Its delineator can learn, and ran untrained: the entry has no `learn_from`."


class DelineationScorer(Scorer):
    def metrics(self, counts: Counts) -> Metrics:
        metrics: Metrics = {}
        for point in SCORED_POINTS:
            marks, found, total, squares = (
                counts.get(f"{point}_{name}", 0) for name in ("marks", "found", "sum", "squares")
            )
            mean = ratio(total, found)
            variance = ratio(np.maximum(squares - total * mean, 0), np.maximum(found - 1, 0))
            metrics[f"{point}_se"] = ratio(found, marks)
            metrics |= {f"{point}_mean_ms": mean, f"{point}_sd_ms": np.sqrt(variance)}
            mean, sd = _strict(marks, found, total, squares)
            metrics |= {f"{point}_strict_mean_ms": mean, f"{point}_strict_sd_ms": sd}
        absent = counts.get("p_absent", 0)
        return metrics | {"p_sp": ratio(absent - counts.get("p_false", 0), absent)}

    def charged(self, metrics: Metrics) -> Metrics:
        return metrics | {
            name: np.where(metrics[f"{point}_se"] == 0, MISSED_MS, metrics[name])
            for point in SCORED_POINTS
            for name in (f"{point}_strict_mean_ms", f"{point}_strict_sd_ms")
        }

    def basis(self, rank_by: str, counts: Counts) -> Basis:
        if (metric := _strict_name(rank_by)) is None:
            return Basis(rank_by)
        said = (
            f"Ranked by {metric}, in which a mark that is not found counts as {MISSED_MS:g} ms "
            "off, so that leaving out hard beats gains nothing."
        )
        return Basis(metric, (said,))

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        marks, found = (
            sum(counts.get(f"{point}_{name}", 0) for point in SCORED_POINTS)
            for name in ("marks", "found")
        )
        return marks, found


def _strict(marks: Any, found: Any, total: Any, squares: Any) -> tuple[Any, Any]:
    """The mean's size and the SD, which withholding a mark can never lower.

    For the mean, missed marks lie on the side of the bias. For the SD they lie on the far side of
    its centre c, which minimises the sum of (error - c)² and of (MISSED_MS + |c|)² for each.
    """
    missed = marks - found
    pull = np.maximum(abs(total) - missed * MISSED_MS, 0)
    spread = np.maximum(squares + missed * MISSED_MS**2 - pull * ratio(pull, marks), 0)
    mean = ratio(abs(total) + missed * MISSED_MS, marks)
    sd = np.minimum(np.sqrt(spread / np.maximum(marks - 1, 1)), MISSED_MS)
    return np.where(found > 0, mean, np.nan), np.where(found > 0, sd, np.nan)


def _strict_name(metric: str) -> str | None:
    """`t_end_strict_sd_ms` for itself and for `t_end_sd_ms`; None for what is no timing error."""
    parts = re.fullmatch(r"(.+?)(?:_strict)?_(mean|sd)_ms", metric)
    return f"{parts[1]}_strict_{parts[2]}_ms" if parts else None


class Delineation(Task):
    name = "delineation"
    scorer_type = DelineationScorer
    default_metric = "t_end_strict_sd_ms"
    default_lead = (0,)
    required = ("delineator",)
    meaningless = LEARNING_OPTIONS
    entrants, unit, failure = "delineators", "marks", "missed"
    subjects: ClassVar = (
        SCORED_POINTS
        | {f"{point}_strict": f"{name} strict" for point, name in SCORED_POINTS.items()}
        | {"p": "P"}
    )

    @classmethod
    def columns(cls, rank_by: str, classes: Sequence[str], rows: Sequence[Figures]) -> list[str]:
        usual = [f"{at}_{name}" for at in SCORED_POINTS for name in ("se", "mean_ms", "sd_ms")]
        usual.append("p_sp")
        return [strict, *usual] if (strict := _strict_name(rank_by)) else usual

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        return "Wave boundaries were compared with the annotated marks, within 150 ms."

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        self.read(self.sides.test)
        self._courses: dict[int, Course] = {}  # by the entry's position
        for id, record in self.records.items():
            leads, marked = record.header.lead_names, record.database.dataset.annotator
            if marked in leads and marked != (lead := leads[record.header.lead]):
                raise suite.error(
                    f"{id} would be read on lead {lead} and scored by the marks of lead {marked}. "
                    f"Set `lead: {marked}`, or `annotator: {lead}` in `data`.",
                    "lead",
                )

    def detector(self, own: Choice | None, imposed: bool) -> Choice:
        """Boundaries are marked on some beats only, so the whole sequence has to be detected."""
        return super().detector(own, imposed) or Choice(name="house", parameters={})

    def check(self, method: Method) -> None:
        super().check(method)
        if not method.entry.learn_from:
            return
        if not method.facts["delineator"][0].learns:
            message = f"{method.one('delineator')} has no method fit(), so it cannot `learn_from`."
            raise self.suite.error(message, "entries", method.position, "learn_from")
        self._courses[method.position] = course_of(method, self.suite, self.corpus, self.tested)

    def schooling(self, method: Method) -> Schooling:
        if course := self._courses.get(method.position):
            return course.schooling
        idle = any(facts.learns for facts in method.facts.get("delineator", ()))
        return Schooling(notes=[UNTRAINED] * (idle and not method.entry.learn_from))

    def assessment(self, method: Method, seed: int) -> Job:
        ids, delineator = tuple(self.records), method.one("delineator")
        signals, beats = self.signals(method.entry, testing=True), self.found(method, testing=True)
        course = self._courses.get(method.position)
        delineator = replace(delineator, seed=seed) if course else delineator

        def step(fitted: Job | None) -> PerRecord:
            return for_each(delineate, signals, beats, delineator, fitted, about=f"{delineator} on")

        steps = dict.fromkeys(ids, step(None))
        if course:
            tested = list(self.records.values())
            for train, test in course.schooling.folds:
                job = fit_job(method, delineator, [course.records[id] for id in train], tested)
                steps |= dict.fromkeys(test, step(job))
        rates = self.per_record("rates", lambda id: self.records[id].header.fs)
        points = PerRecord(lambda id: steps[id].at(id))
        columns = [each.of(ids) for each in (self.marks, rates, beats, points)]
        return Job(_score_points, self.names(ids), columns, self.suite.start, about="scoring")


def _score_points(ids: list[str], columns: list[list[Any]], start: float) -> Assessment:
    return score_points(dict(zip(ids, zip(*columns, strict=True), strict=True)), start)


def score_points(
    records: dict[str, tuple[Annotations, float, Indices, dict[str, Floats]]], start: float
) -> Assessment:
    """A mark is found if its beat is, and the point lies within the EC57 window of it."""
    counts: RecordCounts = {}
    rows: list[tuple[Any, ...]] = []
    marks_p_waves = any("p" in marks.symbols for marks, *_ in records.values())
    for id, (marks, fs, beats, points) in records.items():
        counts[id] = {}
        for point, table in marked_points(marks).items():
            beat, sample = table[table[:, 0] >= start * fs].T
            placed = _placed(points.get(point), beats_of(beat, beats, fs))
            errors_ms = (placed - sample)[np.abs(placed - sample) <= window(fs)] * 1000 / fs
            counts[id] |= {
                f"{point}_marks": len(sample),
                f"{point}_found": len(errors_ms),
                f"{point}_sum": float(errors_ms.sum()),
                f"{point}_squares": float((errors_ms**2).sum()),
            }
            shown = [round(float(at), 1) if np.isfinite(at) else "" for at in placed]
            rows += [(id, point, *pair) for pair in zip(shown, sample, strict=True)]
        p_points = [points[point] for point in ("p_on", "p_off") if point in points]
        if p_points and marks_p_waves:
            bare = beats_without_p(marks)
            bare = beats_of(bare[bare >= start * fs], beats, fs)
            given = np.isfinite([_placed(each, bare) for each in p_points]).any(axis=0)
            counts[id] |= {"p_absent": len(bare), "p_false": int(given.sum())}
    return Assessment(counts, ("record", "point", "sample", "reference_sample"), packed(rows))


def _placed(positions: Floats | None, rows: Indices) -> Floats:
    """Row -1, which is a beat that was not detected, has no point."""
    return np.full(len(rows), np.nan) if positions is None else np.r_[positions, np.nan][rows]
