import numpy as np
import pytest

from arena import ECG, WaveExample, load_record
from arena.plugins.detectors import _wave_network, house_delineator
from arena.plugins.detectors._marked_beats import MarkedBeats
from arena.plugins.detectors.house_delineator import HouseDelineator

DRAWN_S = {"qrs_on": -0.045, "qrs_off": 0.05, "t_peak": 0.25, "t_end": 0.36}
DRAWN_P_S = {"p_on": -0.2, "p_off": -0.11}


def offsets(ecg, beats=None, delineator=None):
    beats = ecg.beats if beats is None else beats
    points = (delineator or HouseDelineator()).delineate(ecg.signal, ecg.fs, beats)
    return {name: (samples - beats) / ecg.fs for name, samples in points.items()}


def assert_as_drawn(found, rows=slice(1, -1)):
    for name, seconds in DRAWN_S.items():
        np.testing.assert_allclose(found[name][rows], seconds, atol=0.02, err_msg=name)


@pytest.mark.parametrize("t_height", [0.3, -0.3])
@pytest.mark.parametrize("noise", [0.002, 0.03])
def test_finds_the_drawn_boundaries(draw, t_height, noise):
    assert_as_drawn(offsets(draw(t_height=t_height, noise=noise)))


def test_finds_the_drawn_p_waves_and_none_in_a_rhythm_without(draw):
    sinus, ventricular = offsets(draw()), offsets(draw(wide=range(99)))
    for name, seconds in DRAWN_P_S.items():
        np.testing.assert_allclose(sinus[name], seconds, atol=0.02)
        assert np.isnan(ventricular[name]).all()


def marked(ecg, patient, seconds):
    points = {name: ecg.beats + at * ecg.fs for name, at in seconds.items()}
    return WaveExample(ECG(ecg.signal, ecg.fs), ecg.beats, points, patient)


def test_it_learns_an_experts_habit_and_leaves_unmarked_points_to_the_rules(draw, monkeypatch):
    monkeypatch.setattr(_wave_network, "STEPS", 120)
    habit = {"qrs_on": -0.075, "qrs_off": 0.05, "t_peak": 0.25, "t_end": 0.32}
    examples = [marked(draw(500, 5, 0.7 + n / 50), n, habit) for n in range(20)]
    with pytest.warns(UserWarning, match="rules alone answer for p_on, p_off:"):
        learned = HouseDelineator().fit(examples)
    ecg = draw(seconds=10, rr=0.85, t_height=-0.3)
    found, by_rules = offsets(ecg, delineator=learned), offsets(ecg)
    for name, seconds in habit.items():
        np.testing.assert_allclose(found[name][1:-1], seconds, atol=0.015, err_msg=name)
    np.testing.assert_array_equal(found["p_on"], by_rules["p_on"])

    ecg.signal *= -1000
    for name, seconds in offsets(ecg, delineator=learned).items():
        np.testing.assert_allclose(seconds, found[name], atol=1e-4)
    noise = np.random.default_rng(0).normal(size=len(ecg.signal))
    points = learned.delineate(noise, ecg.fs, ecg.beats[:-1])
    assert not (np.diff([points[name] for name in DRAWN_P_S | DRAWN_S], axis=0) <= 0).any()


def test_with_few_people_the_rules_answer_and_it_says_so(draw):
    ecg = draw(seconds=5)
    with pytest.warns(UserWarning, match="rules alone answer for p_on, .*, t_end:"):
        learned = HouseDelineator().fit([marked(ecg, n % 19, {"t_end": 0.2}) for n in range(25)])
    assert_as_drawn(offsets(ecg, delineator=learned))


def test_marks_move_with_the_waves_when_a_beat_is_augmented(draw):
    marked_beats = MarkedBeats([marked(draw(seconds=5, t_height=0.8), 0, DRAWN_S)])
    batch = marked_beats.draw(300, np.random.default_rng(0))
    on, off, peak, end = np.rint(batch.marks[:, 2:]).astype(int).T
    tops = [
        a + np.abs(wave[a:b] - wave[start]).argmax()
        for wave, start, a, b in zip(batch.waves, on, off + 10, end, strict=True)
    ]
    assert peak.std() > 8 and np.median(np.abs(tops - peak)) <= 2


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
