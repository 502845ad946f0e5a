import numpy as np
import pytest

from arena import load_record
from arena.plugins.detectors import house_delineator
from arena.plugins.detectors.house_delineator import HouseDelineator

DRAWN_S = {"qrs_on": -0.045, "qrs_off": 0.05, "t_peak": 0.25, "t_end": 0.36}


def offsets(ecg, beats=None):
    beats = ecg.beats if beats is None else beats
    points = HouseDelineator().delineate(ecg.signal, ecg.fs, beats)
    return {name: (samples - beats) / ecg.fs for name, samples in points.items()}


def assert_as_drawn(found, rows=slice(1, -1)):
    for name, seconds in DRAWN_S.items():
        np.testing.assert_allclose(found[name][rows], seconds, atol=0.02, err_msg=name)


@pytest.mark.parametrize("t_height", [0.3, -0.3])
@pytest.mark.parametrize("noise", [0.002, 0.03])
def test_finds_the_drawn_boundaries(draw, t_height, noise):
    assert_as_drawn(offsets(draw(t_height=t_height, noise=noise)))


@pytest.mark.parametrize("hz", [50, 60])
def test_mains_hum_moves_no_boundary(draw, hz):
    ecg = draw(seconds=60)
    ecg.signal += 0.2 * np.sin(2 * np.pi * hz * np.arange(len(ecg.signal)) / ecg.fs)
    assert_as_drawn(offsets(ecg), slice(15, -15))


def test_a_lone_wide_beat_is_not_averaged_away(draw):
    found = offsets(draw(wide=[10]))
    assert (found["qrs_on"][10], found["qrs_off"][10]) == pytest.approx((-0.075, 0.1), abs=0.015)


def test_a_t_wave_taken_for_a_beat_still_has_its_end(draw):
    ecg = draw()
    beats = np.sort(np.r_[ecg.beats, ecg.beats + round(0.25 * ecg.fs)])
    assert_as_drawn(offsets(ecg, beats), slice(2, -2, 2))


@pytest.mark.parametrize("shift_s", [-0.04, 0.05])
def test_it_does_not_matter_where_in_the_complex_the_beat_is_marked(draw, shift_s):
    ecg = draw(rr=0.6)
    usual, shifted = offsets(ecg), offsets(ecg, ecg.beats + round(shift_s * ecg.fs))
    for name in DRAWN_S:
        np.testing.assert_allclose(shifted[name] + shift_s, usual[name], atol=0.005, err_msg=name)


def test_batches_leave_no_seam(draw, monkeypatch):
    ecg = draw(noise=0.03)
    whole = offsets(ecg)
    monkeypatch.setattr(house_delineator, "BATCH", 7)
    for name, seconds in offsets(ecg).items():
        np.testing.assert_allclose(seconds, whole[name], atol=1e-9)


@pytest.mark.parametrize("name", ["sel100", "sel16483", "sel232", "sele0606"])
def test_agrees_with_the_cardiologist(database, name):
    record = load_record(database("qtdb") / name, 0, "q1c")
    marks, fs = record.annotations, record.ecg.fs
    points = HouseDelineator().delineate(record.ecg.signal, fs, record.beats)
    for point, symbol, step in [("qrs_on", "NA", -1), ("qrs_off", "NA", 1), ("t_end", "t", 1)]:
        marked = marks.samples[np.flatnonzero(np.isin(marks.symbols, list(symbol))) + step]
        assert np.median(np.abs(points[point] - marked)) / fs < 0.025
