"""How often copies of one method under different seeds are told apart, on simulated patients."""

from pathlib import Path

import numpy as np

from arena.board.pairs import verdicts_among
from arena.board.uncertainty import interval
from benchmarks._populations import CLASSIFIERS, COPIES, beats_of, records_of, wide_sources
from benchmarks.figure import Figure

SEED_SDS = (0.0, 0.01, 0.02, 0.04, 0.06)  # of f1_sv
SKILL, SEEDS, TRIALS = 0.5, 3, 400
MOST_TOLD_APART, LEAST_COVERED = 0.05, 0.93


def measure(data: Path) -> list[Figure]:
    random, figures = np.random.default_rng(0), []
    sizes = (beats_of(data / "mitdb"), 22), (np.vstack(wide_sources(data)), 90)
    for beats, patients in sizes:
        for seed_sd in SEED_SDS:
            column = f"seed SD {seed_sd:g}"
            few, many, held = copies_told_apart(beats, patients, seed_sd, random)
            on = f"on {patients} patients"
            figures += [
                Figure(
                    f"4 copies {on}: any two told apart", few, None, MOST_TOLD_APART, "", column
                ),
                Figure(
                    f"12 copies {on}: any two told apart", many, None, MOST_TOLD_APART, "", column
                ),
                Figure(f"f1_sv {on}: the interval holds", held, LEAST_COVERED, column=column),
            ]
    return figures


def copies_told_apart(
    beats: np.ndarray,
    patients: int,
    seed_sd: float,
    random: np.random.Generator,
    trials: int = TRIALS,
) -> list[float]:
    """Among 4 copies and among 12, and how often the first copy's interval holds the truth.

    The copies share their skill on each patient. A seed moves it on all patients together, which
    is what resampling patients cannot see.
    """
    metric, population = CLASSIFIERS.ranked_by, np.tile(beats, (COPIES, 1))
    luck = random.normal(size=(4, len(population)))
    spread = CLASSIFIERS.skill_sd(population, SKILL, seed_sd)
    # The truth is the mean over all seeds, by Gauss and Hermite's rule.
    steps, weights = np.polynomial.hermite_e.hermegauss(7)
    fits = (CLASSIFIERS.fit(population, SKILL + spread * step, luck, random) for step in steps)
    truth = np.average([CLASSIFIERS.truth(each)[metric.name] for each in fits], weights=weights)
    outcomes = []
    for _ in range(trials):
        drawn, estimates = random.integers(len(population), size=patients), []
        for skills in random.normal(SKILL, spread, (12, SEEDS)):
            seeds = (
                CLASSIFIERS.fit(population[drawn], at, luck[:, drawn], random) for at in skills
            )
            records = [records_of(each, range(patients)) for each in seeds]
            estimates.append(CLASSIFIERS.bootstrap(records).estimate(metric))
        low, high = interval(metric, estimates[0]) or metric.range
        apart = [verdicts_among(metric, among).any() for among in (estimates[:4], estimates)]
        outcomes.append([*apart, low <= truth <= high])
    return np.mean(outcomes, axis=0).tolist()
