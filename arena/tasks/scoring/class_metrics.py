"""Metrics from a confusion matrix of any classes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.data.classes import metric_prefix
from arena.errors import listed
from arena.formats.files.tables import as_cell
from arena.tasks.scoring.metric import INDEX, Cases, Counts, Metric, Weighted
from arena.tasks.scoring.probabilities import probability_metrics
from arena.tasks.scoring.scorer import (
    NO_BEAT,
    SHUT_DOWN,
    Basis,
    Confusion,
    Figures,
    Scorer,
    defined_mean,
    rates,
    ratio,
)

CHALLENGE_CLASSES = ("normal", "af", "other")  # those that the 2017 Challenge averages


class ClassScorer(Scorer):
    def cell(self, reference: str, predicted: str) -> str:
        """A confusion key, such as `normal>apnea`."""
        return f"{reference}>{predicted}"

    def matrix(self, counts: Counts) -> np.ndarray:
        """Reference by predicted: the classes, then `NO_BEAT` and `SHUT_DOWN`."""
        names = (*self.classes, NO_BEAT, SHUT_DOWN)
        cells = [counts.get(self.cell(row, column), 0) for row in names for column in names]
        stacked = np.array(np.broadcast_arrays(*cells), dtype=float)
        return stacked.reshape(len(names), len(names), *stacked.shape[1:])

    def weighted_matrix(self, weighted: Weighted) -> np.ndarray:
        return self.matrix(weighted.counts)

    def define(self) -> Iterator[Metric]:
        for name in self.classes:
            yield from self.of_class(name)
        yield _mean_f1("macro_f1", self.classes, "the mean of the classes’ F1 scores")
        if self.thin:
            judged = tuple(name for name in self.classes if name not in self.thin)
            words = "the mean F1 score of the classes with enough patients"
            legend = "macro_f1 judged leaves out the classes with too few patients."
            mean = _mean_f1("macro_f1_judged", judged, words)
            yield replace(mean, heading="macro_f1 judged", legend=legend)
        by_prefix = {metric_prefix(name): name for name in self.classes}
        if by_prefix.keys() >= {*CHALLENGE_CLASSES}:
            words = "the mean of the F1 scores of normal rhythm, AF and other rhythms"
            three = tuple(by_prefix[key] for key in CHALLENGE_CLASSES)
            yield _mean_f1("challenge_f1", three, words, lambda each: np.mean(each, axis=0))
        yield Metric(
            "balanced_accuracy",
            "balanced_accuracy",
            lambda weighted: defined_mean(weighted[f"{key}_se"] for key in by_prefix),
            classes=self.classes,
            words="the mean of the classes’ sensitivities",
        )
        yield Metric("accuracy", "Acc", self._accuracy, words="accuracy")
        yield Metric("kappa", "kappa", self._kappa, INDEX, range=(-1, 1), words="Cohen’s kappa")
        yield from probability_metrics(self.classes)

    def of_class(self, name: str) -> Iterator[Metric]:
        key, at = metric_prefix(name), self.classes.index(name)
        others = [column for column in range(len(self.classes)) if column != at]

        def outcomes(weighted: Weighted) -> tuple[Any, Any, Any, Any]:
            matrix = weighted.once(self.weighted_matrix)
            hits, called = matrix[at, at], np.delete(matrix[:, at], self.excused(name), axis=0)
            rejected = np.delete(matrix, at, axis=0)[:, others].sum(axis=(0, 1))
            return hits, matrix[at].sum(axis=0) - hits, called.sum(axis=0) - hits, rejected

        def specificity(weighted: Weighted) -> Any:
            _, _, false, rejected = weighted.once(outcomes)
            return ratio(rejected, rejected + false)

        se, ppv, f1 = rates(key, name, outcomes, classes=(name,))
        sp = Metric(f"{key}_sp", f"{name} Sp", specificity, classes=(name,))
        yield from (se, charging_silence(ppv), f1, charging_silence(sp))

    def excused(self, name: str) -> list[int]:
        """The true classes that it is no fault to call `name`."""
        return []

    def columns(self, ranked_by: Metric, rows: Sequence[Figures]) -> list[str]:
        keys = map(metric_prefix, self.classes)
        of_classes = [f"{key}_{rate}" for key in keys for rate in ("se", "ppv")]
        return ["macro_f1_judged", *of_classes, "accuracy"]

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        matrix, n = self.matrix(counts), len(self.classes)
        return matrix.sum(axis=(0, 1)), np.trace(matrix[:n, :n])

    def confusion(self, counts: Counts) -> Confusion:
        """Without the rows and columns for missed and false beats where there are none."""
        matrix = self.matrix(counts).astype(int)
        names = np.array([*self.classes, NO_BEAT, SHUT_DOWN])
        is_class = np.arange(len(names)) < len(self.classes)
        rows, columns = is_class | matrix.any(axis=1), is_class | matrix.any(axis=0)
        return Confusion(names[rows].tolist(), names[columns].tolist(), matrix[rows][:, columns])

    def in_rows(self, rows: Any) -> tuple[np.ndarray, None]:
        return np.transpose([rows["reference"] == as_cell(name) for name in self.classes]), None

    def tallied(self, cases: Cases) -> tuple[Counts, Cases]:
        names, (owners, owner, codes, probabilities, _) = self.classes, cases
        cells = np.zeros((len(names), len(names), len(owners)))
        np.add.at(cells, (codes, probabilities.argmax(axis=1), owner), 1)
        counts = {
            self.cell(names[a], names[b]): cells[a, b] for a, b in np.ndindex(cells.shape[:2])
        }
        return counts, cases._replace(truth=np.eye(len(names), dtype=bool)[codes])

    def supplied(self, counts: Counts) -> dict[str, Any]:
        return dict(zip(self.classes, self.matrix(counts).sum(axis=1), strict=False))

    def basis(self, asked: Metric, counts: Counts) -> Basis:
        supplied = self.supplied(counts)
        absent = [name for name in asked.classes if not supplied[name]]
        present = [name for name in asked.classes if supplied[name]]
        perfect = {self.cell(name, name): count for name, count in supplied.items()}
        weighted = Weighted(self.metrics, perfect, is_test_set=True)
        lacks = f"The test set has no {listed(absent)}"
        if not present if asked.of_cases else np.isnan(weighted[asked.name]):
            why = f"{lacks}, so " if absent else ""
            said = f"{why}{asked.name} is undefined: ranked by macro_f1 of the classes present."
            return Basis(self.metrics["macro_f1"], said)
        if absent and present:
            return Basis(asked, f"{lacks}: {asked.name} rests on {listed(present)} alone.")
        return super().basis(asked, counts)

    def _accuracy(self, weighted: Weighted) -> Any:
        matrix, n = weighted.once(self.weighted_matrix), len(self.classes)
        return ratio(np.trace(matrix[:n, :n]), matrix.sum(axis=(0, 1)))

    def _kappa(self, weighted: Weighted) -> Any:
        matrix, n = weighted.once(self.weighted_matrix), len(self.classes)
        agreeing = (matrix.sum(axis=1) * matrix.sum(axis=0))[:n].sum(axis=0)
        expected = ratio(agreeing, matrix.sum(axis=(0, 1)) ** 2)
        return ratio(weighted["accuracy"] - expected, 1 - expected)


def charging_silence(metric: Metric) -> Metric:
    """A rate of one class, which is ranked as the worst for an entry that never gives the class."""
    key, worst = metric_prefix(metric.classes[0]), 0.0 if metric.best == "highest" else 1.0

    def charged(weighted: Weighted) -> Any:
        never_given = np.isfinite(weighted[f"{key}_se"]) & np.isnan(weighted[f"{key}_ppv"])
        return np.where(never_given, worst, weighted[metric.name])

    remark = (
        f"{metric.name} favours an entry that seldom gives the class, so read it with the Se. "
        "One that never gives it is ranked as the worst."
    )
    return replace(metric, charged=charged, remark=remark)


def _mean_f1(
    name: str, classes: tuple[str, ...], words: str, mean: Callable[[Any], Any] = defined_mean
) -> Metric:
    """The reference alone decides which classes are averaged: the same for every entry."""

    def value(weighted: Weighted) -> Any:
        scores = [(weighted[f"{key}_se"], weighted[f"{key}_f1"]) for key in keys]
        return mean([np.where(np.isnan(se), np.nan, f1) for se, f1 in scores])

    keys = list(map(metric_prefix, classes))
    return Metric(name, name, value, INDEX, classes=classes, words=words)
