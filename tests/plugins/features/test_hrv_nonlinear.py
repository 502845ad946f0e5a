import numpy as np
import pytest

from arena import ECG
from arena.plugins.features.hrv_nonlinear import (
    NonlinearHrv,
    largest_lyapunov,
    poincare_ratio,
    spectral_entropy,
)

FINE_CLOCK = 1e9


def features(rr, fs=FINE_CLOCK, **parameters):
    beats = np.rint(np.r_[0, np.cumsum(rr)] * fs).astype(np.int64)
    (row,) = NonlinearHrv(**parameters).extract(ECG(np.empty((0, 1)), fs), beats)
    return dict(zip(NonlinearHrv.columns, row, strict=True))


def logistic_map(length):
    orbit = [0.1234]
    while len(orbit) < length:
        orbit.append(4 * orbit[-1] * (1 - orbit[-1]))
    return np.array(orbit)


def correlated(length, memory, seed=0):
    series = np.random.default_rng(seed).normal(size=length)
    for index in range(1, length):
        series[index] += memory * series[index - 1]
    return series


@pytest.mark.parametrize("length", [1000, 6000])
def test_a_rate_that_follows_the_logistic_map_diverges_by_ln_2(length):
    rate = 60 + 30 * logistic_map(length)
    assert features(60 / rate)["lyapunov"] == pytest.approx(np.log(2), abs=0.03)


def test_the_henon_map_has_its_known_exponent():
    x, y, orbit = 0.1, 0.1, []
    for _ in range(3000):
        x, y = 1 - 1.4 * x * x + y, 0.3 * x
        orbit.append(x)
    assert largest_lyapunov(np.array(orbit[100:]), 2, 1, 6) == pytest.approx(0.419, abs=0.03)


def test_a_periodic_rate_does_not_diverge():
    assert features(0.8 + 0.05 * np.sin(0.7 * np.arange(500)))["lyapunov"] == pytest.approx(
        0, abs=0.02
    )


def test_entropy_of_equal_tones_is_the_log_of_their_number():
    turns = 2 * np.pi * np.arange(256) / 256
    assert spectral_entropy(70 + np.sin(9 * turns)) == pytest.approx(0, abs=1e-9)
    four = sum(np.sin(cycles * turns) for cycles in (3, 9, 20, 41))
    assert spectral_entropy(four) == pytest.approx(np.log(4) / np.log(128))
    assert spectral_entropy(np.eye(256)[0]) == pytest.approx(1)


@pytest.mark.parametrize("memory", [-0.6, 0.0, 0.8])
def test_poincare_ratio_follows_from_the_lag_one_correlation(memory):
    expected = np.sqrt((1 - memory) / (1 + memory))
    assert poincare_ratio(correlated(20_000, memory)) == pytest.approx(expected, rel=0.03)


def test_strict_bigeminy_is_all_short_term_variation():
    assert features([0.5, 1.1] * 30)["sd1_sd2"] > 10


def test_all_three_agree_with_neurokit():
    nk = pytest.importorskip("neurokit2")
    rr = 0.8 + 0.02 * correlated(400, 0.5)
    ours = features(rr)
    theirs = nk.hrv_nonlinear({"RRI": 1000 * rr, "RRI_Time": np.cumsum(rr)})
    assert ours["sd1_sd2"] == pytest.approx(theirs["HRV_SD1SD2"][0], rel=1e-6)
    entropy, _ = nk.entropy_spectral(60 / rr, method="fft")
    assert ours["spectral_entropy"] == pytest.approx(entropy, abs=0.01)
    exponent, _ = nk.complexity_lyapunov(60 / rr, delay=1, dimension=3, len_trajectory=5)
    assert ours["lyapunov"] == pytest.approx(exponent, abs=0.01)


@pytest.mark.parametrize("count", range(12))
@pytest.mark.parametrize("steps", [(100,), (100, 101), (100, 100, 100, 180), (0, 90, 140)])
def test_few_beats_and_repeated_intervals_give_finite_features(count, steps):
    assert np.isfinite(list(features(np.resize(steps, count) / 128, fs=128).values())).all()


def test_a_bad_embedding_is_refused():
    with pytest.raises(ValueError, match="dimension"):
        NonlinearHrv(dimension=0)
