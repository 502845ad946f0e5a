import numpy as np
import pytest
import wfdb

from arena import ECG
from arena.data.noise import add_noise
from arena.formats.files.sums import Files

BEATS = np.arange(180, 36_000, 360)
SPIKES = ECG(np.isin(np.arange(36_000), BEATS) * 2.0, 360)  # 2 mV tall: a power of 0.5


@pytest.mark.parametrize("snr_db", [-6, 0, 12])
def test_hum_has_the_stated_ratio(snr_db):
    added = add_noise(SPIKES, BEATS, "50hz", snr_db, None, False, "r").signal - SPIKES.signal
    assert 10 * np.log10(0.5 / added.var()) == pytest.approx(snr_db, abs=0.01)
    assert np.abs(np.fft.rfft(added)).argmax() == 50 * 100


def test_training_and_testing_use_different_halves_of_the_noise(tmp_path):
    seconds = np.arange(7200) / 360
    noise = np.sin(2 * np.pi * np.where(seconds < 10, 5, 20) * seconds)[:, None]
    wfdb.wrsamp("em", 360, ["mV"], ["noise"], noise, fmt=["16"], write_dir=tmp_path)
    recorded = Files.of(tmp_path, ["em.hea", "em.dat"])
    for training, own, other in ((True, 5, 20), (False, 20, 5)):
        added = add_noise(SPIKES, BEATS, "em", 6, recorded, training, "r").signal - SPIKES.signal
        power = np.abs(np.fft.rfft(added)) ** 2
        near = {hz: power[100 * hz - 100 : 100 * hz + 100].sum() for hz in (own, other)}
        assert near[other] < 1e-3 * near[own]
        assert 10 * np.log10(0.5 / added.var()) == pytest.approx(6, abs=0.1)
