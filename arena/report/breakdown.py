"""One entry's counts taken apart: by patient, and by true and predicted class."""

from dataclasses import dataclass

import numpy as np

from arena.board.model import EntryResult, Results
from arena.board.resampling import Cohort
from arena.tasks.beats.metrics import BeatScorer
from arena.tasks.scoring.metrics import Confusion, add_up, ratio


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


@dataclass(frozen=True)
class Burden:
    """One class's share of each patient's beats, from the entry's first seed. NaN without beats."""

    patients: list[str]
    true: np.ndarray
    predicted: np.ndarray


def by_patient(results: Results, entry: EntryResult, cohort: Cohort | None = None) -> ByPatient:
    cohort = cohort or _cohort(results, entry)
    scorer, counts = results.scorer_of(entry), cohort.tally(entry.records)
    nothing = np.zeros(len(cohort.patients))

    cases, right = (nothing + each for each in scorer.cases_and_hits(counts))
    figures = scorer.metrics(scorer.of_patients(counts))
    metrics = {name: nothing + values for name, values in figures.items()}
    return ByPatient(cohort.patients, counts, metrics, cases, cases - right)


def confusion(results: Results, entry: EntryResult) -> Confusion | None:
    return results.scorer_of(entry).confusion(add_up(entry.records.values()))


def burdens(results: Results, entry: EntryResult) -> dict[str, Burden]:
    """For `S` and `V`, as far as the entry classifies beats as those."""
    scorer, cohort = results.scorer_of(entry), _cohort(results, entry)
    if not isinstance(scorer, BeatScorer) or not (counts := cohort.tally(entry.records)):
        return {}
    return {name: Burden(cohort.patients, *both) for name, both in scorer.burdens(counts).items()}


def _cohort(results: Results, entry: EntryResult) -> Cohort:
    known = results.condition_of(entry).patients
    return Cohort({record: known.get(record, record) for record in entry.records})
