from itertools import product

import numpy as np
import pytest

from arena import ECG, Episode, EpisodeKind
from arena.plugins.quality.house._episodes import likeliest
from arena.plugins.quality.house._splicing import spliced


@pytest.mark.parametrize("seed", range(20))
def test_no_mask_is_likelier_than_the_chosen_one(seed):
    evidence = np.random.default_rng(seed).normal(0, 2, 9)

    def total(mask):
        return evidence[mask].sum() - 1.5 * np.diff(mask).sum()

    best = max(total(np.array(mask)) for mask in product([False, True], repeat=9))
    assert total(likeliest(evidence, 1.5)) == pytest.approx(best)


def test_an_unreadable_episode_becomes_one_usual_interval_and_leaves_no_step():
    beats = np.array([100, 300, 500, 2000, 2200])
    signal = np.r_[np.zeros(700), np.full(1100, np.nan), np.full(600, 5.0)]
    signal[beats] += 1
    ecg, moved = spliced(ECG(signal, 250), beats, [Episode(700, 1800, EpisodeKind.MISSING)])
    assert moved.tolist() == [100, 300, 500, 700, 900]
    assert ecg.signal == pytest.approx(1.0 * np.isin(np.arange(1100), moved))
