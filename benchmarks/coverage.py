"""How often the 95% intervals and the rank ranges hold the truth, on simulated patients."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from arena.board.pairs import rank_ranges, verdicts_among
from arena.board.uncertainty import difference_interval, interval
from arena.tasks.scoring.scorer import RecordCounts
from benchmarks._populations import (
    CLASSIFIERS,
    COPIES,
    DELINEATORS,
    DETECTORS,
    OF_MINUTES,
    OF_PATIENTS,
    Methods,
    beats_of,
    records_of,
    wide_sources,
)
from benchmarks.figure import Figure

TRIALS, TIE_TRIALS = 1000, 500
TARGET = 0.93  # for a ranking metric
SKILL_STEP = 0.6  # in log odds, from one pair of entries to the next


def measure(data: Path) -> list[Figure]:
    random = np.random.default_rng(0)
    mitdb, svdb = beats_of(data / "mitdb"), beats_of(data / "svdb")
    sizes = [("mitdb", mitdb, 22), ("svdb", svdb, 22), ("mitdb", mitdb, 5)]
    figures: list[Figure] = []
    for methods in (CLASSIFIERS, DETECTORS, DELINEATORS, OF_MINUTES, OF_PATIENTS):
        for name, beats, patients in sizes:
            figures += coverage(methods, name, beats, patients, random)
        figures += [false_separations(methods, entries, mitdb, 22, random) for entries in (2, 12)]
    wide = np.vstack(wide_sources(data))
    for methods in (CLASSIFIERS, DETECTORS, DELINEATORS, OF_MINUTES, OF_PATIENTS):
        figures += coverage(methods, "the wide board", wide, 90, random)
    figures += [ranges_held(CLASSIFIERS, 12, wide, patients, random) for patients in (22, 90)]
    return figures


def coverage(
    methods: Methods,
    name: str,
    beats: np.ndarray,
    patients: int,
    random: np.random.Generator,
    trials: int = TRIALS,
) -> Iterator[Figure]:
    ranked = methods.ranked_by
    first, second = methods.tried_on(np.tile(beats, (COPIES, 1)), [0.5, 0.0], random)
    truth, other = methods.truth(first), methods.truth(second)
    held: dict[str, list[bool]] = {}

    def note(what: str, bounds: tuple[float, float] | None, true_value: float) -> None:
        if bounds is not None:
            held.setdefault(what, []).append(bounds[0] <= true_value <= bounds[1])

    for _ in range(trials):
        drawn = random.integers(len(first), size=patients)
        ours, theirs = (methods.bootstrap([records_of(each, drawn)]) for each in (first, second))
        for metric in map(methods.scorer.metrics.__getitem__, methods.metrics):
            note(metric.name, interval(metric, ours.estimate(metric)), truth[metric.name])
        gap = difference_interval(ranked, ours.estimate(ranked), theirs.estimate(ranked))
        note(f"{ranked.name} difference", gap, truth[ranked.name] - other[ranked.name])
    for what, hits in held.items():
        title, column = f"{methods.name}: {what}", f"{patients} patients like {name}"
        target = TARGET if what == ranked.name else None
        yield Figure(title, float(np.mean(hits)), target, column=column)


def false_separations(
    methods: Methods,
    entries: int,
    beats: np.ndarray,
    patients: int,
    random: np.random.Generator,
    trials: int = TIE_TRIALS,
) -> Figure:
    """The share of leaderboards of equally good entries on which any two are told apart."""
    separated = 0
    for _ in range(trials):
        drawn = beats[random.integers(len(beats), size=patients)]
        tried = methods.tried_on(drawn, [0.5] * entries, random)
        records = [records_of(each, range(patients)) for each in tried]
        separated += bool(_verdicts(methods, records).any())
    name = f"equal {methods.name} on {patients} patients: any two told apart"
    return Figure(name, separated / trials, column=f"{entries} entries")


def ranges_held(
    methods: Methods,
    entries: int,
    beats: np.ndarray,
    patients: int,
    random: np.random.Generator,
    trials: int = TIE_TRIALS,
) -> Figure:
    """The share of leaderboards on which every entry's range holds its rank in the population.

    Entries come in pairs of equal skill, so that a stepwise test has both kinds of pair to judge.
    """
    skills = [1.5 - SKILL_STEP * (number // 2) for number in range(entries)]
    populations = list(methods.tried_on(np.tile(beats, (COPIES, 1)), skills, random))
    scores = np.array([methods.truth(each)[methods.metrics[0]] for each in populations])
    true_ranks, held = 1 + (scores > scores[:, None]).sum(axis=1), 0
    for _ in range(trials):
        drawn = random.integers(len(populations[0]), size=patients)
        ranges = rank_ranges(_verdicts(methods, [records_of(each, drawn) for each in populations]))
        held += all(best <= true_ranks[at] <= worst for at, (best, worst) in enumerate(ranges))
    name = f"{entries} {methods.name} at unequal skill: every rank range holds"
    return Figure(name, held / trials, column=f"{patients} patients")


def _verdicts(methods: Methods, entries: list[RecordCounts]) -> np.ndarray:
    metric = methods.ranked_by
    return verdicts_among(metric, [methods.bootstrap([each]).deciding(metric) for each in entries])
