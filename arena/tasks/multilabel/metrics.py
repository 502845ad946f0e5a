"""Metrics of several labels a record. Each label is scored against its absence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from arena.contracts import Floats
from arena.data.classes import metric_prefix
from arena.tasks.scoring.class_metrics import charging_silence
from arena.tasks.scoring.metric import INDEX, Cases, Counts, Metric, Weighted
from arena.tasks.scoring.probabilities import probability_metrics
from arena.tasks.scoring.scorer import Figures, Scorer, defined_mean, rates

BETWEEN_LABELS = ";"
COUNTS = ("found", "missed", "false")  # of a record's labels
USUAL_THRESHOLD = 0.5


class LabelScorer(Scorer):
    has_one_class_each = False

    def define(self) -> Iterator[Metric]:
        yield from probability_metrics(self.classes, "labels")
        for at, name in enumerate(self.classes):
            own: dict[str, Any] = {"of_cases": True, "classes": (name,)}
            se, ppv, f1 = rates(metric_prefix(name), name, partial(_outcomes, at), **own)
            yield from (se, charging_silence(ppv), f1)
        words = "the mean of the labels’ F1 scores"
        yield Metric(
            *("macro_f1", "macro_f1", self._macro_f1, INDEX),
            of_cases=True,
            classes=self.classes,
            words=words,
        )
        f1 = rates("micro", "micro", lambda each: list(map(each.count, COUNTS)), unit=INDEX)[2]
        yield replace(f1, heading="micro_f1", words="the F1 score of all labels together")

    def columns(self, ranked_by: Metric, rows: Sequence[Figures]) -> list[str]:
        return ["macro_auroc", "macro_ap", "macro_f1", "micro_f1"]

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        return sum(counts.get(key, 0) for key in COUNTS), counts.get("found", 0)

    def tallied(self, cases: Cases) -> tuple[Counts, Cases]:
        truth, probabilities = cases.truth.astype(bool), cases.probabilities
        said = probabilities >= best_thresholds(truth, probabilities)
        cases = cases._replace(truth=truth, decisions=said)
        tallies = (np.bincount(cases.owner, each.sum(axis=1)) for each in outcomes_of(cases))
        return dict(zip(COUNTS, tallies, strict=True)), cases

    def matrix(self, by_record: Sequence[Sequence[str]]) -> np.ndarray:
        """A row for each record, and a column for each label."""
        column = {name: at for at, name in enumerate(self.classes)}
        found = np.zeros((len(by_record), len(column)), bool)
        for row, names in zip(found, by_record, strict=True):
            row[[column[name] for name in names]] = True
        return found

    def names_in(self, cell: str) -> list[str]:
        """Of a file of predictions, which writes a cell so that no spreadsheet runs it."""
        names = list(filter(None, cell.split(BETWEEN_LABELS)))
        if names and names[0] not in self.classes:
            names[0] = names[0].removeprefix("'")
        return names

    def in_rows(self, rows: Any) -> tuple[np.ndarray, np.ndarray]:
        true, said = (list(map(self.names_in, rows[key])) for key in ("reference", "predicted"))
        return self.matrix(true), self.matrix(said)

    def _macro_f1(self, weighted: Weighted) -> Any:
        """Over the same labels as the mean of their AUROC."""
        scores = []
        for key in map(metric_prefix, self.classes):
            is_scored = np.isfinite(weighted[f"{key}_auroc"])
            scores.append(np.where(is_scored, weighted[f"{key}_f1"], np.nan))
        return defined_mean(scores)


def outcomes_of(cases: Cases) -> list[np.ndarray]:
    """Which labels of which cases were found, were missed, and are false."""
    assert cases.decisions is not None
    truth, said = cases.truth, cases.decisions
    return [truth & said, truth & ~said, ~truth & said]


def _outcomes(column: int, weighted: Weighted) -> list[Any]:
    return [each[column] for each in weighted.once(_of_every_label)]


def _of_every_label(weighted: Weighted) -> list[Any]:
    assert weighted.cases
    (owners, owner, truth, *_), outcomes = weighted.cases, []
    for cells in outcomes_of(weighted.cases):
        rows, labels = np.nonzero(cells)
        shape = truth.shape[1], len(owners)
        by_patient = csr_array((np.ones(len(rows)), (labels, owner[rows])), shape=shape)
        outcomes.append(weighted.weigh(by_patient))
    return outcomes


def best_thresholds(truth: np.ndarray, probabilities: Floats) -> Floats:
    """For each label, the least probability to give it at, which has the best F1 on these rows."""
    thresholds = np.full(truth.shape[1], USUAL_THRESHOLD)
    for at in np.flatnonzero(truth.any(axis=0)):
        order = np.argsort(-probabilities[:, at], kind="stable")
        said = probabilities[order, at]
        last = np.flatnonzero(np.diff(said, append=-1))  # of each distinct probability
        hits = np.cumsum(truth[order, at], dtype=float)[last]
        thresholds[at] = said[last[np.argmax(hits / (last + 1 + hits[-1]))]]
    return thresholds
