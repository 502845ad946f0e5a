"""The rules, as `annotate` runs them, on drawn signals with the house detector."""

from unittest.mock import Mock

import numpy as np
import pytest
from drawn import draw

from arena import ECG, dsp, load_record
from arena import EpisodeKind as Kind
from arena.data.classes import CLASS_MAPS
from arena.plugins.quality.house import _review
from arena.runner.registry.registry import Registry
from arena.runner.steps.predictor import Predictor

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FS = 360
TIME = np.arange(20 * FS) / FS
WHITE = np.random.default_rng(0).normal(size=len(TIME))
FAULTS = {
    "50 Hz": (Kind.HUM, 2 * np.sin(2 * np.pi * 50 * TIME) + WHITE / 100),
    "60 Hz": (Kind.HUM, np.sin(2 * np.pi * 60.05 * TIME) / 2 + WHITE / 100),
    "hiss": (Kind.NOISE, WHITE / 2),
    "held": (Kind.FLAT, 0 * TIME),
    "rail": (Kind.CLIPPED, 0 * TIME + 5),
    "swinging": (Kind.CLIPPED, np.clip(12 * np.sin(2 * TIME) + WHITE / 10, -5, 5)),
    "gap": (Kind.MISSING, np.nan * TIME),
    "flutter": (Kind.VF, np.sin(2 * np.pi * 4 * TIME + np.sin(3 * TIME)) + WHITE / 50),
    "fibrillation": (Kind.VF, 4 * dsp.bandpass(WHITE, FS, 4, 6, order=4)),
}


@pytest.fixture(scope="module")
def read():
    detector, quality = (Registry(Mock()).plugin(kind, "house") for kind in ("detector", "quality"))
    predictor = Predictor({"Q": ["Q"]}, detector, quality=quality)
    return lambda signal, fs=FS: predictor.answer(ECG(signal, fs))


@pytest.mark.parametrize("rr", [0.4, 0.8, 2.4])
@pytest.mark.parametrize("fs", [100, 1000])
def test_a_clean_signal_is_read_whole(read, rr, fs):
    ecg = draw(fs, 40, rr)
    found = read(ecg.signal, fs)
    assert (ecg.errors(found.samples), found.episodes, found.doubts) == ((0, 0), [], [])


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_bounded_and_holds_no_beat(read, fault):
    (kind, wave), ecg = FAULTS[fault], draw(seconds=60)
    ecg.signal[20 * FS : 40 * FS] = wave
    found = read(ecg.signal)
    (start, end), *others = [each[:2] for each in found.episodes if each.kind == kind]
    assert not others
    assert (start / FS, end / FS) == pytest.approx((20, 40), abs=1)
    assert ecg.errors(found.samples, 0, 19) == ecg.errors(found.samples, 41) == (0, 0)
    assert not ((found.samples > 20 * FS) & (found.samples < 40 * FS)).any()


@pytest.mark.parametrize("fault", sorted(FAULTS.keys() - {"rail"}))
def test_a_fault_alone_has_no_beat(read, fault):
    assert not len(read(FAULTS[fault][1]).samples)


@pytest.mark.parametrize("length", [1, 2, 7, 100, 719, 721, 1500])
def test_a_scrap_is_no_error(read, length):
    assert len(read(draw().signal[:length]).samples) <= length / FS / 0.8 + 1


@pytest.mark.parametrize("seconds", [0.3, 2, 12, 45])
def test_a_gap_loses_only_its_own_beats(read, seconds):
    ecg, start, end = draw(seconds=70), 10 * FS, round((10 + seconds) * FS)
    ecg.signal[start:end] = np.nan
    found = read(ecg.signal)
    assert found.episodes == [(start, end, Kind.MISSING)]
    assert ecg.errors(found.samples, 0, 9.9) == ecg.errors(found.samples, 10.1 + seconds) == (0, 0)


@pytest.mark.parametrize("seed", range(30))
def test_episodes_keep_apart_and_hold_no_beat_in_any_patchwork(read, seed):
    random, waves = np.random.default_rng(seed), [wave for _, wave in FAULTS.values()]
    waves += [draw().signal] * 6
    lengths = random.integers(1, 8 * FS, random.integers(1, 12))
    signal = np.concatenate([waves[random.integers(len(waves))][:each] for each in lengths])
    found = read(signal)
    unreadable = [each for each in found.episodes if each.kind != Kind.AF]
    assert (np.diff([0, *(at for each in unreadable for at in each[:2]), len(signal)]) >= 0).all()
    assert not any(start <= beat < end for start, end, _ in unreadable for beat in found.samples)


def test_hum_over_a_readable_signal_is_no_fault(read):
    ecg = draw()
    found = read(ecg.signal + 0.3 * np.sin(2 * np.pi * 50 * np.arange(len(ecg.signal)) / FS))
    assert (ecg.errors(found.samples), found.episodes) == ((0, 0), [])


def test_p_waves_alone_are_no_beats_but_those_after_a_fall_in_gain_are(read):
    ecg = draw(seconds=90)
    faint = ecg.signal.copy()
    faint[ecg.beats[40] - 100 : ecg.beats[60] - 100] *= 0.12
    assert ecg.errors(read(faint).samples) == (0, 0)
    for beat in ecg.beats[40:60]:
        ecg.signal[beat - 25 : beat + 140] = WHITE[:165] / 250
        ecg.signal[beat - 75 : beat - 35] *= 1.2
    ecg.beats = np.delete(ecg.beats, slice(40, 60))
    found = read(ecg.signal)
    assert (ecg.errors(found.samples), found.episodes) == ((0, 0), [])


def test_single_sample_spikes_are_no_beats_and_before_every_beat_are_pacing(read):
    ecg = draw()
    spiky = ecg.signal.copy()
    spiky[ecg.beats[:-1:4] + 170] += 3
    found = read(spiky)
    assert (ecg.errors(found.samples), found.doubts) == ((0, 0), [])
    ecg.signal[ecg.beats - 30] += 3
    assert read(ecg.signal).doubts[0].startswith(_review.PACED)


def rhythm(intervals, p_waves):
    one = draw(noise=0)
    wave = one.signal[one.beats[3] - 80 : one.beats[3] + 135].copy()
    wave[:50] *= p_waves
    beats = np.cumsum(np.r_[0.5, intervals] * FS).astype(int)
    signal = np.random.default_rng(1).normal(0, 0.01, beats[-1] + FS // 2)
    np.add.at(signal, beats[:, None] + np.arange(-80, 135), np.tile(wave, (len(beats), 1)))
    return signal


def test_only_a_patternless_rhythm_without_p_waves_is_fibrillation(read):
    chaos = np.random.default_rng(2).uniform(0.6, 1.2, 60)
    signal = np.r_[rhythm([0.8] * 50, 1), rhythm(chaos, 0), rhythm([0.8] * 50, 1)]
    ((start, end, kind),) = read(signal).episodes
    assert kind == Kind.AF
    assert (start / FS, end / FS) == pytest.approx((41, 42 + chaos.sum()), abs=5)
    breathing = 1 + 0.22 * np.sin(1.3 * np.arange(80))
    for intervals, p_waves in ((breathing, 1), ([0.6, 1.1] * 30, 1), ([1.2] * 40, 0)):
        assert read(rhythm(intervals, p_waves)).episodes == []
    bigeminy = rhythm(chaos, 0)
    for beat in read(bigeminy).samples[1::2]:
        bigeminy[beat - 25 : beat + 25] = -2 * np.hanning(50)
    assert read(bigeminy).episodes == []


def reviewed(signal, beats, labels, fs=FS, classes=CLASS_MAPS["aami5"]):
    labels, said = _review.review(signal, fs, beats, np.array(list(labels)), classes)
    return "".join(labels), said


@pytest.mark.parametrize(
    ("shape", "right"), [({}, "N"), ({"rr": 0.45}, "N"), ({"wide": range(99), "rr": 0.45}, "Q")]
)
def test_no_beat_of_a_wide_tachycardia_stays_normal(shape, right):
    ecg = draw(**shape)
    labels, said = reviewed(ecg.signal, ecg.beats, "N" * len(ecg.beats))
    assert (set(labels), len(said)) == ({right}, right == "Q")


def test_labels_are_only_doubted_where_the_model_has_no_class_for_them():
    ecg = draw(wide=range(99), rr=0.45)
    labels, (said,) = reviewed(ecg.signal, ecg.beats, "N" * len(ecg.beats), classes={"N": "N"})
    assert set(labels) == {"N"} and "distrust" in said


@pytest.mark.parametrize("fs", [250, 500, 1000])
@pytest.mark.parametrize("height", [-0.8, 3])
@pytest.mark.parametrize("share", [1, 4])
def test_beats_after_a_stimulus_are_paced_whatever_the_rhythm(fs, height, share):
    ecg = draw(fs, 60, wide=range(0, 99, share))
    is_paced = np.arange(len(ecg.beats)) % share == 0
    for lag in range(max(fs // 500, 1)):
        ecg.signal[ecg.beats[is_paced] - round(0.085 * fs) + lag] += height
    labels, _ = reviewed(ecg.signal, ecg.beats, np.where(is_paced, "V", "N"), fs)
    assert labels == "".join(np.where(is_paced, "Q", "N"))


def test_wide_beats_after_p_waves_without_a_spike_are_said_to_be_ambiguous():
    ecg = draw(seconds=60, wide=range(99))
    for beat in ecg.beats:
        ecg.signal[beat - 90 : beat - 58] += 0.15 * np.hanning(32)
    normal = "N" * len(ecg.beats)
    assert reviewed(ecg.signal, ecg.beats, normal) == (normal, [_review.MAY_BE_PACED])


def test_the_narrow_complexes_of_a_fast_heart_are_no_stimuli():
    ecg = draw(167, 90, rr=0.72)  # played at 500 Hz, it beats 250 times a minute
    assert reviewed(ecg.signal, ecg.beats, "N" * len(ecg.beats), 500) == ("N" * len(ecg.beats), [])


@pytest.mark.parametrize(("onset", "right"), [(np.linspace(0.8, 0.55, 14), "N"), ([0.8] * 14, "S")])
def test_a_run_is_ectopic_only_if_it_starts_at_once(read, onset, right):
    signal = rhythm([*[0.8] * 20, *onset, *[0.55] * 5, *[0.9] * 10], 1)
    labels, _ = reviewed(signal, read(signal).samples, "N" * 35 + "S" * 5 + "N" * 10)
    assert labels == "N" * 35 + right * 5 + "N" * 10


@pytest.mark.parametrize("name", ["102", "217", "109", "118"])
def test_real_pacing_is_told_from_the_hearts_own_beats(database, name):
    record = load_record(database("mitdb") / name)
    marks = record.annotations
    labels, _ = reviewed(record.ecg.signal, marks.beats, "N" * len(marks.beats))
    is_q = np.array(list(labels)) == "Q"
    assert is_q[marks.beat_symbols == "/"].sum() >= 0.99 * (marks.beat_symbols == "/").sum()
    assert is_q[~np.isin(marks.beat_symbols, ["/", "f"])].mean() < 0.02


@pytest.mark.parametrize("name", ["106", "207"])
def test_real_ventricular_bigeminy_is_no_atrial_fibrillation(read, database, name):
    found = read(load_record(database("mitdb") / name).ecg.signal)
    assert Kind.AF not in [each.kind for each in found.episodes]


def test_real_ventricular_fibrillation_is_found_from_its_onset(read, database):
    record = load_record(database("cudb") / "cu01")
    marks, found = record.annotations, read(record.ecg.signal, 250)
    first = next(each for each in found.episodes if each.kind == Kind.VF)
    assert first.start == pytest.approx(marks.samples[marks.symbols == "["][0], abs=2 * 250)
    assert (found.samples > first.start).sum() < 5
