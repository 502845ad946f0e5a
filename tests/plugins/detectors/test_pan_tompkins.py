import numpy as np
import pytest
import scipy.signal

from arena import load_record
from arena.plugins.detectors import pan_tompkins
from arena.plugins.detectors.pan_tompkins import PanTompkins
from arena.tasks.scoring import ec57


def errors(ecg):
    return ecg.errors(PanTompkins().detect(ecg.signal, ecg.fs))


def test_the_taps_are_the_recursive_filters():
    impulse, delay = np.eye(40)[0], np.eye(33)
    low = scipy.signal.lfilter(delay[0] - 2 * delay[6] + delay[12], [1, -2, 1], impulse)
    high = scipy.signal.lfilter(
        -delay[0] / 32 + delay[16] - delay[17] + delay[32] / 32, [1, -1], impulse
    )
    np.testing.assert_allclose(np.pad(pan_tompkins.LOW_PASS, (0, 29)), low / 36)
    np.testing.assert_allclose(np.pad(pan_tompkins.HIGH_PASS, (0, 8)), high)


def test_search_back_finds_a_small_beat(draw, monkeypatch):
    ecg = draw(sizes={20: 0.43})
    assert errors(ecg) == (0, 0)
    monkeypatch.setattr(pan_tompkins, "RR_MISSED", np.inf)
    assert errors(ecg) == (1, 0)


def test_a_tall_t_wave_is_rejected_by_its_slope(draw, monkeypatch):
    ecg = draw(t_height=1.5, rr=0.9)
    assert errors(ecg) == (0, 0)
    monkeypatch.setattr(pan_tompkins, "T_WAVE_S", 0.0)
    assert errors(ecg)[1] > 0


def test_a_pause_is_not_filled(draw):
    ecg = draw(sizes=dict.fromkeys(range(15, 20), 0))
    assert errors(ecg) == (5, 0)


@pytest.mark.parametrize("name", ["100", "119", "208", "232"])
def test_real_records(database, name):
    record = load_record(database("mitdb") / name, 0)
    found = PanTompkins().detect(record.ecg.signal, record.ecg.fs)
    assert ec57.pair(record.annotations, ec57.unlabelled(found), 360).paired.mean() > 0.99
