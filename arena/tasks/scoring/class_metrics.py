"""Metrics from a confusion matrix, of any classes and of beats."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.errors import listed
from arena.tasks.scoring.metrics import (
    NO_BEAT,
    SHUT_DOWN,
    Basis,
    Confusion,
    Counts,
    Metrics,
    Scorer,
    defined_mean,
    metric_prefix,
    rates,
    ratio,
)

AAMI_CLASSES = ("N", "S", "V", "F", "Q")
OF_S_AND_V = ("f1_sv", "jk")
MEANS_OF_CLASSES = ("macro_f1", "macro_f1_judged", "balanced_accuracy")
CHALLENGE_CLASSES = ("normal", "af", "other")  # those that the 2017 Challenge averages

_EC57_LETTERS = {NO_BEAT: "O", SHUT_DOWN: "X"}
# EC57 does not hold it against a method to give these classes to these beats.
_EC57_NOT_FALSE = {"V": ("F", "Q"), "S": ("Q",)}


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

    def metrics(self, counts: Counts) -> Metrics:
        matrix, n = self.matrix(counts), len(self.classes)
        actual, called, total = matrix.sum(axis=1), matrix.sum(axis=0), matrix.sum(axis=(0, 1))
        metrics: Metrics = {}
        judged_f1 = {}
        for index, name in enumerate(self.classes):
            key, hits = metric_prefix(name), matrix[index, index]
            false = called[index] - hits - sum(matrix[row, index] for row in self._excused(name))
            metrics |= rates(key, hits, actual[index] - hits, false)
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
        by_prefix = {metric_prefix(name): f1 for name, f1 in judged_f1.items()}
        if by_prefix.keys() >= {*CHALLENGE_CLASSES}:  # undefined if the reference lacks one
            metrics["challenge_f1"] = np.mean([by_prefix[key] for key in CHALLENGE_CLASSES], axis=0)
        metrics["balanced_accuracy"] = defined_mean(
            metrics[f"{metric_prefix(name)}_se"] for name in self.classes
        )
        metrics["accuracy"] = accuracy
        metrics["kappa"] = ratio(accuracy - chance, 1 - chance)
        return metrics

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        matrix, n = self.matrix(counts), len(self.classes)
        return matrix.sum(axis=(0, 1)), np.trace(matrix[:n, :n])

    def confusion(self, counts: Counts) -> Confusion:
        """Without the rows and columns for missed and false beats where there are none."""
        matrix, names = (
            self.matrix(counts).astype(int),
            np.array([*self.classes, NO_BEAT, SHUT_DOWN]),
        )
        is_class = np.arange(len(names)) < len(self.classes)
        rows, columns = is_class | matrix.any(axis=1), is_class | matrix.any(axis=0)
        return Confusion(names[rows].tolist(), names[columns].tolist(), matrix[rows][:, columns])

    def supplied(self, counts: Counts) -> dict[str, Any]:
        return dict(zip(self.classes, self.matrix(counts).sum(axis=1), strict=False))

    def charged(self, metrics: Metrics) -> Metrics:
        charged = dict(metrics)
        for key in map(metric_prefix, self.classes):
            never_called = np.isfinite(metrics[f"{key}_se"]) & np.isnan(metrics[f"{key}_ppv"])
            for name, worst in ((f"{key}_ppv", 0.0), (f"{key}_sp", 0.0), (f"{key}_fpr", 1.0)):
                if name in metrics:
                    charged[name] = np.where(never_called, worst, metrics[name])
        return charged

    def basis(self, rank_by: str, counts: Counts) -> Basis:
        supplied = self.supplied(counts)
        perfect = self.of_patients({self.cell(name, name): n for name, n in supplied.items()})
        absent = [name for name, count in supplied.items() if not count]
        lacks = f"The test set has no {listed(absent)}"
        if np.isnan(self.on_board(perfect).get(rank_by, 0)):
            why = f"{lacks}, so {rank_by} is undefined" if absent else f"{rank_by} is undefined"
            return Basis("macro_f1", (f"{why}: ranked by macro_f1 of the classes present.",))
        if rank_by in OF_S_AND_V and (missing := [name for name in "SV" if name in absent]):
            rests_on = "V" if missing == ["S"] else "S"
            said = f"The test set has no {missing[0]} beats: {rank_by} rests on {rests_on} alone."
            return Basis(rank_by, (said,))
        if rank_by in MEANS_OF_CLASSES and absent:
            return Basis(rank_by, (f"{lacks}: {rank_by} is the mean of the classes present.",))
        subject, _, rate = rank_by.rpartition("_")
        if rate in ("ppv", "sp", "fpr") and subject in map(metric_prefix, self.classes):
            said = (
                f"{rank_by} favours an entry that seldom gives the class, so read it with the Se. "
                "One that never gives it is ranked as the worst."
            )
            return Basis(rank_by, (said,))
        return super().basis(rank_by, counts)

    def _excused(self, name: str) -> Sequence[int]:
        """The true classes that it is no fault to call `name`."""
        return ()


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
