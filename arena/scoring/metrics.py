"""Metrics from counts.

Every task keeps counts that add up over records. A count may be an array, one value per
resample, and the metrics then come as arrays too. An undefined rate is NaN.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Counts = Mapping[str, Any]
Metrics = dict[str, Any]

AAMI_CLASSES = ("N", "S", "V", "F", "Q")
# In place of a class: no beat on this side, and no beat while this side was shut down.
NO_BEAT, SHUT_DOWN = "(none)", "(shutdown)"
SCORED_POINTS = ("qrs_on", "qrs_off", "t_peak", "t_end")

_EC57_LETTERS = {NO_BEAT: "O", SHUT_DOWN: "X"}
# EC57 does not hold it against a method to give these classes to these beats.
_EC57_NOT_FALSE = {"V": ("F", "Q"), "S": ("Q",)}


@dataclass(frozen=True)
class Scorer:
    """Turns one task's counts into its metrics. `thin` classes have too few patients to judge."""

    task: str
    classes: tuple[str, ...] = ()
    thin: tuple[str, ...] = ()

    @property
    def is_aami(self) -> bool:
        return self.task == "beats" and set(self.classes) <= set(AAMI_CLASSES)

    def cell(self, reference: str, predicted: str) -> str:
        """A confusion key: `Nv` for AAMI beat classes, `normal>apnea` for any others."""
        if not self.is_aami:
            return f"{reference}>{predicted}"
        row, column = (_EC57_LETTERS.get(name, name) for name in (reference, predicted))
        return row + column.lower()

    def metrics(self, counts: Counts) -> Metrics:
        if self.task == "detection":
            return _rates("qrs", *(counts.get(name, 0) for name in ("tp", "fn", "fp")))
        if self.task == "delineation":
            return _delineation_metrics(counts)
        return self._class_metrics(counts)

    def matrix(self, counts: Counts) -> np.ndarray:
        """Reference by predicted: the classes, then `NO_BEAT` and `SHUT_DOWN`."""
        names = (*self.classes, NO_BEAT, SHUT_DOWN)
        cells = [counts.get(self.cell(row, column), 0) for row in names for column in names]
        stacked = np.array(np.broadcast_arrays(*cells), dtype=float)
        return stacked.reshape(len(names), len(names), *stacked.shape[1:])

    def _class_metrics(self, counts: Counts) -> Metrics:
        matrix, n = self.matrix(counts), len(self.classes)
        actual, called, total = matrix.sum(axis=1), matrix.sum(axis=0), matrix.sum(axis=(0, 1))
        metrics: Metrics = {}
        judged_f1 = {}
        for index, name in enumerate(self.classes):
            key, hits = metric_prefix(name), matrix[index, index]
            excused = _EC57_NOT_FALSE.get(name, ()) if self.is_aami else ()
            false = called[index] - hits
            false = false - sum(matrix[row, index] for row in self._positions(excused))
            metrics |= _rates(key, hits, actual[index] - hits, false)
            others = [column for column in range(n) if column != index]
            rejected = np.delete(matrix, index, axis=0)[:, others].sum(axis=(0, 1))
            metrics[f"{key}_sp"] = ratio(rejected, rejected + false)
            # The reference alone decides which classes are averaged: the same for every entry.
            judged_f1[name] = np.where(actual[index] > 0, metrics[f"{key}_f1"], np.nan)
        accuracy = ratio(np.trace(matrix[:n, :n]), total)
        chance = ratio((actual[:n] * called[:n]).sum(axis=0), total**2)
        metrics["macro_f1"] = defined_mean(judged_f1.values())
        if self.thin:
            metrics["macro_f1_judged"] = defined_mean(
                np.where(name in self.thin, np.nan, f1) for name, f1 in judged_f1.items()
            )
        metrics["balanced_accuracy"] = defined_mean(
            metrics[f"{metric_prefix(name)}_se"] for name in self.classes
        )
        metrics["accuracy"] = accuracy
        metrics["kappa"] = ratio(accuracy - chance, 1 - chance)
        if self.task == "beats":
            found = matrix[:n, :n].sum(axis=(0, 1))
            missed, invented = matrix[:n, n:].sum(axis=(0, 1)), matrix[n:, :n].sum(axis=(0, 1))
            metrics |= _rates("qrs", found, missed, invented)
        if self.is_aami and {"S", "V"} <= set(self.classes):
            metrics["f1_sv"] = (metrics["s_f1"] + metrics["v_f1"]) / 2
            metrics["v_fpr"] = 1 - metrics["v_sp"]
            j = sum(metrics[key] for key in ("s_se", "s_ppv", "v_se", "v_ppv"))
            metrics["jk"] = metrics["kappa"] / 2 + j / 8
        return metrics

    def _positions(self, names: Sequence[str]) -> list[int]:
        return [self.classes.index(name) for name in names if name in self.classes]


def metric_prefix(class_name: str) -> str:
    """How a class appears in metric names: `Heart failure` gives `heart_failure_se`."""
    return re.sub(r"\W+", "_", class_name.lower()).strip("_")


def lower_is_better(metric: str) -> bool:
    return metric.endswith(("_ms", "_fpr"))


def ratio(numerator: Any, denominator: Any) -> Any:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(denominator != 0, np.true_divide(numerator, denominator), np.nan)


def defined_mean(values: Iterable[Any]) -> Any:
    """The mean of those values that are defined."""
    stacked = np.array(list(values), dtype=float)
    return ratio(np.nansum(stacked, axis=0), np.isfinite(stacked).sum(axis=0))


def add_up(counts: Iterable[Counts]) -> dict[str, Any]:
    total: dict[str, Any] = {}
    for each in counts:
        for key, value in each.items():
            total[key] = total.get(key, 0) + value
    return total


def as_json(metrics: Metrics) -> dict[str, float | None]:
    return {key: float(value) if np.isfinite(value) else None for key, value in metrics.items()}


def _rates(prefix: str, tp: Any, fn: Any, fp: Any) -> Metrics:
    return {
        f"{prefix}_se": ratio(tp, tp + fn),
        f"{prefix}_ppv": ratio(tp, tp + fp),
        f"{prefix}_f1": ratio(2 * tp, 2 * tp + fn + fp),
    }


def _delineation_metrics(counts: Counts) -> Metrics:
    metrics: Metrics = {}
    for point in SCORED_POINTS:
        marks, found, total, squares = (
            counts.get(f"{point}_{name}", 0) for name in ("marks", "found", "sum", "squares")
        )
        mean = ratio(total, found)
        metrics[f"{point}_se"] = ratio(found, marks)
        metrics[f"{point}_mean_ms"] = mean
        metrics[f"{point}_sd_ms"] = np.sqrt(ratio(np.maximum(squares - total * mean, 0), found - 1))
    return metrics
