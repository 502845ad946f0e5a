"""Intervals and paired differences, by patient. See docs/methods/statistics.md."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from arena.board.resampling import Sample

ALPHA = 0.05
Z = float(-ndtri(ALPHA / 2))
LEAST = {"kappa": -1.0, "jk": -0.5}  # other rates start at 0; all end at 1
FEWEST_TO_COMPARE = 4  # patients

# Resamples know nothing of the rare hard patient whom a test set lacks, so an interval allows for
# one. These were chosen by simulation. The first three are divided by the number of patients.
UNSEEN_LOG_ODDS = 4.0  # joins the standard error of a rate
UNSEEN_SHARE = 0.05  # of that patient's cases go the other way, however clean the others are
UNSEEN_MS = 20.0  # joins the standard error of a timing error
UPPER_ARM = 1.5  # times the margin, for an SD: such a patient can only raise it

Interval = tuple[float, float]


def intervals(samples: Mapping[str, Sample]) -> dict[str, Interval | None]:
    """The 95% interval of each metric, or None where there is no figure or only one patient."""
    found: dict[str, Interval | None] = dict.fromkeys(samples)
    for in_ms, bounds in ((True, _timing_bounds), (False, _rate_bounds)):
        names = [name for name, each in samples.items() if each.can_vary and _ms(name) == in_ms]
        if names:
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                ends = np.transpose(bounds(Sample.stack([samples[name] for name in names]), names))
            for name, (low, high) in zip(names, ends.tolist(), strict=True):
                found[name] = (low, high) if np.isfinite(high) else None
    return found


def interval(sample: Sample, metric: str) -> Interval | None:
    return intervals({metric: sample})[metric]


def difference_interval(first: Sample, second: Sample, metric: str) -> Interval | None:
    """The 95% interval of first - second. It is infinite where that rests on one patient."""
    difference = first - second
    if not difference.can_vary:
        return None
    if not np.isfinite(difference.left_out).all():
        return -np.inf, np.inf
    most = np.inf if _ms(metric) else 1 - LEAST.get(metric, 0.0)
    if difference.witnesses < FEWEST_TO_COMPARE:
        return -most, most
    sides = np.array([-1, 1]) * stdtrit(difference.witnesses - 1, 1 - ALPHA / 2)
    low, high = (difference.value + sides * _paired_error(difference)).tolist()
    if _ms(metric):
        return low, high
    # Near 100% a difference has a long tail away from zero, which would hide a clear lead. So the
    # end towards zero comes from the arcsine scale, where p - q = sin(mean) sin(difference / 2).
    ours, theirs = on_test_scale(first, metric), on_test_scale(second, metric)
    ends = ours.value - theirs.value + sides * _paired_error(ours - theirs)
    scale = most * np.sin((ours.value + theirs.value) / 2)
    below, above = (scale * np.sin(np.clip(ends, -np.pi, np.pi) / 2)).tolist()
    unseen = UNSEEN_SHARE / difference.patients
    return (
        below if difference.value > 0 else max(min(below, low) - unseen, -most),
        above if difference.value < 0 else min(max(above, high) + unseen, most),
    )


def on_test_scale(sample: Sample, metric: str) -> Sample:
    """The scale on which entries are compared: arcsine for a rate."""
    least = LEAST.get(metric, 0.0)
    return sample if _ms(metric) else sample.map(lambda x: _angle((x - least) / (1 - least)))


def chance_of(difference: Sample) -> Any:
    """The two-sided p-value of a difference on the test scale, or of each of a stack."""
    with np.errstate(divide="ignore", invalid="ignore"):
        t = abs(difference.value) / _paired_error(difference)
    chance = 2 * stdtr(difference.witnesses - 1, -t)
    return np.where((difference.witnesses >= FEWEST_TO_COMPARE) & np.isfinite(t), chance, 1.0)


def _ms(metric: str) -> bool:
    return metric.endswith("_ms")


def _angle(rate: Any) -> Any:
    """On this scale a rate from n independent cases has the standard error 1 / sqrt(n)."""
    return 2 * np.arcsin(np.sqrt(np.clip(rate, 0, 1)))


def _paired_error(difference: Sample) -> Any:
    """Never less than if one patient had shown no difference, however well they all agree."""
    error = _error(difference, *_percentiles(difference))
    return np.maximum(error, abs(difference.value) / np.maximum(difference.witnesses, 1))


def _timing_bounds(sample: Sample, names: list[str]) -> tuple[Any, Any]:
    error = np.hypot(_error(sample, *_percentiles(sample)), UNSEEN_MS / sample.patients)
    margin = error * _student(sample)
    signed = [name.endswith("_mean_ms") and "_strict_" not in name for name in names]
    low = np.where(signed, sample.value - margin, np.maximum(sample.value - margin, 0))
    return low, sample.value + margin * np.where(signed, 1, UPPER_ARM)


def _rate_bounds(sample: Sample, names: list[str]) -> tuple[Any, Any]:
    """Wilson's interval, for the number of independent cases that the resamples imply."""
    least, n = np.array([LEAST.get(name, 0.0) for name in names]), sample.patients

    def as_rate(figures: Any) -> Any:
        return np.clip((figures.T - least) / (1 - least), 0, 1).T

    p, (low, high) = as_rate(sample.value), map(as_rate, _percentiles(sample))
    angle = Sample(_angle(p), np.empty(0), _angle(as_rate(sample.left_out)), sample.witnesses)
    unseen = UNSEEN_LOG_ODDS / n * np.sqrt(p * (1 - p))
    error = np.hypot(_error(angle, _angle(low), _angle(high)), unseen)
    k = (error * _student(angle)) ** 2  # Wilson's z² / n
    # At 0 and 100% every resample agrees, and a handful of patients may agree by chance.
    one_case_each = Z**2 / np.maximum(sample.witnesses, 1)
    too_alike = (p == 0) | (p == 1) | (sample.witnesses < FEWEST_TO_COMPARE)
    k = np.where(too_alike, np.maximum(k, one_case_each), k)
    centre, half = p + k / 2, np.sqrt(k * p * (1 - p) + k * k / 4)
    low = np.minimum((centre - half) / (1 + k), low) - p * UNSEEN_SHARE / n
    high = np.maximum((centre + half) / (1 + k), high) + (1 - p) * UNSEEN_SHARE / n
    low, high = (
        least + (1 - least) * np.where(np.isfinite(k), np.clip(end, 0, 1), furthest)
        for end, furthest in ((low, 0), (high, 1))
    )
    return np.minimum(low, sample.value), np.maximum(high, sample.value)


def _error(sample: Sample, low: Any, high: Any) -> Any:
    """The standard error that the longer arm of the percentile interval implies.

    It is infinite for a figure that is undefined without some patient, and so rests on that one.
    """
    n = sample.patients
    error = np.maximum(sample.value - low, high - sample.value) * np.sqrt(n / max(n - 1, 1)) / Z
    return np.where(np.isfinite(sample.left_out).all(axis=-1), error, np.inf)


def _percentiles(sample: Sample) -> tuple[Any, Any]:
    ordered = np.sort(sample.resampled, axis=-1)  # the undefined go last
    defined = np.isfinite(ordered).sum(axis=-1, keepdims=True)
    tail = (defined * ALPHA / 2).astype(int)
    low, high = (np.take_along_axis(ordered, at, -1)[..., 0] for at in (tail, defined - 1 - tail))
    return low, high


def _student(sample: Sample) -> Any:
    """With Satterthwaite's degrees of freedom: n - 1 among like patients, 3 if one sways all."""
    sway = (sample.left_out - sample.left_out.mean(axis=-1, keepdims=True)) ** 2
    implied = 3 * sway.sum(axis=-1) ** 2 / (sway**2).sum(axis=-1)
    return stdtrit(np.fmin(implied, sample.patients - 1), 1 - ALPHA / 2)
