"""One entry's counts taken apart: by patient, and by true and predicted class."""

from dataclasses import dataclass

import numpy as np

from arena.board.model import EntryResult, Ranking
from arena.board.resampling import Cohort, Patients
from arena.tasks.scoring.scorer import Confusion, add_up, ratio


@dataclass(frozen=True)
class ByPatient:
    """Arrays with one value for each of `patients`, from the entry's first seed.

    `cases` counts what was scored: reference beats, marks or segments, and false detections.
    """

    patients: list[str]
    counts: dict[str, np.ndarray]
    metrics: dict[str, np.ndarray]
    cases: np.ndarray
    errors: np.ndarray

    @property
    def error_rates(self) -> np.ndarray:
        return ratio(self.errors, self.cases)


def by_patient(ranking: Ranking, entry: EntryResult, patients: Patients | None = None) -> ByPatient:
    cohort = Cohort(patients) if patients else ranking.cohort
    counts, nothing = cohort.tally(entry.records), np.zeros(len(cohort.patients))
    cases, right = (nothing + each for each in ranking.scorer.cases_and_hits(counts))
    metrics = {name: nothing + each for name, each in ranking.scorer.figures(counts).items()}
    return ByPatient(cohort.patients, counts, metrics, cases, cases - right)


def confusion(ranking: Ranking, entry: EntryResult) -> Confusion | None:
    return ranking.scorer.confusion(add_up(entry.records.values()))


def burdens(ranking: Ranking, entry: EntryResult) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """By class, its true and its predicted share of each patient's beats. NaN without beats."""
    return ranking.scorer.burdens(counts) if (counts := ranking.cohort.tally(entry.records)) else {}
