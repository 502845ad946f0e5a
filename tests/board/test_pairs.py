from itertools import product

import numpy as np
import pytest
from made_results import CLASSES, beat_counts

from arena.board.pairs import BETTER, Contest, Side, chance_by_swapping, holm, rank_ranges
from arena.board.resampling import Cohort
from arena.board.uncertainty import chance_of, on_test_scale
from arena.tasks.beats.metrics import BeatScorer
from arena.tasks.detection import DetectionScorer


def contest(scorer, metric, *entries):
    cohort = Cohort({name: name for name in entries[0]})
    sides = [Side([each], cohort.resample(scorer, [each]).deciding(metric)) for each in entries]
    return Contest(cohort, scorer, metric, sides)


@pytest.mark.parametrize(
    ("metric", "tolerance"), [("s_se", 1e-9), ("v_burden_error", 1e-6), ("f1_sv", 0.02)]
)
def test_the_shares_add_up_to_the_difference(metric, tolerance):
    both = contest(BeatScorer(CLASSES), metric, beat_counts(0.9), beat_counts(0.7))
    difference = both.sides[0].sample.value - both.sides[1].sample.value
    assert both.shares(*both.sides).sum() == pytest.approx(difference, rel=tolerance)


@pytest.mark.parametrize("lead", [-2, 0, 0.5, 1, 9])
def test_the_bound_is_a_little_above_the_chance_over_all_swaps(lead):
    shares = np.random.default_rng(0).normal(lead, 1, 13)
    sums = np.array(list(product([-1, 1], repeat=13))) @ shares
    exact = np.mean(np.abs(sums) >= abs(shares.sum()) - 1e-9)
    assert exact * 0.999 <= chance_by_swapping(shares) <= 8 * exact


@pytest.mark.parametrize(("others", "tied"), [([1] * 20, False), ([1] * 13 + [-1] * 7, True)])
def test_one_huge_win_hides_a_steady_lead_no_more_than_it_makes_one(others, tied):
    first = {"big": {"tp": 950, "fn": 50}} | {f"p{n}": {"tp": 60, "fn": 40} for n in range(20)}
    second = {"big": {"tp": 50, "fn": 950}}
    second |= {
        f"p{n}": {"tp": 60 - 35 * sign, "fn": 40 + 35 * sign} for n, sign in enumerate(others)
    }
    board = contest(DetectionScorer(), "qrs_se", first, *[second] * 60)
    ours, theirs = (on_test_scale(side.sample, "qrs_se") for side in board.sides[:2])
    assert chance_of(ours - theirs) > 0.05 / 1830
    assert (board.verdicts()[0, 1] != BETTER) == tied


def test_holm_eases_the_level_after_each_pass_and_stops_at_the_first_failure():
    assert holm(np.array([0.04, 0.016, 0.024])).all()  # Bonferroni passes one
    assert holm(np.array([0.03, 0.001, 0.04])).tolist() == [False, True, False]


def test_ranges_count_the_verdicts_and_are_widened_to_an_order():
    verdicts = np.zeros((5, 5), int)
    verdicts[0, [1, 3]] = verdicts[:4, 4] = (
        BETTER  # the second is told from the first; not the third
    )
    ranges = rank_ranges(verdicts - verdicts.T, [1, 2, 3, 4, 5])
    assert ranges == [(1, 2), (1, 4), (1, 4), (2, 4), (5, 5)]


def test_a_verdict_carries_on_down_the_order(monkeypatch):
    board = contest(BeatScorer(CLASSES), "f1_sv", *map(beat_counts, (0.9, 0.7, 0.5, 0.3)))
    monkeypatch.setattr(Contest, "_chances", lambda _, rows, columns: 1.0 * (columns - rows > 1))
    assert board.verdicts()[0].tolist() == [0, BETTER, BETTER, BETTER]
