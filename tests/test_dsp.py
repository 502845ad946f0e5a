import numpy as np
import pytest

from arena import dsp


def sine(hz, fs, seconds=10):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * fs)) / fs)


@pytest.mark.parametrize("fs", [128, 360, 1000])
def test_filters_keep_the_band_in_place_and_remove_the_rest(fs):
    middle, wanted = slice(3 * fs, 7 * fs), sine(10, fs)
    kept = dsp.bandpass(wanted + sine(0.1, fs) + 3, fs, 1, 100)
    assert kept[middle] == pytest.approx(wanted[middle], abs=0.01)
    assert dsp.notch(wanted + sine(50, fs), fs, 50)[middle] == pytest.approx(
        wanted[middle], abs=0.01
    )
    assert dsp.resample(wanted, fs, 250)[500:2000] == pytest.approx(
        sine(10, 250)[500:2000], abs=0.01
    )


def test_the_baseline_goes_and_the_spikes_stay():
    spikes = (np.arange(3600) % 360 == 180).astype(float)
    assert dsp.remove_baseline(spikes + sine(0.05, 360), 360) == pytest.approx(spikes, abs=0.05)


@pytest.mark.parametrize("length", [0, 1, 2, 30])
def test_short_signals_keep_their_length(length):
    signal = np.ones(length)
    changed = (
        dsp.bandpass(signal, 360, 1, 40),
        dsp.notch(signal, 360, 50),
        dsp.remove_baseline(signal, 360),
    )
    assert [len(each) for each in changed] == [length] * 3


def test_gaps_become_lines():
    assert dsp.bridge_gaps([np.nan, 1, np.nan, 3, np.inf]).tolist() == [1, 1, 2, 3, 3]


def test_windows_are_alike_at_every_rate_and_held_level_at_the_ends():
    for fs in (100, 360):
        seconds = np.arange(3 * fs) / fs
        rows = dsp.beat_windows(seconds, fs, [0, fs], 0.2, 0.3, points=5)
        assert rows == pytest.approx(np.array([[0, 0, 0, 0.1, 0.2], [0.8, 0.9, 1, 1.1, 1.2]]))


def test_every_beat_has_both_intervals():
    before, after = dsp.rr_intervals(np.array([0, 100, 150]), 100)
    assert (before.tolist(), after.tolist()) == ([1, 1, 0.5], [1, 0.5, 0.5])


def test_a_slow_high_pass_does_not_bend_the_ends():
    spikes = (np.arange(2160) % 360 == 0).astype(float)
    assert dsp.bandpass(spikes, 360, 0.05, None) == pytest.approx(spikes, abs=0.03)
