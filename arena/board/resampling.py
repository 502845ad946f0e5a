"""Figures on resamples of the test patients. See docs/methods/statistics.md."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from arena.tasks.scoring.metrics import Counts, Metrics, Scorer

RESAMPLES = 2000
SEED = 0
RESAMPLES_AT_ONCE, DRAWS_AT_ONCE = 250, 250_000  # these bound the memory that a large cohort takes


@dataclass(frozen=True)
class Sample:
    """A figure on the whole cohort, on each resample of it, and without each patient in turn.

    A stack of samples has one more axis in front, in every field.
    """

    value: Any
    resampled: np.ndarray
    left_out: np.ndarray
    witnesses: Any  # the patients who have the figure on their own, or who move it

    @classmethod
    def stack(cls, samples: Sequence["Sample"]) -> "Sample":
        return cls(*map(np.array, zip(*(vars(each).values() for each in samples), strict=True)))

    def __getitem__(self, rows: int | slice) -> "Sample":
        return Sample(*(field[rows] for field in vars(self).values()))

    def __sub__(self, other: "Sample") -> "Sample":
        return Sample(
            self.value - other.value,
            self.resampled - other.resampled,
            self.left_out - other.left_out,
            np.minimum(self.witnesses, other.witnesses),
        )

    def map(self, function: Callable[[Any], Any]) -> "Sample":
        value, resampled, left_out = map(function, (self.value, self.resampled, self.left_out))
        return Sample(value, resampled, left_out, self.witnesses)

    @property
    def patients(self) -> int:
        return self.left_out.shape[-1]

    @property
    def can_vary(self) -> Any:
        return np.isfinite(self.value) & (self.patients > 1)


@dataclass(frozen=True)
class Resampled:
    """One entry's metrics for each seed, each a row.

    Its columns: the whole cohort, the resamples, the cohort without each patient, each one alone.
    """

    scorer: Scorer
    seeds: list[Metrics]
    patients: int

    def samples(self) -> dict[str, Sample]:
        """Every metric, as the mean over seeds."""
        means = self.scorer.mean_of_seeds(self.seeds)
        return {name: self._sample(row) for name, row in means.items()}

    def deciding(self, metric: str) -> Sample:
        """The figure by which the entry is ranked and compared."""
        total = sum(self.scorer.charged(each)[metric] for each in self.seeds)
        return self._sample(total / len(self.seeds))

    def whole_by_seed(self) -> list[Metrics]:
        return [{name: np.ravel(row)[0] for name, row in each.items()} for each in self.seeds]

    def _sample(self, figures: Any) -> Sample:
        n = self.patients
        row = figures + np.zeros(1 + RESAMPLES + 2 * n)
        resampled, left_out, alone = row[1 : -2 * n], row[-2 * n : -n], row[-n:]
        witnesses = np.count_nonzero(np.isfinite(alone) | (left_out != row[0]))
        return Sample(float(row[0]), resampled, left_out, witnesses)


class Cohort:
    """The test patients. Cohorts of the same patients draw the same resamples."""

    def __init__(self, patient_by_record: Mapping[str, str], seed: int = SEED) -> None:
        self.patients = sorted(set(patient_by_record.values()))
        position = {patient: index for index, patient in enumerate(self.patients)}
        self._position = {record: position[each] for record, each in patient_by_record.items()}
        self._seed = seed

    def tally(self, records: Mapping[str, Counts]) -> dict[str, np.ndarray]:
        """Each count, patient by patient, of those records that are the cohort's."""
        tallies: dict[str, list[float]] = {}
        for record, at in self._position.items():
            for key, count in records.get(record, {}).items():
                if key not in tallies:
                    tallies[key] = [0.0] * len(self.patients)
                tallies[key][at] += count
        return {key: np.array(tallies[key]) for key in sorted(tallies)}

    def resample(self, scorer: Scorer, seeds: Sequence[Mapping[str, Counts]]) -> Resampled:
        tallies = (scorer.of_patients(self.tally(records)) for records in seeds)
        metrics = [scorer.on_board(self._totals(each)) for each in tallies]
        return Resampled(scorer, metrics, len(self.patients))

    def samples(self, scorer: Scorer, seeds: Sequence[Mapping[str, Counts]]) -> dict[str, Sample]:
        return self.resample(scorer, seeds).samples()

    def _totals(self, tallies: Counts) -> dict[str, np.ndarray]:
        if not tallies:
            return {}
        counts = np.array([each + np.zeros(len(self.patients)) for each in tallies.values()])
        whole = counts.sum(axis=1, keepdims=True)
        resampled = [counts @ block.T for block in _draws(len(self.patients), self._seed)]
        columns = np.hstack([whole, *resampled, whole - counts, counts])
        return dict(zip(tallies, columns, strict=True))


@lru_cache(maxsize=8)
def _draws(patients: int, seed: int) -> list[np.ndarray]:
    """How often each patient is drawn in each resample, in blocks of resamples."""
    random = np.random.default_rng(seed)
    at_once, blocks = max(min(RESAMPLES_AT_ONCE, DRAWS_AT_ONCE // patients), 1), []
    for first in range(0, RESAMPLES, at_once):
        count = min(at_once, RESAMPLES - first)
        drawn = random.integers(patients, size=(count, patients))
        drawn += patients * np.arange(count)[:, None]
        times = np.bincount(drawn.ravel(), minlength=drawn.size)
        blocks.append(times.reshape(drawn.shape).astype(np.uint8))
    return blocks
