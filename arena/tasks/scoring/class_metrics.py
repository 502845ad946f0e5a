"""Metrics from a confusion matrix of any classes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.data.classes import metric_prefix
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
    rates,
    ratio,
)

OF_S_AND_V = ("f1_sv", "jk")
MEANS_OF_CLASSES = ("macro_f1", "macro_f1_judged", "balanced_accuracy")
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
