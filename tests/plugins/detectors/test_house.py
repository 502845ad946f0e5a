"""What is particular to the house detector. test_detector_contract.py has the rest."""

from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from drawn import draw
from scipy import ndimage

from arena import dsp, load_record
from arena.data.noise import noise_power, signal_power
from arena.plugins.detectors.house import HouseDetector, _filters, _running, _sequence
from arena.tasks.scoring import ec57

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

detect = HouseDetector().detect


@pytest.mark.parametrize("length", [1, 2, 9, 500])
@pytest.mark.parametrize("width", [3, 13, 61])
@pytest.mark.parametrize("name", ["maximum", "minimum", "mean", "median"])
def test_running_statistics_equal_those_of_each_window(name, width, length):
    values = np.random.default_rng(length).integers(0, 20, length).astype(np.float32)
    padded = np.pad(values, width // 2, mode="symmetric")
    windows = np.lib.stride_tricks.sliding_window_view(padded, width)
    expected = getattr(np, name.removesuffix("imum"))(windows, axis=1)
    assert getattr(_running, f"running_{name}")(values, width) == pytest.approx(expected)


@pytest.mark.parametrize("length", [1, 4, 5, 6, 500])
def test_medians_of_five_are_every_fifth_running_median(length):
    values = np.random.default_rng(length).integers(0, 20, length).astype(np.float32)
    assert np.array_equal(_running.medians_of_five(values), _running.running_median(values, 5)[::5])


@pytest.mark.parametrize("step", [1, 3, 9])
@pytest.mark.parametrize("length", [1, 3, 4, 103])
def test_the_coarse_slope_is_the_difference_of_sums(step, length):
    signal = np.random.default_rng(0).normal(size=step * length)
    signal.flags.writeable = False
    sums = signal.reshape(-1, step).sum(axis=1)
    assert _filters.coarse_slope(signal, step) == pytest.approx(np.diff(sums, prepend=sums[0]))


@pytest.mark.parametrize("rate", [100.0, 128.0, 219.0])
@pytest.mark.parametrize("length", [20, 2048, 5001])
def test_the_chunked_envelope_equals_plain_filtering(rate, length):
    slope = np.random.default_rng(0).normal(size=length).astype(np.float32)
    wavelet, smoothing = _filters._taps(rate, 3.0, 0.028)
    energy = ndimage.correlate1d(np.pad(slope.astype(float), 100), wavelet) ** 2
    smooth = ndimage.correlate1d(energy[:-1:2] + energy[1::2], smoothing)
    envelope = _filters.band_envelope(slope, rate, 3.0, 0.028)
    assert envelope == pytest.approx(np.sqrt(smooth[50:-50]), rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_no_subset_of_the_candidates_beats_the_chosen_one(seed):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.uniform(0.05, 0.9, 9))
    steepness, rewards = rng.normal(0.3, 1, (2, 9)).astype(np.float32)
    rewards[0] = 3  # so that some sequence is better than none
    usual, weight = rng.uniform(0.4, 0.9), rng.uniform(0, 1)

    def total(beats):
        costs = weight * np.clip(2 * (times[beats[0]] / usual - 1), 0, 2)
        for a, b in pairwise(beats):
            interval, fall = times[b] - times[a], steepness[a] - steepness[b]
            if interval < 0.195:
                return -np.inf
            costs += weight * min(2 * abs(interval / usual - 1), 0.8 if interval < usual else 2)
            if interval < 0.33:
                costs += (0.33 - interval) / 0.135 * (0.3 + (1.5 * fall if fall > 0 else -fall))
        return rewards[list(beats)].sum() - costs

    rhythm = (np.full(9, value, np.float32) for value in (usual, weight))
    chosen = _sequence._best_sequence(times, steepness, rewards, *rhythm, np.zeros(9, bool))
    subsets = (beats for size in range(1, 10) for beats in combinations(range(9), size))
    assert total(chosen) == pytest.approx(max(map(total, subsets)), abs=1e-4)


@pytest.mark.parametrize("rr", [0.4, 1.0, 2.4])
def test_heart_rates_from_25_to_150(draw, rr):
    ecg = draw(rr=rr, seconds=60)
    assert ecg.errors(detect(ecg.signal, ecg.fs)) == (0, 0)


@pytest.mark.parametrize("rate", [200, 250, 300])
def test_a_racing_heart_loses_no_beat(draw, rate):
    ecg = draw(rr=0.6, seconds=60)
    assert len(detect(ecg.signal, ecg.fs * rate / 100)) == len(ecg.beats)


def test_small_beats_between_large_wide_ones_in_muscle_noise(draw):
    ecg = draw(wide=range(1, 40, 2), sizes=dict.fromkeys(range(0, 40, 2), 0.25), noise=0.02)
    assert ecg.errors(detect(ecg.signal, ecg.fs)) == (0, 0)


@pytest.mark.parametrize(
    "shape",
    [
        {"t_height": 1.5},
        {"wide": range(1, 40, 2), "sizes": dict.fromkeys(range(1, 40, 2), 2.5)},
        {"sizes": {12: 0.25}},
    ],
    ids=["tall T waves", "large wide beats in bigeminy", "one small beat"],
)
def test_awkward_shapes(draw, shape):
    ecg = draw(**shape)
    assert ecg.errors(detect(ecg.signal, ecg.fs)) == (0, 0)


def test_a_blocked_p_wave_is_no_beat(draw):
    ecg = draw()
    ecg.signal[ecg.beats[12] - 25 : ecg.beats[12] + 140] = 0
    ecg.beats = np.delete(ecg.beats, 12)
    assert ecg.errors(detect(ecg.signal, ecg.fs)) == (0, 0)


def test_rhythm_tells_a_small_beat_from_an_equal_artefact(draw):
    ecg = draw(rr=1.2, sizes={12: 0.25})
    small = ecg.signal[ecg.beats[12] - 20 : ecg.beats[12] + 20]
    ecg.signal[ecg.beats[5] + 200 : ecg.beats[5] + 240] += small
    assert ecg.errors(detect(ecg.signal, ecg.fs)) == (0, 0)


@pytest.mark.parametrize("seconds", [5, 20, 300])
def test_faint_noise_in_a_pause_is_no_beat(draw, seconds):
    ecg = draw(seconds=60)
    pause = np.random.default_rng(1).normal(0, 0.01, seconds * ecg.fs)
    found = detect(np.r_[ecg.signal, pause, ecg.signal], ecg.fs)
    expected = np.r_[ecg.beats, ecg.beats + len(ecg.signal) + len(pause)]
    assert found == pytest.approx(expected, abs=1)


def test_the_steps_around_a_saturated_stretch_are_no_beats(draw):
    ecg = draw()
    start, stop = ecg.beats[10] + 150, ecg.beats[20] + 150
    ecg.signal[start:stop] = 5.0
    ecg.beats = ecg.beats[(ecg.beats < start) | (ecg.beats > stop)]
    assert ecg.errors(detect(ecg.signal, ecg.fs)) == (0, 0)


def test_a_strip_in_a_long_gap_keeps_its_beats(draw):
    ecg = draw(seconds=5)
    gap = np.full(600 * ecg.fs, np.nan)
    found = detect(np.r_[gap, ecg.signal, gap], ecg.fs) - len(gap)
    assert found == pytest.approx(ecg.beats, abs=1)


def test_one_huge_sample_does_not_silence_the_rest(draw):
    ecg = draw()
    ecg.signal[ecg.beats[3] + 150] = 1e9
    assert ecg.errors(detect(ecg.signal, ecg.fs), start=5) == (0, 0)


def test_marks_do_not_hop_between_equal_r_and_s_waves(draw):
    ecg = draw(noise=0.02, t_height=0)
    offsets = detect(ecg.signal - np.roll(ecg.signal, 14), ecg.fs) - ecg.beats
    assert np.ptp(offsets) <= 4


@pytest.mark.parametrize("hz", [50, 60])
def test_hum_as_tall_as_the_beats(draw, hz):
    ecg = draw()
    hum = 0.8 * np.sin(2 * np.pi * hz * np.arange(len(ecg.signal)) / ecg.fs)
    assert ecg.errors(detect(ecg.signal + hum, ecg.fs), start=1, stop=28) == (0, 0)


@pytest.mark.parametrize(
    ("signal", "fs", "message"),
    [
        (np.zeros((1000, 2)), 360, "one lead"),
        (np.zeros(1000), 0, "at least 60 Hz"),
        (np.zeros(1000), np.nan, "at least 60 Hz"),
    ],
)
def test_bad_input_is_refused(signal, fs, message):
    with pytest.raises(ValueError, match=message):
        detect(signal, fs)


def count(record, found):
    pairing = ec57.pair(record.annotations, ec57.unlabelled(found), record.ecg.fs)
    return Counter(right=pairing.paired.sum(), wrong=(~pairing.paired).sum())


def f1(counts):
    return 100 * 2 * counts["right"] / (2 * counts["right"] + counts["wrong"])


@pytest.mark.parametrize(("name", "least"), [("mitdb", 99.88), ("svdb", 99.86)])
def test_gross_f1_on_real_records(database, name, least):
    counts = Counter()
    for number in (database(name) / "RECORDS").read_text().split():
        record = load_record(database(name) / number, lead=0)
        counts += count(record, detect(record.ecg.signal, record.ecg.fs))
    assert f1(counts) >= least


@pytest.mark.parametrize("fs", [100, 360, 1000])
def test_real_marks_lie_on_the_r_wave_at_any_rate(database, fs):
    record = load_record(database("mitdb") / "101")
    found = detect(dsp.resample(record.ecg.signal, 360, fs), fs) / fs
    errors = np.abs(found[:, None] - record.beats / 360).min(axis=0)
    assert np.median(errors) <= 0.005


@pytest.mark.parametrize("snr_db", [12, 6, 0])
def test_ahead_of_sleepecg_in_electrode_motion(database, snr_db):
    sleepecg = pytest.importorskip("sleepecg")
    record = load_record(database("mitdb") / "103")
    noise = load_record(database("nstdb") / "em", annotator=None).ecg.signal
    ratio = signal_power(record.ecg.signal, 360, record.beats) / noise_power(noise, 360)
    noisy = record.ecg.signal + noise * np.sqrt(ratio / 10 ** (snr_db / 10))
    peer = sleepecg.detect_heartbeats(noisy, 360)
    assert f1(count(record, detect(noisy, 360))) > f1(count(record, peer))


def test_a_lone_beat_between_two_pauses_is_kept_in_noise():
    ecg = draw(seconds=60, sizes=dict.fromkeys([30, 31, 32, 34, 35, 36], 0), noise=0.07)
    ecg.beats = np.delete(ecg.beats, [30, 31, 32, 34, 35, 36])
    assert ecg.errors(detect(ecg.signal, 360)) == (0, 0)


def test_the_pauses_of_a_slow_sinus_node_are_those_of_the_reference(database):
    record = load_record(database("mitdb") / "232")
    found, true = (
        np.diff(at) / 360 for at in (detect(record.ecg.signal, 360), record.annotations.beats)
    )
    assert found[found >= 3] == pytest.approx(true[true >= 3], abs=0.05)
