"""An entry's metrics and intervals, on all test patients and on groups, from its stored counts."""

from collections.abc import Mapping
from math import isclose

from arena.board.model import EntryResult, Group
from arena.board.resampling import Cohort, Resampled, Sample
from arena.board.uncertainty import intervals
from arena.tasks.scoring.metrics import Figures, as_json

UNGUIDED = "unguided"

Patients = Mapping[str, str]  # by record


def fill_in_figures(
    entry: EntryResult, resampled: Resampled, patients: Patients
) -> dict[str, Sample]:
    """Replace whatever follows from the counts, and return the samples of those metrics."""
    samples = resampled.samples()
    if entry.seeds:
        entry.seeds = [
            seed.model_copy(update={"metrics": _corrected(seed.metrics, as_json(whole))})
            for seed, whole in zip(entry.seeds, resampled.whole_by_seed(), strict=True)
        ]
    means = _means([seed.metrics for seed in entry.seeds])
    entry.metrics = _corrected(entry.metrics, means | _values(samples))
    entry.intervals, entry.groups = intervals(samples), {}
    for name, members in _groups(entry, patients).items():
        cohort = Cohort(members)
        own = cohort.samples(resampled.scorer, entry.records_by_seed)
        entry.groups[name] = Group(
            patients=len(cohort.patients), metrics=_values(own), intervals=intervals(own)
        )
    return samples


def databases(patients: Patients) -> dict[str, Patients]:
    """The records of each test database, if there are several."""
    found: dict[str, dict[str, str]] = {}
    for record, patient in patients.items():
        database, slash, _ = record.partition("/")
        if slash:
            found.setdefault(database, {})[record] = patient
    return dict(found) if len(found) > 1 else {}


def _groups(entry: EntryResult, patients: Patients) -> dict[str, Patients]:
    groups = databases(patients)
    if entry.guided_patients is not None:
        guides = set(entry.guided_patients)
        if others := {record: each for record, each in patients.items() if each not in guides}:
            groups[UNGUIDED] = others
    return groups


def _values(samples: Mapping[str, Sample]) -> Figures:
    return as_json({name: sample.value for name, sample in samples.items()})


def _corrected(stored: Figures, derived: Figures) -> Figures:
    """A stored figure keeps its last digits, which depend on the order of adding."""

    def agrees(was: float | None, now: float | None) -> bool:
        return was is not None and now is not None and isclose(was, now, rel_tol=1e-12)

    return stored | {
        name: now for name, now in derived.items() if not agrees(stored.get(name), now)
    }


def _means(seeds: list[Figures]) -> Figures:
    """For the figures that are not made of counts. Without one seed's there is no mean of all."""
    means: Figures = {}
    for name in dict.fromkeys(name for each in seeds for name in each):
        values = [value for each in seeds if (value := each.get(name)) is not None]
        means[name] = sum(values) / len(values) if len(values) == len(seeds) else None
    return means
