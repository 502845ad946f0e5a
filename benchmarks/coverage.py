"""How often the 95% intervals and the rank ranges hold the truth, on simulated patients."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from arena.board.resampling import Cohort
from arena.board.standings import judge, verdicts
from arena.board.uncertainty import difference_interval, interval
from benchmarks._populations import (
    CLASSIFIERS,
    COPIES,
    DELINEATORS,
    DETECTORS,
    OF_MINUTES,
    OF_PATIENTS,
    Methods,
    beats_of,
    board_of,
    records_of,
    wide_sources,
)
from benchmarks.figure import Figure

TRIALS, TIE_TRIALS = 1000, 500
TARGETS = {"f1_sv": 0.93, "qrs_f1": 0.93}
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
    scorer, ranked = methods.scorer, methods.metrics[0]
    first, second = methods.tried_on(np.tile(beats, (COPIES, 1)), [0.5, 0.0], random)
    truth, other = methods.truth(first), methods.truth(second)
    cohort = Cohort({str(patient): str(patient) for patient in range(patients)})
    held: dict[str, list[bool]] = {}

    def note(what: str, bounds: tuple[float, float] | None, true_value: float) -> None:
        if bounds is not None:
            held.setdefault(what, []).append(bounds[0] <= true_value <= bounds[1])

    for _ in range(trials):
        drawn = random.integers(len(first), size=patients)
        ours, theirs = (
            cohort.samples(scorer, [records_of(each, drawn)]) for each in (first, second)
        )
        for metric in methods.metrics:
            note(metric, interval(ours[metric], metric), truth[metric])
        gap = difference_interval(ours[ranked], theirs[ranked], ranked)
        note(f"{ranked} difference", gap, truth[ranked] - other[ranked])
        if ours[ranked].can_vary:
            low, high = np.nanquantile(ours[ranked].resampled, [0.025, 0.975])
            note(f"{ranked}, plain percentile interval", (low, high), truth[ranked])
    for what, hits in held.items():
        title, column = f"{methods.name}: {what}", f"{patients} patients like {name}"
        yield Figure(title, float(np.mean(hits)), TARGETS.get(what), column=column)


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
        board = judge(board_of(methods, (records_of(each, range(patients)) for each in tried)))
        separated += bool(verdicts(board, board.rankings()[0]).any())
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
        board = judge(board_of(methods, (records_of(each, drawn) for each in populations)))
        ranges = {int(entry.name): entry.rank_range or (1, entries) for entry in board.entries}
        held += all(best <= true_ranks[at] <= worst for at, (best, worst) in ranges.items())
    name = f"{entries} {methods.name} at unequal skill: every rank range holds"
    return Figure(name, held / trials, column=f"{patients} patients")
