"""How often a true lead in `f1_sv` is seen on each board, on simulated patients."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from arena.board.pairs import BETTER, verdicts_among
from arena.board.resampling import Estimate
from benchmarks._populations import CLASSIFIERS, COPIES, luck_of_methods, records_of, wide_sources
from benchmarks.figure import Figure

# The patients drawn from DS2, svdb and qtdb.
BOARDS = {"DS2": (22, 0, 0), "a part of aami5-wide": (22, 39, 29), "aami5-wide": (22, 78, 51)}
LEADS = (0.05, 0.10)
LEADER_SKILL = 1.5  # an f1_sv of about 0.89
OTHERS_SKILL = np.linspace(-0.5, -3, 10).tolist()  # the rest of a board of twelve
TRIALS = 400
# The number of seeds of the two entries, and the SD of f1_sv between them.
FITS = {"no seed": (1, 0.0), "3 seeds": (3, 0.02), "5 seeds": (5, 0.02)}


def measure(data: Path) -> list[Figure]:
    sources = wide_sources(data)
    return [
        figure
        for name, sizes in BOARDS.items()
        for lead in LEADS
        for figure in power(name, sources, sizes, lead)
    ]


def power(
    name: str, sources: list[np.ndarray], sizes: tuple[int, ...], lead: float, trials: int = TRIALS
) -> Iterator[Figure]:
    """Each database has the same share of the population as of a test set."""
    strata, metric = zip(sources, sizes, strict=True), CLASSIFIERS.ranked_by
    beats = np.vstack([np.resize(each, (size * COPIES, 3)) for each, size in strata])
    database = np.repeat(np.arange(len(sizes)), sizes)
    edges, random = COPIES * np.cumsum([0, *sizes]), np.random.default_rng(1)
    luck = list(islice(luck_of_methods(len(beats), random), 2 + len(OTHERS_SKILL)))

    def truth(entry: int, skill: float) -> float:
        fit = CLASSIFIERS.fit(beats, skill, luck[entry], np.random.default_rng(0))
        return CLASSIFIERS.truth(fit)[metric.name]

    def estimate(entry: int, skills: Iterable[float], drawn: np.ndarray) -> Estimate:
        fits = (CLASSIFIERS.fit(beats[drawn], at, luck[entry][:, drawn], random) for at in skills)
        seeds = [records_of(each, range(len(drawn))) for each in fits]
        return CLASSIFIERS.bootstrap(seeds).estimate(metric)

    goal = truth(0, LEADER_SKILL) - lead
    both = LEADER_SKILL, brentq(lambda at: truth(1, at) - goal, -2, LEADER_SKILL + 1, xtol=1e-3)
    per_sd = [CLASSIFIERS.skill_sd(beats, skill, 1.0) for skill in both]
    seen = np.zeros((len(FITS), 2))
    for _ in range(trials):
        drawn = random.integers(edges[database], edges[database + 1])
        others = [estimate(2 + at, [skill], drawn) for at, skill in enumerate(OTHERS_SKILL)]
        for row, (seeds, sd) in enumerate(FITS.values()):
            pair = [
                estimate(at, random.normal(both[at], sd * per_sd[at], seeds), drawn)
                for at in (0, 1)
            ]
            seen[row] += [
                verdicts_among(metric, each)[0, 1] == BETTER for each in (pair, pair + others)
            ]
    for fits, shares in zip(FITS, seen / trials, strict=True):
        for where, share in zip(("one pair", "among 12"), shares, strict=True):
            title = f"lead seen on {sum(sizes)} patients like {name}, {fits}"
            yield Figure(title, share, column=f"{lead:.2f}, {where}")
