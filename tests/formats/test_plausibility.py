import numpy as np
import pytest
from made_recordings import heartbeats, read

from arena import load_record

TIME = np.arange(30 * 250) / 250
NOISE = np.random.default_rng(0).normal(0, 0.01, len(TIME))


@pytest.fixture
def warnings(tmp_path):
    def of(signal, fs):
        np.save(tmp_path / "a.npy", signal)
        return read(tmp_path / "a.npy", fs=fs, units="mV")[1]

    return of


@pytest.mark.parametrize(
    ("bpm", "said"),
    [(15, "under 25"), (25, ""), (75, ""), (300, ""), (450, "over 300"), (750, "over 300")],
)
def test_a_heart_rate_that_no_heart_has(warnings, bpm, said):
    told = warnings(heartbeats(30, 500)[0][:, 0], 500 * bpm / 75)
    assert ("heart would beat" in told) == ("--fs" in told) == bool(said)
    assert said in told


@pytest.mark.parametrize(
    "signal",
    [
        np.sin(1.5 * TIME) + NOISE,
        np.exp(-(((TIME % 0.8 - 0.3) / 0.08) ** 2)) + NOISE,
        np.sin(100 * np.pi * TIME) + NOISE,
        np.repeat(np.arange(30) % 11, 250),
        100 * NOISE,
    ],
    ids=["breathing", "pulse", "hum", "heart rate", "noise"],
)
def test_what_is_plainly_no_ecg(warnings, signal):
    assert "does not look like an ECG" in warnings(signal, 250)


@pytest.mark.parametrize("record", ["106", "107", "200", "203", "207", "217", "228", "232"])
def test_hard_real_rhythms_raise_no_doubt(database, warnings, record):
    signal = load_record(database("mitdb") / record, annotator=None).ecg.signal
    assert not any(warnings(signal[at : at + 10_800], 360) for at in range(0, 600_000, 100_000))
