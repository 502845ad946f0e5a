"""Which entries can be told apart on the same patients. See docs/methods/statistics.md."""

from collections.abc import Sequence

import numpy as np

from arena.board.resampling import Estimate
from arena.board.uncertainty import ALPHA, Spread
from arena.tasks.scoring.metric import Metric

BETTER, NOT_TOLD_APART, WORSE = 1, 0, -1


def verdicts_among(metric: Metric, estimates: Sequence[Estimate | None]) -> np.ndarray:
    """How each row's entry stands to each column's. All hold together, 95% of the time.

    None stands for an entry that cannot be tested.
    """
    beats = np.zeros((len(estimates), len(estimates)), bool)
    tested = {at: each for at, each in enumerate(estimates) if each}
    if len(tested) > 1:
        spread, places = Spread.of(metric, list(tested.values())), np.array(list(tested))
        each_row = [spread.differences(row).p_values() for row in range(len(tested) - 1)]
        rows, columns = (places[each] for each in np.triu_indices(len(tested), 1))
        beats[rows, columns] = beats[columns, rows] = holm(np.concatenate(each_row))
        losses = np.array([metric.loss(each.value) if each else 0 for each in estimates])
        beats &= losses[:, None] < losses
    for middle in range(len(beats)):  # if a beats b and b beats c, a beats c at no further risk
        beats[beats[:, middle]] |= beats[middle]
    return beats.astype(np.int8) - beats.T


def holm(p: np.ndarray) -> np.ndarray:
    """Which p-values pass Holm's procedure: each one that does eases the level for the rest."""
    order, passed = np.argsort(p), np.empty(len(p), bool)
    passed[order] = np.logical_and.accumulate(p[order] <= ALPHA / np.arange(len(p), 0, -1))
    return passed


def rank_ranges(verdicts: np.ndarray) -> list[tuple[int, int]]:
    """The best and the worst rank that the verdicts leave each entry."""
    best = 1 + (verdicts == WORSE).sum(axis=1)
    worst = len(verdicts) - (verdicts == BETTER).sum(axis=1)
    return list(zip(best.tolist(), worst.tolist(), strict=True))
