"""An entry's figures on the test patients, and on resamples of them."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from statistics import harmonic_mean
from typing import Any, NamedTuple

import numpy as np
from pydantic_core import to_json

from arena.tasks.scoring.metric import Cases, Metric, Weigh, Weighted
from arena.tasks.scoring.predictions import Assessment
from arena.tasks.scoring.scorer import RecordCounts, Scorer, side_by_side

# A metric of cases costs far more for each resample.
RESAMPLES, RESAMPLES_OF_CASES = 2000, 400

FEW_PATIENTS = 500  # their draws are kept as floats, which are quicker and eight times as large

MOST_REMEMBERED = 16

Patients = Mapping[str, str]  # by record

_remembered: dict[Hashable, list[Weighted]] = {}  # the last used last


class Estimate(NamedTuple):
    value: float
    resampled: np.ndarray  # empty with one patient
    left_out: np.ndarray  # without each patient in turn; empty for a metric of cases
    by_seed: np.ndarray
    patients: int  # who bear on it


def mean_of_seeds(seeds: Sequence[Estimate], charged: Sequence[Estimate] = ()) -> Estimate:
    value, resampled, left_out = (
        every_seed_counting(
            *(np.array([each[field] for each in of]) for of in (seeds, charged or seeds))
        )
        for field in range(3)
    )
    means = float(value.mean()), resampled.mean(axis=0), left_out.mean(axis=0)
    return Estimate(*means, value, max(each.patients for each in seeds))


def every_seed_counting(plain: np.ndarray, charged: np.ndarray) -> np.ndarray:
    """A row for each seed. Where one leaves undefined what another defines, it is charged."""
    return np.where(np.isnan(plain) & ~np.isnan(plain).all(axis=0), charged, plain)


class Cohort:
    """The test patients, in order of name."""

    def __init__(self, patients: Patients) -> None:
        self.patients = sorted(set(patients.values()))
        position = {patient: index for index, patient in enumerate(self.patients)}
        self.position = {record: position[patients[record]] for record in sorted(patients)}

    def tally(self, records: RecordCounts) -> dict[str, np.ndarray]:
        """Each count, patient by patient, of those records that are the cohort's."""
        by_record = side_by_side([records.get(id, {}) for id in self.position])
        owners = np.fromiter(self.position.values(), np.int64)
        return {key: np.bincount(owners, each) for key, each in by_record.items()}


class Bootstrap:
    """One entry on one cohort. `cases` gives each seed's, and is called only if they are needed.

    What is derived from cases is remembered under `known_as`, if that is given.
    """

    def __init__(
        self,
        cohort: Cohort,
        scorer: Scorer,
        seeds: Sequence[RecordCounts],
        cases: Callable[[], Sequence[Cases]] = list,
        known_as: Hashable = None,
    ) -> None:
        self.cohort, self.scorer, self._seeds, self._cases = cohort, scorer, seeds, cases
        self._known_as = known_as

    @cached_property
    def digest_of_counts(self) -> bytes:
        counts = [list(map(each.get, self.cohort.position)) for each in self._seeds]
        return hashlib.sha256(to_json([self.cohort.position, counts])).digest()

    @property
    def identity_of_cases(self) -> Hashable:
        return self._known_as and (self._known_as, self.scorer, *self.cohort.position.items())

    def has(self, metric: Metric) -> bool:
        return bool(self._of_cases if metric.of_cases else metric.value)

    def estimate(self, metric: Metric) -> Estimate:
        charged = self.seeds(metric, charged=True) if metric.charged else ()
        return mean_of_seeds(self.seeds(metric), charged)

    def deciding(self, metric: Metric) -> Estimate:
        """The figure by which the entry is ranked and compared."""
        return mean_of_seeds(self.seeds(metric, charged=True))

    def seeds(self, metric: Metric, charged: bool = False) -> list[Estimate]:
        n, found = len(self.cohort.patients), []
        for weighted in self._of_cases if metric.of_cases else self._of_counts:
            row = weighted.charged(metric.name) if charged else weighted[metric.name]
            if weighted.cases:
                whole, resampled, left_out = row[:1], row[1:], row[:0]
                bearing = self._with_the_classes(metric, weighted.cases)
            else:
                row = row + np.zeros(1 + 2 * n + len(_draws(n)))
                whole, left_out, alone, resampled = np.split(row, [1, 1 + n, 1 + 2 * n])
                bearing = int((np.isfinite(alone) | (left_out != whole)).sum())
            found.append(Estimate(whole.item(), resampled, left_out, whole, bearing))
        return found

    def values(self, metric: Metric) -> list[float]:
        """Each seed's figure, which needs no resamples."""
        if metric.of_cases:
            return [each.value for each in self.seeds(metric)]
        return [np.ravel(each[metric.name]).item() for each in self._wholes]

    def _with_the_classes(self, metric: Metric, cases: Cases) -> int:
        """The patients who have the class. A mean of k classes with m each has k² / Σ(1 / m)."""
        columns = (cases.truth[:, self.scorer.classes.index(name)] for name in metric.classes)
        sizes = [len(np.unique(cases.owner[positive])) for positive in columns if positive.any()]
        return min(round(len(sizes) * harmonic_mean(sizes)), len(cases.owners)) if sizes else 0

    @cached_property
    def _of_counts(self) -> list[Weighted]:
        n = len(self.cohort.patients)

        def weigh(by_patient: Any) -> np.ndarray:
            each = by_patient + np.zeros(n)
            whole, resampled = each.sum(), np.einsum("rn,n", _draws(n), each)
            return np.concatenate([[whole], whole - each, each, resampled])

        return self._weighted(weigh)

    @cached_property
    def _wholes(self) -> list[Weighted]:
        return self._weighted(
            lambda each: (each + np.zeros(len(self.cohort.patients))).sum(keepdims=True)
        )

    def _weighted(self, weigh: Weigh) -> list[Weighted]:
        tallies = map(self.cohort.tally, self._seeds)
        return [Weighted(self.scorer.metrics, each, weigh, is_test_set=True) for each in tallies]

    @cached_property
    def _of_cases(self) -> list[Weighted]:
        if not (identity := self.identity_of_cases):
            return self._weighted_cases()
        found = _remembered[identity] = _remembered.pop(identity, []) or self._weighted_cases()
        for oldest in list(_remembered)[:-MOST_REMEMBERED]:
            _remembered.pop(oldest, None)
        return found

    def _weighted_cases(self) -> list[Weighted]:
        patients, found = self.cohort.patients, []
        weights = _weights_of_cases(len(patients))
        for cases in self._cases():
            of_record = np.array([self.cohort.position.get(id, -1) for id in cases.owners])
            kept = of_record[cases.owner] >= 0
            columns: Any = (
                each for each in (of_record[cases.owner], *cases[2:]) if each is not None
            )
            own = Cases(patients, *(each[kept] for each in columns))
            found.append(Weighted(self.scorer.metrics, {}, lambda each: each @ weights, own, True))
        return found


class ScoredSeed(NamedTuple):
    """An assessment with the metrics of its cases in place of the cases, which are many."""

    assessment: Assessment
    of_cases: dict[str, Estimate]
    charged: dict[str, Estimate]  # of those that charge a seed for never giving a class

    @classmethod
    def of(cls, assessment: Assessment, scorer: Scorer, patients: Patients) -> "ScoredSeed":
        cases = [assessment.cases] if assessment.cases else []
        bootstrap = Bootstrap(Cohort(patients), scorer, [], lambda: cases)
        metrics = [metric for metric in scorer.metrics.values() if metric.of_cases and cases]
        estimates = {metric.name: bootstrap.estimate(metric) for metric in metrics}
        charged = {metric.name: bootstrap.deciding(metric) for metric in metrics if metric.charged}
        return cls(replace(assessment, cases=None), estimates, charged)


@lru_cache(maxsize=4)
def _weights_of_cases(patients: int) -> np.ndarray:
    """A row for each patient: once, and then as often as each resample has them."""
    return np.vstack([np.ones(patients), _draws(patients)[:RESAMPLES_OF_CASES]]).T.copy()


@lru_cache(maxsize=16)
def _draws(patients: int) -> np.ndarray:
    """How often each patient is drawn in each resample: the same for every entry."""
    random, resamples = np.random.default_rng(0), RESAMPLES if patients > 1 else 0
    times = np.empty((resamples, patients), float if patients <= FEW_PATIENTS else np.uint8)
    for row in times:
        row[:] = np.bincount(random.integers(patients, size=patients), minlength=patients)
    return times
