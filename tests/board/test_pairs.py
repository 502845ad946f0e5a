import numpy as np

from arena.board.pairs import BETTER, holm, rank_ranges, verdicts_among
from arena.board.resampling import Estimate
from arena.board.uncertainty import Spread
from arena.tasks.detection import DetectionScorer

SE = DetectionScorer().metrics["qrs_se"]


def steady(value):
    return Estimate(value, np.full(99, value), np.full(20, value), np.array([value]), 20)


def test_holm_eases_the_level_after_each_pass_and_stops_at_the_first_failure():
    assert holm(np.array([0.04, 0.016, 0.024])).all()  # Bonferroni passes one
    assert holm(np.array([0.03, 0.001, 0.04])).tolist() == [False, True, False]


def test_an_entry_that_is_beaten_cannot_lead_whatever_stands_below_it():
    verdicts = np.zeros((5, 5), int)
    verdicts[0, [1, 3]] = verdicts[:4, 4] = BETTER
    assert rank_ranges(verdicts - verdicts.T) == [(1, 2), (2, 4), (1, 4), (2, 4), (5, 5)]


def test_a_verdict_carries_on_down_the_order(monkeypatch):
    monkeypatch.setattr(Spread, "p_values", lambda gaps: 1.0 * (np.arange(len(gaps.value)) > 0))
    told = verdicts_among(SE, list(map(steady, (0.9, 0.7, 0.5, 0.3))))
    assert told[0].tolist() == [0, BETTER, BETTER, BETTER]


def test_an_entry_that_cannot_be_tested_neither_wins_nor_loses():
    told = verdicts_among(SE, [steady(0.9), None, steady(0.3)])
    assert told.tolist() == [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]
