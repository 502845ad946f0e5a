"""The task `detection`: finding the QRS complexes, scored by EC57."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.contracts import Floats
from arena.data.corpus import Corpus
from arena.data.suite.model import Suite
from arena.tasks.scoring import scorer
from arena.tasks.scoring.ec57 import CITATION, UNPAIRED
from arena.tasks.scoring.matching import match_detections, typical_mistakes
from arena.tasks.scoring.metric import MILLISECONDS, TIMES, Counts, Metric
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
from arena.tasks.scoring.scorer import Confusion, Figures, RecordCounts, Scorer, detection_rates
from arena.tasks.task import MarkedRecords, Task


class DetectionScorer(Scorer):
    def define(self) -> Iterator[Metric]:
        yield from detection_rates(lambda weighted: _hits_misses_false(weighted.counts))
        yield Metric("timing_median_ms", "timing median", None, MILLISECONDS, "lowest")
        yield Metric("timing_mean_ms", "timing mean", None, MILLISECONDS, "zero")
        yield Metric("timing_sd_ms", "timing SD", None, MILLISECONDS, "lowest")
        yield Metric("times_real_time", "× real time", None, TIMES)

    def columns(self, ranked_by: Metric, rows: Sequence[Figures]) -> list[str]:
        return ["qrs_f1", "qrs_se", "qrs_ppv", "timing_median_ms", "times_real_time"]

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        return sum(_hits_misses_false(counts)), counts.get("tp", 0)

    def confusion(self, counts: Counts) -> Confusion:
        (tp, fn, fp), names = _hits_misses_false(counts), ["beat", scorer.NO_BEAT]
        return Confusion(names, names, np.array([[tp, fn], [fp, 0]], int))


def _hits_misses_false(counts: Counts) -> list[Any]:
    return [counts.get(name, 0) for name in ("tp", "fn", "fp")]


class Detection(Task):
    name = "detection"
    predicts = "beats"
    scorer_type = DetectionScorer
    default_metric = "qrs_f1"
    default_lead = (0,)
    entrants = "detectors"
    standard = CITATION

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        return f"Detections were paired with annotated beats within 150 ms, as in EC57{cited}."

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        self.read_annotated(self.sides.test)

    def reference(self) -> "DetectionReference":
        return DetectionReference(self.marked_records(), self.suite.start)

    def speed(self, seconds: Mapping[str, float]) -> Figures:
        recorded = sum(each.header.length / each.header.fs for each in self.records.values())
        spent = seconds.get("detect")
        return {"times_real_time": recorded / spent if spent and recorded else None}


@dataclass(frozen=True)
class DetectionReference(Reference):
    records: MarkedRecords
    start: float

    def assess(self, answers: Mapping[str, Answers], seed: int, detected: bool) -> Assessment:
        counts: RecordCounts = {}
        rows: list[tuple[Any, ...]] = []
        errors_ms, verdicts, extra = [], {}, []
        for id, (marks, header) in self.records.items():
            match = match_detections(marks, header, self.start, answers[id].samples, None)
            true, test, paired = match.pairing.reference, match.pairing.test, match.pairing.paired
            counts[id] = {
                "tp": int(paired.sum()),
                "fn": int((test == UNPAIRED).sum()),
                "fp": int((true == UNPAIRED).sum()),
            }
            late = match.detections[test[paired]] - match.annotated[true[paired]]
            errors_ms.append(late * 1000 / header.fs)
            found, marked = [*match.detections.tolist(), ""], [*match.annotated.tolist(), ""]
            events = zip(test.tolist(), true.tolist(), strict=True)
            rows += [(id, found[t], marked[r]) for t, r in events]
            extra += [(id, found[at]) for at in match.unscored]
            verdicts[id] = match.verdicts(np.full(len(marked), "beat"), np.full(len(found), "beat"))
        sheets = {
            PREDICTIONS: Sheet.of(("record", "sample", "reference_sample"), rows),
            EXTRA: Sheet.of(("record", "sample"), extra),
        }
        timing = _timing(np.concatenate(errors_ms))
        return Assessment(counts, sheets, typical_mistakes(verdicts), timing)

    def answers_in(self, rows: list[Row], extra: list[Row]) -> Answers:
        return Answers(np.sort(samples_in(row for row in rows + extra if row["sample"])))


def _timing(errors_ms: Floats) -> Figures:
    """The median of the absolute error; the mean and SD of detected minus annotated."""
    enough = len(errors_ms) > 1
    return {
        "timing_median_ms": float(np.median(np.abs(errors_ms))) if enough else None,
        "timing_mean_ms": float(errors_ms.mean()) if enough else None,
        "timing_sd_ms": float(errors_ms.std(ddof=1)) if enough else None,
    }
