"""Intervals and paired tests, over patients and seeds. See docs/methods/statistics.md."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtri, ndtri, stdtr, stdtrit

from arena.board.resampling import Estimate
from arena.tasks.scoring.metric import Metric

ALPHA = 0.05
Z = float(-ndtri(ALPHA / 2))
FEWEST_TO_COMPARE = 4  # patients
# Resamples know nothing of the rare patients whom a test set lacks. An interval allows for a few,
# on whom the odds of an error are this many times as high, or as low. Chosen by simulation.
UNSEEN_PATIENTS, UNSEEN_ODDS = 3, 20.0
# A few seeds may agree by chance, and Satterthwaite's formula would then forget how few they are.
# So it is given this upper confidence limit of their variance.
SEED_CONFIDENCE = 0.8

Interval = tuple[float, float]


class Spread(NamedTuple):
    """Estimates, or their differences, on the scale of the tests. Each field has a row for each."""

    value: np.ndarray
    resampled: np.ndarray
    of_seeds: np.ndarray  # the variance of the mean of the seeds
    limit: np.ndarray  # its upper limit
    limit_term: np.ndarray  # the square of that over its degrees of freedom
    patients: np.ndarray

    @classmethod
    def of(cls, metric: Metric, estimates: Sequence[Estimate], arcsine: bool = True) -> "Spread":
        scaled = _angle if arcsine else _share
        values, resampled, _, by_seed, patients = zip(*estimates, strict=True)
        freedom = np.array([max(len(each) - 1, 1) for each in by_seed])
        of_seeds = np.array([scaled(metric, each).var() for each in by_seed]) / freedom
        figures = scaled(metric, np.array(values)), scaled(metric, np.array(resampled))
        limit = of_seeds * freedom / chdtri(freedom, SEED_CONFIDENCE)
        return cls(*figures, of_seeds, limit, limit**2 / freedom, np.array(patients))

    def differences(self, row: int) -> "Spread":
        """That row minus each later one. Patients are paired, and seeds are not."""
        a, b = (Spread(*(each[at] for each in self)) for at in (row, slice(row + 1, None)))
        seeds = a.of_seeds + b.of_seeds, a.limit + b.limit, a.limit_term + b.limit_term
        patients = np.minimum(a.patients, b.patients)
        return Spread(a.value - b.value, a.resampled - b.resampled, *seeds, patients)

    @np.errstate(divide="ignore", invalid="ignore")
    def p_values(self) -> np.ndarray:
        """Of differences: two-sided, and 1 where there can be no test."""
        error, freedom = self._paired()
        return np.nan_to_num(2 * stdtr(freedom, -abs(self.value) / error), nan=1.0)

    def ends(self) -> np.ndarray:
        """Of the interval of one difference."""
        error, freedom = self._paired()
        return self.value + np.array([-1, 1]) * error * stdtrit(freedom, 1 - ALPHA / 2)

    def _paired(self) -> tuple[Any, Any]:
        """Never less than if one patient had shown no difference, however well they all agree."""
        error, freedom = self.error(least=abs(self.value) / np.maximum(self.patients, 1))
        return np.where(self.patients >= FEWEST_TO_COMPARE, error, np.nan), freedom

    @np.errstate(divide="ignore", invalid="ignore")
    def error(self, least: Any = 0) -> tuple[Any, Any]:
        """The standard error, and with the seeds' Welch and Satterthwaite's degrees of freedom.

        Over patients, it is the one that the longer arm of the percentile interval implies.
        """
        ordered = np.sort(self.resampled, axis=-1)  # the undefined go last
        defined = np.isfinite(ordered).sum(axis=-1, keepdims=True)
        tail = (defined * ALPHA / 2).astype(int)
        low, high = (np.take_along_axis(ordered, at, -1)[:, 0] for at in (tail, defined - 1 - tail))
        arm, n = np.maximum(self.value - low, high - self.value), self.patients
        variance = np.maximum(arm / Z * np.sqrt(n / (n - 1)), least) ** 2
        freedom = (variance + self.limit) ** 2 / (variance**2 / (n - 1) + self.limit_term)
        return np.sqrt(variance + self.of_seeds), np.where(self.limit > 0, freedom, n - 1)


@np.errstate(divide="ignore", invalid="ignore")
def interval(metric: Metric, estimate: Estimate) -> Interval | None:
    """Wilson's 95% interval, for the number of independent cases that the error implies."""
    if not (np.isfinite(estimate.value) and len(estimate.resampled)):
        return None
    if (n := estimate.patients) < 2:
        return metric.range
    error, freedom = Spread.of(metric, [estimate]).error()
    k = (error * stdtrit(freedom, 1 - ALPHA / 2)).item() ** 2  # Wilson's z² / n
    if (p := _share(metric, estimate.value)) in (0, 1) or n < FEWEST_TO_COMPARE:
        k = max(k, Z**2 / n)  # every resample agrees, or a handful of patients may by chance
    ends = (p + k / 2 + np.array([-1, 1]) * np.sqrt(k * p * (1 - p) + k * k / 4)) / (1 + k)
    if metric.best != "zero":
        odds = np.array([1 / UNSEEN_ODDS, UNSEEN_ODDS])
        ends += (p * odds / (p * odds + 1 - p) - p) * UNSEEN_PATIENTS / (n + UNSEEN_PATIENTS)
    low, high = (metric.range[0] + np.ptp(metric.range) * np.clip(ends, 0, 1)).tolist()
    return min(low, estimate.value), max(high, estimate.value)


def difference_interval(metric: Metric, first: Estimate, second: Estimate) -> Interval | None:
    """The 95% interval of first - second. It leaves out zero just when their test passes."""
    gap, most = first.value - second.value, float(np.ptp(metric.range))
    if not (np.isfinite(gap) and len(first.resampled)):
        return None
    angles, shares = (Spread.of(metric, [first, second], arcsine) for arcsine in (True, False))
    if not np.isfinite(ends := angles.differences(0).ends()).all():
        return -most, most
    # p - q = sin(mean of the angles) sin(half their difference)
    low, high = most * np.sin(angles.value.mean()) * np.sin(np.clip(ends, -np.pi, np.pi) / 2)
    # Near 100% a difference has a long tail away from zero, which the arcsine scale would cut.
    # So that end is the plain one, and allows for one unseen patient.
    unseen = min(UNSEEN_ODDS * abs(gap), most - abs(gap)) / first.patients * np.sign(gap)
    below, above = np.clip(most * shares.differences(0).ends() + unseen, -most, most)
    low, high = low if gap > 0 else min(low, below), high if gap < 0 else max(high, above)
    return float(min(low, gap)), float(max(high, gap))


def _share(metric: Metric, values: Any) -> Any:
    """How far through the metric's range."""
    return np.clip((values - metric.range[0]) / (metric.range[1] - metric.range[0]), 0, 1)


def _angle(metric: Metric, values: Any) -> Any:
    """On this scale a rate from n independent cases has the variance 1 / n."""
    return 2 * np.arcsin(np.sqrt(_share(metric, values)))
