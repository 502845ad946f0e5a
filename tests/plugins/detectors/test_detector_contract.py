"""What every built-in detector must do with the signals that users really have."""

import pkgutil

import numpy as np
import pytest

from arena.plugins.detectors import arena_detectors

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

VARIANTS = {name: (name, {}) for name in arena_detectors()} | {
    "hadj-slimane-running": ("hadj-slimane", {"threshold": "running"}),
}
# These may get beats wrong, as suites/detectors.yaml says, but must still end cleanly.
CANNOT_COPE = {
    "gain-up": {"hadj-slimane", "so-chan"},
    "gain-down": {"hadj-slimane", "so-chan", "xqrs"},
    "units": {"xqrs"},
    "inverted": {"neurokit2", "sleepecg"},
}


@pytest.fixture(params=VARIANTS)
def name(request):
    return request.param


@pytest.fixture
def detect(name):
    plugin, parameters = VARIANTS[name]
    detector = pkgutil.resolve_name(arena_detectors()[plugin])
    for module in getattr(detector, "requires", ()):
        pytest.importorskip(module)

    def checked(signal, fs):
        signal.setflags(write=False)
        beats = detector(**parameters).detect(signal, fs)
        assert beats.dtype == np.int64
        assert (np.diff(beats) > 0).all()
        assert ((beats >= 0) & (beats < len(signal))).all()
        return beats

    return checked


@pytest.mark.parametrize("fs", [100, 128, 250, 360, 499.7, 1000])
def test_finds_every_beat_without_delay(detect, draw, fs):
    ecg = draw(fs)
    found = detect(ecg.signal, fs)
    assert ecg.errors(found, start=1) == (0, 0)
    assert np.abs(found[-20:] - ecg.beats[-20:]).max() <= max(1, 0.005 * fs)


@pytest.mark.parametrize("value", [0.0, 1024.0, np.nan, np.inf])
def test_a_flat_or_invalid_signal_has_no_beats(detect, value):
    assert len(detect(np.full(3600, value), 360)) == 0


@pytest.mark.parametrize("length", [0, 1, 2, 5, 30, 71, 72, 100, 250, 719, 720, 800])
def test_a_tiny_signal_has_no_more_beats_than_fit(detect, draw, length):
    ecg = draw(seconds=5)
    found = detect(ecg.signal[120 : 120 + length], ecg.fs)
    assert len(found) <= np.ceil(length / ecg.fs / 0.4)


@pytest.mark.parametrize("value", [0.0, -5.0, np.nan])
def test_a_dead_start_has_no_beats_and_costs_none(detect, draw, value):
    ecg = draw()
    dead = 20 * ecg.fs
    found = detect(np.r_[np.full(dead, value), ecg.signal], ecg.fs) - dead
    assert found.min() >= 0
    assert ecg.errors(found, start=1) == (0, 0)


@pytest.mark.parametrize("value", [np.nan, 3.0])
def test_beats_outside_a_gap_are_kept(detect, draw, value):
    ecg = draw(seconds=60)
    ecg.signal[20 * ecg.fs : 35 * ecg.fs] = value
    found = detect(ecg.signal, ecg.fs)
    step = 0.0 if np.isnan(value) else 0.1  # the jump to a rail is a deflection like any other
    assert not ((found / ecg.fs >= 20 + step) & (found / ecg.fs < 35 - step)).any()
    assert ecg.errors(found, 1, 19.5) == ecg.errors(found, 35.5) == (0, 0)


def test_scattered_invalid_samples_cost_no_beat(detect, draw):
    ecg = draw()
    ecg.signal[::97] = np.nan
    ecg.signal[ecg.beats[::3]] = np.nan
    assert ecg.errors(detect(ecg.signal, ecg.fs), start=1) == (0, 0)


def test_an_inverted_lead(detect, name, draw):
    ecg = draw()
    found = detect(-ecg.signal, ecg.fs)
    if name not in CANNOT_COPE["inverted"]:
        assert ecg.errors(found, start=1) == (0, 0)
        assert np.abs(found[-20:] - ecg.beats[-20:]).max() <= 0.005 * ecg.fs


@pytest.mark.parametrize(
    "convert",
    [lambda mv: mv * 1e3, lambda mv: mv / 1e3, lambda mv: (mv * 200 + 1024).astype(np.int16)],
    ids=["microvolts", "volts", "converter"],
)
def test_other_units(detect, name, draw, convert):
    ecg = draw()
    found = detect(convert(ecg.signal), ecg.fs)
    if name not in CANNOT_COPE["units"]:
        assert ecg.errors(found, start=1) == (0, 0)


@pytest.mark.parametrize(("case", "gain"), [("gain-up", 10), ("gain-down", 0.1)])
def test_recovers_from_a_sudden_change_of_gain(detect, name, draw, case, gain):
    ecg = draw(seconds=90)
    ecg.signal[ecg.beats[37] + round(0.45 * ecg.fs) :] *= gain
    found = detect(ecg.signal, ecg.fs)
    assert ecg.errors(found, 1, 25) == (0, 0)
    if name not in CANNOT_COPE[case]:
        assert ecg.errors(found, start=45) == (0, 0)


def test_hours_of_noise_end(detect, name):
    seconds = 120 if name == "xqrs" else 7200  # XQRS visits every sample in Python
    found = detect(np.random.default_rng(0).normal(size=100 * seconds), 100)
    assert len(found) <= seconds / 0.15
