"""The metrics of beats, beyond those of any classes: EC57's, and each patient's burden."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.data.classes import metric_prefix
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.metrics import (
    NO_BEAT,
    SHUT_DOWN,
    Counts,
    Metrics,
    defined_mean,
    rates,
    ratio,
)

AAMI_CLASSES = ("N", "S", "V", "F", "Q")
_EC57_LETTERS = {NO_BEAT: "O", SHUT_DOWN: "X"}
# EC57 does not hold it against a method to give these classes to these beats.
_EC57_NOT_FALSE = {"V": ("F", "Q"), "S": ("Q",)}


class BeatScorer(ClassScorer):
    @property
    def is_aami(self) -> bool:
        return set(self.classes) <= set(AAMI_CLASSES)

    def cell(self, reference: str, predicted: str) -> str:
        """For AAMI classes EC57's key, such as `Nv`."""
        if not self.is_aami:
            return super().cell(reference, predicted)
        row, column = (_EC57_LETTERS.get(name, name) for name in (reference, predicted))
        return row + column.lower()

    def metrics(self, counts: Counts) -> Metrics:
        metrics, matrix, n = super().metrics(counts), self.matrix(counts), len(self.classes)
        missed, invented = matrix[:n, n:].sum(axis=(0, 1)), matrix[n:, :n].sum(axis=(0, 1))
        metrics |= rates("qrs", matrix[:n, :n].sum(axis=(0, 1)), missed, invented)
        if self.is_aami and {"S", "V"} <= set(self.classes):
            metrics["f1_sv"] = (metrics["s_f1"] + metrics["v_f1"]) / 2
            metrics["v_fpr"] = 1 - metrics["v_sp"]
            j = sum(metrics[key] for key in ("s_se", "s_ppv", "v_se", "v_ppv"))
            metrics["jk"] = metrics["kappa"] / 2 + j / 8
        for key in map(metric_prefix, self.ectopic):
            gaps, patients = (counts.get(f"{key}_burden_{each}", 0) for each in ("gap", "patients"))
            metrics[f"{key}_burden_error"] = ratio(gaps, patients)
        return metrics | self._lenient(matrix)

    def _lenient(self, matrix: np.ndarray) -> Metrics:
        """Benali and Chikh's rates, which leave out a beat given the wrong abnormal class."""
        if "normal" not in self.classes or len(self.classes) < 3:
            return {}
        normal, n = self.classes.index("normal"), len(self.classes)
        metrics: Metrics = {}
        for index, name in enumerate(self.classes):
            row = matrix[index]
            if index != normal:
                counted = row[index] + row[normal] + row[n:].sum(axis=0)
                metrics[f"{metric_prefix(name)}_lenient_se"] = ratio(row[index], counted)
        normal_se = ratio(matrix[normal, normal], matrix[normal].sum(axis=0))
        return metrics | {"lenient_balanced_accuracy": defined_mean([normal_se, *metrics.values()])}

    @property
    def ectopic(self) -> list[str]:
        """The classes whose burden is scored."""
        return [name for name in "SV" if name in self.classes]

    def burdens(self, counts: Counts) -> dict[str, tuple[Any, Any]]:
        """Each ectopic class's share of the reference's beats, and of the entry's own."""
        matrix, n = self.matrix(counts), len(self.classes)
        actual, called = matrix[:n].sum(axis=1), matrix[:, :n].sum(axis=0)
        true, predicted = (ratio(each, each.sum(axis=0)) for each in (actual, called))
        positions = {name: self.classes.index(name) for name in self.ectopic}
        return {name: (true[at], predicted[at]) for name, at in positions.items()}

    def of_patients(self, counts: Counts) -> Counts:
        added = {}
        for name, (true, predicted) in self.burdens(counts).items():
            # An entry that finds no beat in a patient is as far off as any share could be.
            gap = np.where(np.isnan(predicted), np.maximum(true, 1 - true), abs(predicted - true))
            added[f"{metric_prefix(name)}_burden_gap"] = np.nan_to_num(gap)
            added[f"{metric_prefix(name)}_burden_patients"] = np.isfinite(true) * 1.0
        return {**counts, **added}

    def on_board(self, counts: Counts) -> Metrics:
        return _of_s_and_v_present(self.metrics(counts))

    def charged(self, metrics: Metrics) -> Metrics:
        return _of_s_and_v_present(super().charged(metrics))

    def _excused(self, name: str) -> Sequence[int]:
        excused = _EC57_NOT_FALSE.get(name, ()) if self.is_aami else ()
        return [self.classes.index(each) for each in excused if each in self.classes]


def _of_s_and_v_present(metrics: Metrics) -> Metrics:
    """Where the reference lacks S or V, the other stands for both in `f1_sv` and `jk`."""
    if "f1_sv" not in metrics:
        return metrics

    def rate(own: str, other: str, name: str) -> Any:
        stand_in = np.where(np.isfinite(metrics[f"{other}_se"]), metrics[f"{other}_{name}"], np.nan)
        return np.where(np.isfinite(metrics[f"{own}_se"]), metrics[f"{own}_{name}"], stand_in)

    j = sum(rate(own, other, name) for own, other in ("sv", "vs") for name in ("se", "ppv"))
    f1_sv = (rate("s", "v", "f1") + rate("v", "s", "f1")) / 2
    return metrics | {"f1_sv": f1_sv, "jk": metrics["kappa"] / 2 + j / 8}
