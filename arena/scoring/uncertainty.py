"""Intervals and paired comparisons, with the patient as the unit. See docs/statistics.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri, stdtrit

from arena.scoring.metrics import Counts, Scorer, defined_mean, ratio

ALPHA = 0.05
RESAMPLES = 2000
SEED = 0
RESAMPLES_AT_ONCE = 250  # bounds the memory that a large cohort takes

Interval = tuple[float, float]


@dataclass(frozen=True)
class Sample:
    """A figure on the whole cohort, on each resample of it, and without each patient in turn."""

    value: float
    resampled: np.ndarray
    left_out: np.ndarray

    def __sub__(self, other: "Sample") -> "Sample":
        return Sample(
            self.value - other.value,
            self.resampled - other.resampled,
            self.left_out - other.left_out,
        )

    def __abs__(self) -> "Sample":
        return Sample(abs(self.value), np.abs(self.resampled), np.abs(self.left_out))


class Cohort:
    """The test patients. Cohorts of the same patients draw the same resamples."""

    def __init__(self, patient_by_record: Mapping[str, str], seed: int = SEED) -> None:
        self.patients = sorted(set(patient_by_record.values()))
        position = {patient: index for index, patient in enumerate(self.patients)}
        self._position = {record: position[each] for record, each in patient_by_record.items()}
        self._seed = seed

    def tally(self, records: Mapping[str, Counts]) -> dict[str, np.ndarray]:
        """Each count, patient by patient."""
        keys = {key for counts in records.values() for key in counts}
        tallies = {key: np.zeros(len(self.patients)) for key in sorted(keys)}
        for record, counts in records.items():
            for key, count in counts.items():
                tallies[key][self._position[record]] += count
        return tallies

    def samples(self, scorer: Scorer, seeds: Sequence[Mapping[str, Counts]]) -> dict[str, Sample]:
        """Every metric that comes from counts, as the mean over seeds."""
        by_seed = [scorer.metrics(self._totals(records)) for records in seeds]
        samples = {}
        for metric, first in by_seed[0].items():
            mean = defined_mean(each[metric] for each in by_seed) if by_seed[1:] else first
            mean = np.broadcast_to(mean, 1 + RESAMPLES + len(self.patients))
            samples[metric] = Sample(float(mean[0]), mean[1 : 1 + RESAMPLES], mean[1 + RESAMPLES :])
        return samples

    def _totals(self, records: Mapping[str, Counts]) -> dict[str, np.ndarray]:
        tallies = self.tally(records)
        if not tallies:
            return {}
        counts = np.array(list(tallies.values()))
        whole = counts.sum(axis=1, keepdims=True)
        resampled = [counts @ block.T for block in _draws(len(self.patients), self._seed)]
        return dict(zip(tallies, np.hstack([whole, *resampled, whole - counts]), strict=True))


@lru_cache(maxsize=2)
def _draws(patients: int, seed: int) -> list[np.ndarray]:
    """How often each patient is drawn in each resample, in blocks of resamples."""
    random = np.random.default_rng(seed)
    offsets = patients * np.arange(RESAMPLES_AT_ONCE)[:, None]
    blocks = []
    for _ in range(RESAMPLES // RESAMPLES_AT_ONCE):
        drawn = random.integers(patients, size=(RESAMPLES_AT_ONCE, patients)) + offsets
        times = np.bincount(drawn.ravel(), minlength=drawn.size)
        blocks.append(times.reshape(drawn.shape).astype(np.uint8))
    return blocks


def interval(sample: Sample, metric: str) -> Interval | None:
    """The 95% interval, or None where fewer than two patients bear on the figure."""
    if not _can_vary(sample):
        return None
    n = len(sample.left_out)
    resampled = np.sort(sample.resampled[np.isfinite(sample.resampled)])
    tail = int(len(resampled) * ALPHA / 2)
    stretch = np.sqrt(n / (n - 1)) * stdtrit(n - 1, ALPHA / 2) / ndtri(ALPHA / 2)
    low = sample.value - stretch * max(sample.value - resampled[tail], 0)
    high = sample.value + stretch * max(resampled[-1 - tail] - sample.value, 0)
    least, most = _possible(metric)
    return float(max(low, least)), float(min(high, most))


def difference_interval(difference: Sample, comparisons: int = 1) -> Interval | None:
    """An interval that holds, together with those of the other comparisons, 95% of the time."""
    if not _can_vary(difference):
        return None
    n = len(difference.left_out)
    error = np.nanstd(difference.resampled) * np.sqrt(ratio(n, n - 1))
    margin = float(error * stdtrit(n - 1, 1 - ALPHA / 2 / comparisons))
    return difference.value - margin, difference.value + margin


def _can_vary(sample: Sample) -> bool:
    # A figure that is undefined without some patient rests on that patient alone.
    defined = np.isfinite(sample.value) and np.isfinite(sample.left_out).all()
    return bool(defined) and len(sample.left_out) > 1


def _possible(metric: str) -> Interval:
    if metric.endswith("_ms"):
        return (0.0 if metric.endswith("_sd_ms") else -np.inf), np.inf
    return {"kappa": -1.0, "jk": -0.5}.get(metric, 0.0), 1.0
