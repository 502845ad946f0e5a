"""Metrics from counts.

Every task keeps counts that add up over records. A count may be an array, one value per
resample, and the metrics then come as arrays too. An undefined rate is NaN.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Counts = Mapping[str, Any]
Metrics = dict[str, Any]
Figures = dict[str, float | None]
RecordCounts = dict[str, dict[str, int | float]]

# In place of a class: no beat on this side, and no beat while this side was shut down.
NO_BEAT, SHUT_DOWN = "(none)", "(shutdown)"


@dataclass(frozen=True)
class Confusion:
    """Reference classes down, predicted classes across."""

    rows: list[str]
    columns: list[str]
    counts: np.ndarray


@dataclass(frozen=True)
class Basis:
    """The metric that decides a ranking, and what a reader must be told of it."""

    metric: str
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scorer(ABC):
    """Turns one task's counts into its metrics. `thin` classes have too few patients to judge."""

    classes: tuple[str, ...] = ()
    thin: tuple[str, ...] = ()

    @abstractmethod
    def metrics(self, counts: Counts) -> Metrics: ...

    @abstractmethod
    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        """How many things were scored, false ones too, and how many were right."""

    def confusion(self, counts: Counts) -> Confusion | None:
        return None

    def supplied(self, counts: Counts) -> dict[str, Any]:
        """How many of each class the reference has."""
        return {}

    def of_patients(self, counts: Counts) -> Counts:
        """Whole patients' counts, with those added that a mean over patients needs."""
        return counts

    def on_board(self, counts: Counts) -> Metrics:
        """The metrics of a test set, whose summaries leave out the classes that it lacks."""
        return self.metrics(counts)

    def charged(self, metrics: Metrics) -> Metrics:
        """`metrics`, with the worst value wherever giving no answer would escape judgement."""
        return metrics

    def mean_of_seeds(self, seeds: Sequence[Metrics]) -> Metrics:
        """Every seed counts: one that leaves undefined what another defines is `charged`."""
        if len(seeds) == 1:
            return seeds[0]
        both, means = [*seeds, *map(self.charged, seeds)], {}
        for name in seeds[0]:
            figures = np.array(np.broadcast_arrays(*(each[name] for each in both)), dtype=float)
            plain, charged = np.split(figures, 2)
            mean = np.where(np.isnan(plain), charged, plain).mean(axis=0)
            means[name] = np.where(np.isnan(plain).all(axis=0), np.nan, mean)
        return means

    def basis(self, rank_by: str, counts: Counts) -> Basis:
        """What ranks entries when `rank_by` is asked for. Only the reference in `counts` counts."""
        if rank_by == "qrs_ppv":
            return Basis("qrs_f1", ("Ranked by qrs_f1: leaving out hard beats raises qrs_ppv.",))
        return Basis(rank_by)


def lower_is_better(metric: str) -> bool:
    return metric.endswith(("_ms", "_fpr", "_burden_error"))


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
    return {key: float(value) if math.isfinite(value) else None for key, value in metrics.items()}


def rates(prefix: str, tp: Any, fn: Any, fp: Any) -> Metrics:
    return {
        f"{prefix}_se": ratio(tp, tp + fn),
        f"{prefix}_ppv": ratio(tp, tp + fp),
        f"{prefix}_f1": ratio(2 * tp, 2 * tp + fn + fp),
    }
