import numpy as np
import pytest

from arena import ECG
from arena.plugins.features.median_beat import MedianBeat


def two_leads(fs):
    """Ten beats: R 1.5 mV with an inverted T wave, and S 2 mV. The fifth is an artefact."""
    times = np.arange(11 * fs) / fs
    since = (times + 0.5) % 1 - 0.5
    qrs, t_wave = np.exp(-0.5 * (since / 0.018) ** 2), np.exp(-0.5 * ((since - 0.26) / 0.04) ** 2)
    leads = np.column_stack([1.5 * qrs - 0.3 * t_wave, -2 * qrs]) + 0.7
    leads[round(4.9 * fs) : round(5.1 * fs)] *= 3
    return ECG(leads, fs), np.arange(1, 11) * fs


@pytest.mark.parametrize("fs", [100, 360, 1000])
def test_voltages_are_those_drawn(fs):
    extractor = MedianBeat(leads=3)
    found = dict(zip(extractor.columns, extractor.extract(*two_leads(fs))[0], strict=True))
    drawn = {"lead0_r": 1.5, "lead0_at_260ms": -0.3, "lead1_s": 2, "r_plus_s": 3.5, "lead2_r": 0}
    assert {name: found[name] for name in drawn} == pytest.approx(drawn, rel=0.05, abs=0.03)


def test_no_beats_and_invalid_samples_give_finite_rows():
    ecg = ECG(np.full((1000, 2), np.nan), 100)
    for beats in ([], [500]):
        row = MedianBeat().extract(ecg, np.array(beats, np.int64))
        assert row.shape == (1, len(MedianBeat().columns))
        assert np.isfinite(row).all()
