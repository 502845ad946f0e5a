"""Which entries can be told apart on the same patients. See docs/methods/statistics.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from arena.board.resampling import Cohort, Sample
from arena.board.uncertainty import ALPHA, chance_of, on_test_scale
from arena.tasks.scoring.metrics import Counts, Scorer, add_up, lower_is_better

BETTER, NOT_TOLD_APART, WORSE = 1, 0, -1
MOST_SWAP_TESTS = 1000  # each takes a millisecond or two, and a sweep has a million pairs

# Where to look for the best Chernoff bound, in units of one over the shares' norm.
_RATES = np.geomspace(0.5, 5000, 100)[:, None]


@dataclass(frozen=True)
class Side:
    """One entry: its counts by record for each seed, and its sample of the deciding figure."""

    seeds: Sequence[Mapping[str, Counts]]
    sample: Sample


@dataclass(frozen=True)
class Contest:
    """Entries on one metric and the same patients, the best first."""

    cohort: Cohort
    scorer: Scorer
    metric: str
    sides: Sequence[Side]

    def verdicts(self) -> np.ndarray:
        """How each row's entry stands to each column's. All hold together, 95% of the time."""
        count = len(self.sides)
        told = np.zeros((count, count), bool)
        if count > 1:
            rows, columns = np.triu_indices(count, 1)
            told[rows, columns] = told[columns, rows] = holm(self._chances(rows, columns))
        scores = np.array([badness(self.metric, side.sample.value) for side in self.sides])
        beats = _with_what_follows(told & (scores[:, None] < scores)).astype(np.int8)
        return beats - beats.T

    def shares(self, first: Side, second: Side) -> np.ndarray:
        """For each patient, half of what first - second loses if their answers are swapped.

        The shares add up to the difference: exactly for a rate with a fixed denominator.
        """
        ours, theirs = (
            [self.scorer.of_patients(self.cohort.tally(records)) for records in side.seeds]
            for side in (first, second)
        )
        return np.round((self._loss(ours, theirs) - self._loss(theirs, ours)) / 2, 12)

    def _chances(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        every = on_test_scale(Sample.stack([side.sample for side in self.sides]), self.metric)
        chances = np.concatenate(
            [chance_of(every[row] - every[row + 1 :]) for row in range(len(self.sides) - 1)]
        )
        if self.metric.endswith("_ms"):
            return chances
        # One patient who favours the better entry hugely widens the interval, however steady
        # the lead is among the others. Swapping does not hold that against it.
        doubtful = np.flatnonzero((chances <= ALPHA) & ~holm(chances))
        for pair in doubtful[:MOST_SWAP_TESTS]:
            first, second = self.sides[rows[pair]], self.sides[columns[pair]]
            shares = self.shares(first, second)
            if shares.sum() * (first.sample.value - second.sample.value) > 0:
                chances[pair] = min(chances[pair], chance_by_swapping(shares))
        return chances

    def _loss(self, own: list[Counts], other: list[Counts]) -> np.ndarray:
        """What the mean over seeds loses, when each patient in turn gets the other's answers."""
        theirs = {key: counts / len(other) for key, counts in add_up(other).items()}
        nothing, losses = np.zeros(len(self.cohort.patients)), []
        for ours in own:
            swapped = {}
            for key in {*ours, *theirs}:
                mine = nothing + ours.get(key, 0)
                swapped[key] = mine.sum() + np.append(0, theirs.get(key, 0) - mine)
            figures = self.scorer.charged(self.scorer.on_board(swapped))[self.metric]
            losses.append(figures[0] - figures[1:])
        return np.mean(losses, axis=0)


def badness(metric: str, value: float) -> float:
    """Lowest for the best, which for a signed error is zero. Rounding errors part no equals."""
    return round(abs(value) if lower_is_better(metric) else -value, 12)


def _with_what_follows(beats: np.ndarray) -> np.ndarray:
    """If a beats b and b beats c, then a beats c, at no further risk of error."""
    for middle in range(len(beats)):
        beats[beats[:, middle]] |= beats[middle]
    return beats


def holm(chances: np.ndarray) -> np.ndarray:
    """Which p-values pass Holm's procedure: each one that does eases the level for the rest."""
    order = np.argsort(chances)
    passed = np.empty(len(chances), bool)
    levels = ALPHA / np.arange(len(chances), 0, -1)
    passed[order] = np.logical_and.accumulate(chances[order] <= levels)
    return passed


def rank_ranges(verdicts: np.ndarray, ranks: Sequence[int]) -> list[tuple[int, int]]:
    """The best and worst rank that the verdicts leave each entry, widened to read as an order.

    No entry's range begins or ends before that of an entry ranked above it.
    """
    best = 1 + (verdicts == WORSE).sum(axis=1)
    worst = len(ranks) - (verdicts == BETTER).sum(axis=1)
    held = np.array(ranks)
    return [(int(best[held >= rank].min()), int(worst[held <= rank].max())) for rank in ranks]


def chance_by_swapping(shares: np.ndarray) -> float:
    """At most the chance of so large a sum, if each share were as likely to have the other sign.

    Chernoff's bound needs no random draws, so it reaches the tiny levels of a large sweep.
    """
    if not np.isfinite(shares).all() or not shares.any():
        return 1.0
    tilted = _RATES * shares / np.linalg.norm(shares)
    log_cosh = np.logaddexp(tilted, -tilted) - np.log(2)
    return float(min(2 * np.exp((log_cosh.sum(axis=1) - np.abs(tilted.sum(axis=1))).min()), 1))
