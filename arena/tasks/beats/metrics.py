"""The metrics of beats, beyond those of any classes: EC57's, and each patient's burden."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from arena.data.classes import metric_prefix
from arena.tasks.scoring.class_metrics import ClassScorer, charging_silence
from arena.tasks.scoring.metric import FINE_PERCENT, INDEX, Counts, Metric, Weighted
from arena.tasks.scoring.scorer import (
    NO_BEAT,
    SHUT_DOWN,
    Figures,
    defined_mean,
    detection_rates,
    ratio,
)

AAMI_CLASSES, ECTOPIC = ("N", "S", "V", "F", "Q"), ("S", "V")
_EC57_LETTERS = {NO_BEAT: "O", SHUT_DOWN: "X"}
# EC57 does not hold it against a method to give these classes to these beats.
_EC57_NOT_FALSE = {"V": ("F", "Q"), "S": ("Q",)}
NOT_PRECISION = (
    "+P follows EC57, where an F or Q beat called V, or a Q beat called S, is not false. "
    "So it can be above scikit-learn's precision."
)
BURDEN = (
    "A burden error is how far a patient's share of that class is off, on average, "
    "in percentage points."
)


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

    def define(self) -> Iterator[Metric]:
        yield from super().define()
        yield from detection_rates(self._detections)
        if self.is_aami and {*ECTOPIC} <= {*self.classes}:
            yield from _of_s_and_v()
        for name in (name for name in ECTOPIC if name in self.classes):
            yield Metric(
                f"{metric_prefix(name)}_burden_error",
                f"{name} burden error",
                partial(self._burden_error, name),
                best="lowest",
                gross=False,
                legend=BURDEN,
            )
        if "normal" in self.classes and len(self.classes) > 2:
            yield from self._lenient()

    def of_class(self, name: str) -> Iterator[Metric]:
        se, ppv, *others = super().of_class(name)
        yield from (se, replace(ppv, legend=NOT_PRECISION) if self.excused(name) else ppv, *others)

    def excused(self, name: str) -> list[int]:
        excused = _EC57_NOT_FALSE.get(name, ()) if self.is_aami else ()
        return [self.classes.index(each) for each in excused if each in self.classes]

    def columns(self, ranked_by: Metric, rows: Sequence[Figures]) -> list[str]:
        shown = ClassScorer(ECTOPIC if ranked_by.classes == ECTOPIC else self.classes)
        detected = any(row.get("qrs_f1") not in (None, 1) for row in rows)
        return shown.columns(ranked_by, rows) + (["qrs_f1"] if detected else [])

    def burdens(self, counts: Counts) -> dict[str, tuple[Any, Any]]:
        """Each ectopic class's share of the reference's beats, and of the entry's own."""
        matrix, n = self.matrix(counts), len(self.classes)
        actual, called = matrix[:n].sum(axis=1), matrix[:, :n].sum(axis=0)
        true, predicted = (ratio(each, each.sum(axis=0)) for each in (actual, called))
        positions = {name: self.classes.index(name) for name in ECTOPIC if name in self.classes}
        return {name: (true[at], predicted[at]) for name, at in positions.items()}

    def _detections(self, weighted: Weighted) -> list[Any]:
        matrix, n = weighted.once(self.weighted_matrix), len(self.classes)
        return [each.sum(axis=(0, 1)) for each in (matrix[:n, :n], matrix[:n, n:], matrix[n:, :n])]

    def _burden_error(self, name: str, weighted: Weighted) -> Any:
        true, predicted = self.burdens(weighted.by_patient)[name]
        # An entry that finds no beat in a patient is as far off as any share could be.
        gap = np.where(np.isnan(predicted), np.maximum(true, 1 - true), abs(predicted - true))
        return ratio(weighted.weigh(np.nan_to_num(gap)), weighted.weigh(np.isfinite(true) * 1.0))

    def _lenient(self) -> Iterator[Metric]:
        """Benali and Chikh's rates, which leave out a beat given the wrong abnormal class."""
        normal, names = self.classes.index("normal"), ["normal_se"]

        def sensitivity(at: int, weighted: Weighted) -> Any:
            row = weighted.once(self.weighted_matrix)[at]
            return ratio(row[at], row[at] + row[normal] + row[len(self.classes) :].sum(axis=0))

        for at, name in enumerate(self.classes):
            if at != normal:
                names.append(f"{metric_prefix(name)}_lenient_se")
                yield Metric(names[-1], f"{name} lenient Se", partial(sensitivity, at))
        mean = "lenient_balanced_accuracy"
        yield Metric(mean, mean, lambda weighted: defined_mean(weighted[each] for each in names))


def _of_s_and_v() -> Iterator[Metric]:
    def mean(weighted: Weighted, rate: Callable[[str], Any], name: str) -> Any:
        """Where a test set lacks S or V, the other stands for both."""
        s, v = rate(f"s_{name}"), rate(f"v_{name}")
        if not weighted.is_test_set:
            return (s + v) / 2
        has_s, has_v = np.isfinite(weighted["s_se"]), np.isfinite(weighted["v_se"])
        return ratio(np.where(has_s, s, 0) + np.where(has_v, v, 0), 1.0 * has_s + has_v)

    def jk(weighted: Weighted, rate: Callable[[str], Any]) -> Any:
        j = mean(weighted, rate, "se") + mean(weighted, rate, "ppv")
        return weighted["kappa"] / 2 + j / 4

    yield Metric(
        "f1_sv",
        "f1_sv",
        lambda weighted: mean(weighted, weighted.__getitem__, "f1"),
        INDEX,
        classes=ECTOPIC,
        words="the mean of the F1 scores of classes S and V",
    )
    yield charging_silence(
        Metric("v_fpr", "V FPR", lambda w: 1 - w["v_sp"], FINE_PERCENT, "lowest", classes=("V",))
    )
    yield Metric(
        "jk",
        "jk",
        lambda weighted: jk(weighted, weighted.__getitem__),
        INDEX,
        range=(-0.5, 1),
        classes=ECTOPIC,
        charged=lambda weighted: jk(weighted, weighted.charged),
        words="the jκ index",
    )
