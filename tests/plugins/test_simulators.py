import json

import numpy as np
import pytest
import wfdb

from arena import ArenaError, dsp, load_record
from arena.data.library import Library
from arena.data.suite.loading import load_suite, task_options
from arena.plugins.simulators import cohorts
from arena.plugins.simulators.cohorts import write_beat_cohort
from arena.plugins.simulators.conditions import CONDITIONS
from arena.plugins.simulators.recording import write_record
from arena.tasks.segments.options import SegmentOptions

DE_CHAZAL = """101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223
230 100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234"""
FS = 250


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_stand_in_for_mitdb_has_the_names_of_ds1_and_ds2():
    assert sorted(cohorts.MITDB_NAMES) == sorted(DE_CHAZAL.split())


@pytest.mark.parametrize("fs", [100, 360, 1000])
def test_every_record_has_all_classes_and_says_that_it_is_simulated(tmp_path, fs):
    names = [f"p{number}" for number in range(6)]
    write_beat_cohort(tmp_path, names, 30, seed=fs, fs=fs)
    assert (tmp_path / "RECORDS").read_text().split() == names
    for name in names:
        record = load_record(tmp_path / name)
        assert set(record.labels) == set("NSVFQ")
        assert record.ecg.leads.shape == (30 * fs, 2)
        assert record.ecg.lead_names == ("MLII", "V1")
        assert "SIMULATED" in wfdb.rdheader(str(tmp_path / name)).comments[0]


def test_marks_sit_on_r_peaks_and_ectopic_beats_come_early(tmp_path):
    write_beat_cohort(tmp_path, list("abcd"), 120, seed=1)
    records = [load_record(tmp_path / name) for name in "abcd"]
    intervals = {"N": [], "S": [], "V": []}
    for record in records:
        around = dsp.beat_windows(record.ecg.signal, 360, record.beats, 0.05, 0.05)
        peak = around[record.labels == "N"].mean(axis=0).argmax()
        assert abs(peak - 18) <= 2
        previous = dsp.rr_intervals(record.beats, 360)[0]
        for name, found in intervals.items():
            found.extend(previous[record.labels == name] / np.median(previous))
    assert np.median(intervals["N"]) == pytest.approx(1, abs=0.05)
    assert max(np.median(intervals["S"]), np.median(intervals["V"])) < 0.9


def test_a_patient_depends_on_seed_and_name_alone(tmp_path):
    for folder, names, seed in (("one", "ab", 0), ("two", "ba", 0), ("other", "ab", 1)):
        write_beat_cohort(tmp_path / folder, list(names), 10, seed)
    one, two, other = (contents(tmp_path / folder) for folder in ("one", "two", "other"))
    assert one["a.dat"] == two["a.dat"]
    assert one["a.atr"] == two["a.atr"]
    assert len({one["a.dat"], one["b.dat"], other["a.dat"]}) == 3


OWN_SIMULATOR = """
from arena import Dataset, hookimpl
from arena.plugins.simulators.cohorts import write_beat_cohort
from quick import log

def write(name, folder):
    log(step="simulate")
    write_beat_cohort(folder, [f"p{{n}}" for n in range({patients})], 30, seed=0)

@hookimpl
def arena_datasets():
    return {{"drawn": Dataset("Drawn patients", simulator="drawn.py:write")}}
"""


def test_anyones_cohort_is_marked_and_drawn_again_only_when_its_code_changes(bench):
    def run(patients):
        bench.write("drawn.py", OWN_SIMULATOR.format(patients=patients))
        split = {"patient-folds": {"folds": 2}}
        return bench.run(bench.suite(data="drawn", split=split, plugins=["quick.py", "drawn.py"]))

    first, folder = run(5), bench.folder / "cache/simulated/drawn"
    assert first["simulated"] and "simulated-drawn/p4" in json.dumps(first)
    assert len(bench.calls("simulate")) == 1
    whole = contents(folder)
    (folder / "p0.dat").write_bytes(b"damaged")
    assert run(5)["protocol"] == first["protocol"] and contents(folder) == whole
    assert not bench.calls("simulate")
    assert run(4)["protocol"] != first["protocol"] and "p4.hea" not in contents(folder)
    assert Library(bench.folder).open("drawn").simulated  # without the plugin


def test_an_unknown_cohort_names_the_nearest(bench):
    with pytest.raises(ArenaError, match="simulated-dalal"):
        bench.run(bench.suite(data="simulated-dalai"))


@pytest.fixture(scope="module")
def signs(tmp_path_factory):
    """Per condition, what a reader would measure on the written records: the median patient's."""
    path = tmp_path_factory.mktemp("signs") / "record"

    def measure(condition, seed):
        rng = np.random.default_rng(seed)
        write_record(path, CONDITIONS[condition](rng, 120), 120, FS, rng)
        record = load_record(path)
        rr = np.diff(record.beats) / FS
        beat = dsp.beat_windows(record.ecg.signal, FS, record.beats, 0.32, 0.48).mean(axis=0)
        ms = np.arange(len(beat)) * 1000 / FS - 320
        beat -= beat[0]
        t_wave = beat[(ms > 200) & (ms < 400)]
        return {
            "bpm": 60 / np.median(rr),
            "variation": rr.std() / rr.mean(),
            "memory": np.corrcoef(rr[1:], rr[:-1])[0, 1],
            "longest_rr": rr.max(),
            "ventricular": np.mean(record.labels == "V"),
            "p": beat[(ms > -220) & (ms < -110)].max(),
            "r": beat[ms == 0][0],
            "qrs_ms": np.sum(beat[abs(ms) < 100] > 0.15 * beat[ms == 0]) * 1000 / FS,
            "st": beat[ms == 120][0],
            "t": t_wave[abs(t_wave).argmax()],
        }

    def median(condition):
        patients = [measure(condition, seed) for seed in range(3)]
        return {sign: np.median([each[sign] for each in patients]) for sign in patients[0]}

    return {condition: median(condition) for condition in CONDITIONS if condition != "VF"}


@pytest.mark.parametrize(
    ("condition", "sign", "low", "high"),
    [
        ("N", "bpm", 55, 100),
        ("N", "p", 0.07, 0.25),
        ("N", "t", 0.1, 0.5),
        ("N", "st", -0.05, 0.05),
        ("N", "qrs_ms", 20, 60),
        ("N", "variation", 0.03, 0.1),
        ("LBBB", "qrs_ms", 90, 180),
        ("LBBB", "t", -1, -0.1),
        ("PVC", "ventricular", 0.08, 0.35),
        ("PVC", "memory", -1, -0.2),
        ("AFIB", "variation", 0.14, 0.35),
        ("AFIB", "memory", -0.2, 0.2),
        ("CHB", "bpm", 25, 50),
        ("CHB", "variation", 0, 0.02),
        ("CM", "bpm", 80, 110),
        ("SSS", "bpm", 38, 58),
        ("SSS", "longest_rr", 2, 4.1),
        ("APNEA", "variation", 0.08, 0.2),
        ("APNEA", "memory", 0.85, 1),
        ("ISCH", "st", -0.3, -0.08),
        ("ISCH", "t", -0.6, 0),
        ("TACH", "bpm", 100, 160),
        ("LVH", "r", 1.8, 4),
        ("HYPERK", "t", 0.55, 1.3),
        ("NOP", "p", -0.03, 0.03),
        ("NOP", "bpm", 38, 62),
    ],
)
def test_conditions_show_their_textbook_signs(signs, condition, sign, low, high):
    assert low <= signs[condition][sign] <= high


def test_ventricular_fibrillation_has_fast_waves_and_no_beat_marks(tmp_path, monkeypatch):
    monkeypatch.setitem(cohorts.CONDITION_COHORTS, "vf", cohorts.SimulatedDatabase(("VF",), 1, 20))
    cohorts.write_cohort("vf", tmp_path)
    record = load_record(tmp_path / "vf01")
    spectrum = abs(np.fft.rfft(dsp.bandpass(record.ecg.signal, 360, 1, None)))
    assert 3 < spectrum.argmax() / 20 < 8
    assert len(record.beats) == 0
    assert record.annotations.notes == {0: "(VF"}


@pytest.mark.parametrize("name", ["acharya2004", "dalal", "abduljabbar2014"])
def test_a_papers_suite_has_every_condition_of_its_cohort_and_sets_no_claim_beside_it(name):
    suite = load_suite(f"papers/{name}")
    classes = task_options(suite, SegmentOptions).classes
    rhythms = [rhythm for (rule,) in classes.values() for rhythm in rule.rhythm]
    assert sorted(rhythms) == sorted(cohorts.CONDITION_COHORTS[suite.data[0].name].conditions)
    assert not suite.claims
