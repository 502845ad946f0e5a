"""Intervals and tests of AP and AUROC where classes have few positives, on simulated patients."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.special import expit

from arena.board.pairs import verdicts_among
from arena.board.resampling import Bootstrap, Cohort
from arena.board.uncertainty import interval
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.metric import Cases
from benchmarks.figure import Figure

POSITIVES = (1, 2, 2, 5, 10, 30, 250)  # of each class, among patients with one case each
SEPARATION = np.array([1.0, 2.5, 1.5, 2.0, 1.2, 2.2, 1.5])  # of a class's scores, in SDs
SHARED = 0.7  # correlation between two methods' scores of a case
TRIALS, POPULATION = 1000, 400  # the population is that many test sets
SCORER = ClassScorer(tuple("abcdefg"))
SHOWN = {"macro_auroc": "macro_auroc", "macro_ap": "macro_ap"} | {
    f"{name}_{kind.lower()}": f"{kind} of a class with {POSITIVES[at]}"
    for kind in ("AUROC", "AP")
    for at, name in ((0, "a"), (1, "b"), (3, "d"), (5, "f"))
}


def measure(data: Path, trials: int = TRIALS) -> list[Figure]:
    random, metrics = np.random.default_rng(0), [SCORER.metrics[name] for name in SHOWN]
    whole = next(_two_methods(POPULATION, random))
    truth = {metric: whole.estimate(metric).value for metric in metrics}
    outcomes = []
    for _ in range(trials):
        methods, row = list(_two_methods(1, random)), []
        for metric in metrics:
            pair = [each.estimate(metric) for each in methods]
            low, high = interval(metric, pair[0]) or metric.range
            row.append([low <= truth[metric] <= high, bool(verdicts_among(metric, pair).any())])
        outcomes.append(row)
    return [
        figure
        for name, (held, apart) in zip(SHOWN.values(), np.mean(outcomes, axis=0), strict=True)
        for figure in (
            Figure(name, held, at_least=0.93, column="The interval holds"),
            Figure(name, apart, column="Equal methods told apart"),
        )
    ]


def _two_methods(test_sets: int, random: np.random.Generator) -> Iterator[Bootstrap]:
    """A population needs no interval, so all its test sets can be of the same people."""
    labels = np.repeat(np.arange(len(POSITIVES)), POSITIVES)
    truth = np.tile(random.permutation(labels), test_sets)[:, None] == np.arange(len(POSITIVES))
    names = [f"{at:03}" for at in range(len(labels))]
    owner, shared = np.arange(len(truth)) % len(names), random.normal(size=truth.shape)
    for _ in range(2):
        noise = np.sqrt(SHARED) * shared + np.sqrt(1 - SHARED) * random.normal(size=truth.shape)
        cases = [Cases(names, owner, truth, expit(SEPARATION * truth + noise))]
        yield Bootstrap(Cohort({name: name for name in names}), SCORER, [], cases.copy)
