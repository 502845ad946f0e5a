"""A task's metrics, and the counts that most of them come from. An undefined rate is NaN."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np

from arena.formats.files.tables import as_cell
from arena.tasks.scoring.metric import (
    FINE_PERCENT,
    Cases,
    Counts,
    Metric,
    Weigh,
    Weighted,
    each_alone,
)

Figures = dict[str, float | None]
RecordCounts = dict[str, dict[str, int | float]]

# In place of a class: no beat on this side, and no beat while this side was shut down.
NO_BEAT, SHUT_DOWN = "(none)", "(shutdown)"


class Confusion(NamedTuple):
    """Reference classes down, predicted classes across."""

    rows: list[str]
    columns: list[str]
    counts: np.ndarray


class Basis(NamedTuple):
    """The metric that decides a ranking, and what a reader must be told of it."""

    metric: Metric
    remark: str


@dataclass(frozen=True)
class Scorer(ABC):
    """`thin` classes have too few patients to judge."""

    classes: tuple[str, ...] = ()
    thin: tuple[str, ...] = ()

    has_one_class_each: ClassVar[bool] = True

    @abstractmethod
    def define(self) -> Iterator[Metric]: ...

    @abstractmethod
    def columns(self, ranked_by: Metric, rows: Sequence[Figures]) -> list[str]:
        """The metrics to show beside the ranking metric, in a table of these rows."""

    @abstractmethod
    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        """How many things were scored, false ones too, and how many were right."""

    @property
    def metrics(self) -> Mapping[str, Metric]:
        return _defined(self)

    def figures(self, by_patient: Counts, weigh: Weigh = each_alone) -> dict[str, Any]:
        """Every metric that comes from counts, by default for each patient alone."""
        weighted = Weighted(self.metrics, by_patient, weigh)
        counted = (name for name, each in self.metrics.items() if each.value and not each.of_cases)
        return {name: weighted[name] for name in counted}

    def confusion(self, counts: Counts) -> Confusion | None:
        return None

    def cases_in(self, predictions: Path, records: Sequence[str]) -> list[Cases]:
        """Each seed's cases of these records, from a file of predictions that has probabilities."""
        import pandas

        table = pandas.read_csv(predictions, dtype=object, keep_default_na=False)  # exact as text
        columns = [as_cell(f"p_{name}") for name in self.classes]
        if not (columns and {*table} >= {*columns}):
            return []
        found = []
        for _, rows in table.groupby("seed", sort=False):
            owner = pandas.Index(map(as_cell, records)).get_indexer(rows["record"])
            truth, decisions = self.in_rows(rows)
            found.append(Cases(records, owner, truth, rows[columns].to_numpy(float), decisions))
        return found

    def in_rows(self, rows: Any) -> tuple[np.ndarray, np.ndarray | None]:
        """The `truth` and any `decisions` of cases, from a data frame of predictions."""
        raise NotImplementedError

    def tallied(self, cases: Cases) -> tuple[Counts, Cases]:
        """Each owner's counts and the cases in full, from a network's targets and probabilities."""
        raise NotImplementedError

    def supplied(self, counts: Counts) -> dict[str, Any]:
        """How many of each class the reference has."""
        return {}

    def burdens(self, counts: Counts) -> dict[str, tuple[Any, Any]]:
        """For classes whose share in a patient matters, the true share and the predicted one."""
        return {}

    def basis(self, asked: Metric, counts: Counts) -> Basis:
        """What ranks entries when a metric is asked for. Only the reference in `counts` counts."""
        return Basis(self.metrics[asked.ranked_as or asked.name], asked.remark)


@cache
def _defined(scorer: Scorer) -> dict[str, Metric]:
    return {metric.name: metric for metric in scorer.define()}


def rates(
    prefix: str, subject: str, outcomes: Callable[[Weighted], Sequence[Any]], **options: Any
) -> tuple[Metric, Metric, Metric]:
    """Se, +P and F1, from the true positives, false negatives and false positives."""

    def rate(name: str, heading: str, missed: float, false: float) -> Metric:
        def value(weighted: Weighted) -> Any:
            tp, fn, fp = weighted.once(outcomes)[:3]
            return ratio(tp, tp + missed * fn + false * fp)

        return Metric(f"{prefix}_{name}", f"{subject} {heading}", value, **options)

    return rate("se", "Se", 1, 0), rate("ppv", "+P", 0, 1), rate("f1", "F1", 0.5, 0.5)


def detection_rates(outcomes: Callable[[Weighted], Sequence[Any]]) -> Iterator[Metric]:
    se, ppv, f1 = rates("qrs", "QRS", outcomes, unit=FINE_PERCENT)
    remark = "Ranked by qrs_f1: leaving out hard beats raises qrs_ppv."
    yield se
    yield replace(ppv, ranked_as=f1.name, remark=remark)
    yield replace(f1, words="the F1 score of beat detection")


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


def side_by_side(counts: Sequence[Counts]) -> dict[str, np.ndarray]:
    """Each count as an array, with a value for each of these patients."""
    columns = {key: np.zeros(len(counts)) for key in sorted(set[str]().union(*counts))}
    for at, each in enumerate(counts):
        for key, value in each.items():
            columns[key][at] = value
    return columns


def defined(value: Any) -> float | None:
    return float(value) if math.isfinite(value) else None


def as_json(figures: Mapping[str, Any]) -> Figures:
    return {name: defined(value) for name, value in figures.items()}
