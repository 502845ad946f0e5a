"""How often a true lead in `f1_sv` is seen on each board, on simulated patients."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from arena.board.pairs import BETTER, Contest, Side
from arena.board.resampling import Cohort
from benchmarks._populations import CLASSIFIERS, COPIES, Population, records_of, wide_sources
from benchmarks.figure import Figure

# The patients drawn from DS2, svdb and qtdb.
BOARDS = {"DS2": (22, 0, 0), "a part of aami5-wide": (22, 39, 29), "aami5-wide": (22, 78, 51)}
LEADS = (0.05, 0.10)
LEADER_SKILL = 1.5  # an f1_sv of about 0.89
OTHERS_SKILL = np.linspace(-0.5, -3, 10).tolist()  # the rest of a board of twelve
TRIALS = 400
METRIC = "f1_sv"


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
    strata = zip(sources, sizes, strict=True)
    beats = np.vstack([np.resize(each, (size * COPIES, 3)) for each, size in strata])
    database = np.repeat(np.arange(len(sizes)), sizes)
    edges = COPIES * np.cumsum([0, *sizes])

    def tried(skills: list[float]) -> list[Population]:
        return list(CLASSIFIERS.tried_on(beats, [LEADER_SKILL, *skills], np.random.default_rng(0)))

    def lead_over(skill: float) -> float:
        first, second = (CLASSIFIERS.truth(each)[METRIC] for each in tried([skill]))
        return float(first - second)

    skill = brentq(lambda each: lead_over(each) - lead, -2, LEADER_SKILL + 1, xtol=1e-3)
    populations, scorer = tried([skill, *OTHERS_SKILL]), CLASSIFIERS.scorer
    cohort = Cohort({str(at): str(at) for at in range(sum(sizes))})
    random, seen = np.random.default_rng(1), np.zeros(2)
    for _ in range(trials):
        drawn = random.integers(edges[database], edges[database + 1])
        entries = ([records_of(each, drawn)] for each in populations)
        sides = [Side(each, cohort.resample(scorer, each).deciding(METRIC)) for each in entries]
        for at, among in enumerate((sides[:2], sides)):
            seen[at] += Contest(cohort, scorer, METRIC, among).verdicts()[0, 1] == BETTER
    for where, times in zip(("one pair", "among 12"), seen, strict=True):
        title = f"lead seen on {sum(sizes)} patients like {name}"
        yield Figure(title, times / trials, column=f"{lead:.2f}, {where}")
