"""Marks on another time base are refused, and poor or partial ones are not."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import wfdb

from arena import ArenaError, load_record
from arena.formats.annotations import Annotations
from arena.formats.time_base import check_time_base, qrs_times
from arena.tasks.beats.annotation_files import score_folder

FS, LENGTH = 360, 600 * 360
RANDOM = np.random.default_rng(0)
BEATS = np.cumsum(RANDOM.normal(0.8, 0.04, 800) * FS).round()
BEATS = BEATS[BEATS < LENGTH]
POOR = np.r_[BEATS[RANDOM.random(len(BEATS)) < 0.85], RANDOM.uniform(0, LENGTH, 100)]
UNKNOWN = np.empty(0)


def check(samples, beats=BEATS, fs=FS, length=LENGTH):
    samples = np.sort(samples).round().astype(int)
    marks = Annotations(samples, np.full(len(samples), "N"))
    check_time_base(Path("r.qrs"), marks, fs, length, lambda: beats / fs)


@pytest.mark.parametrize("rate", [128, 250, 333, 355, 500, 1000])
@pytest.mark.parametrize("marks", [BEATS, BEATS[:150] + 20, POOR], ids=["all", "some", "poor"])
def test_another_rate_is_named(marks, rate):
    with pytest.raises(ArenaError, match=rf"r\.qrs: .* has 360 Hz.* about {rate} Hz"):
        check(marks * rate / FS)


@pytest.mark.parametrize("rate", [250, 1000])
def test_a_few_marks_at_a_usual_rate_are_enough(rate):
    with pytest.raises(ArenaError, match=f"about {rate} Hz"):
        check(BEATS[200:212] * rate / FS)


@pytest.mark.parametrize("rate", [128, 250, 500])
def test_without_beats_to_go_by_the_length_tells(rate):
    with pytest.raises(ArenaError, match=f"end with the record .* about ({rate}|{rate - 1}) Hz"):
        check(BEATS * rate / FS, UNKNOWN)


@pytest.mark.parametrize("beats", [BEATS, UNKNOWN], ids=["beats", "length"])
@pytest.mark.parametrize(
    "marks",
    [
        POOR,
        BEATS[BEATS < LENGTH / 2],
        BEATS[300:330],
        BEATS[::2],
        BEATS + 0.3 * FS,
        np.r_[BEATS, BEATS[:-1] + 0.4 * FS],
        RANDOM.uniform(0, LENGTH, 700),
        UNKNOWN,
    ],
)
def test_poor_and_partial_marks_pass(marks, beats):
    check(marks, beats)


def test_marks_that_were_cut_off_at_the_records_end_are_refused():
    with pytest.raises(ArenaError, match="about 500 Hz"):
        check(BEATS[BEATS * 500 / FS < LENGTH] * 500 / FS)


@pytest.mark.parametrize("seconds", [10, 120])
def test_a_metronome_on_a_paced_heart_is_only_a_poor_detector(seconds):
    length = seconds * FS
    check(np.arange(100, length, 300), np.arange(90, length, 270.0), length=length)


@pytest.mark.parametrize("step", [0.5, 7])
def test_marks_on_every_few_beats_or_between_them_pass_on_a_steady_heart(step):
    beats = np.arange(100, LENGTH - 1, 288) + RANDOM.normal(0, 3, LENGTH // 288)
    check(np.interp(np.arange(0, len(beats), step), np.arange(len(beats)), beats), beats)


def test_marks_that_stop_where_another_rate_would_pass_if_they_are_on_the_beats():
    check(BEATS[BEATS < LENGTH * 250 / FS])


@pytest.mark.parametrize(
    ("name", "annotator"), [("mitdb/207", "atr"), ("qtdb/sel100", "q1c"), ("cudb/cu02", "atr")]
)
def test_real_references_fit_their_signals_at_their_own_rate_alone(database, name, annotator):
    record = load_record(database(name.split("/")[0]).parent / name, annotator=annotator)
    ecg = record.ecg
    check(record.beats, qrs_times(ecg) * ecg.fs, ecg.fs, len(ecg.signal))
    with pytest.raises(ArenaError, match="about 200 Hz"):
        check(record.beats * 200 / ecg.fs, qrs_times(ecg) * ecg.fs, ecg.fs, len(ecg.signal))


def rewritten(cohort, folder, extension, rate, stated=None):
    folder.mkdir(exist_ok=True)
    for name in ("p4", "p5"):
        record = load_record(cohort / name)
        samples = np.rint(record.beats * rate / FS).astype(int)
        symbols = record.annotations.beat_symbols.tolist()
        wfdb.wrann(name, extension, samples, symbols, fs=stated, write_dir=folder)
    return folder


@pytest.mark.parametrize(("rate", "stated"), [(250, None), (1000, None), (360, 250)])
def test_a_reference_on_another_time_base_is_refused(bench, cohort, rate, stated):
    own = rewritten(cohort, shutil.copytree(cohort, bench.folder / "own"), "atr", rate, stated)
    says = rf"p4\.atr: .* has 360 Hz.* about {rate} Hz"
    with pytest.raises(ArenaError, match=says):
        bench.run(bench.suite(data={"path": "own"}))
    with pytest.raises(ArenaError, match=says):
        load_record(own / "p4")


def test_arena_score_converts_a_stated_rate_and_blames_the_right_file(cohort, tmp_path):
    stated = rewritten(cohort, tmp_path / "stated", "qrs", 250, 250)
    assert score_folder(cohort, "qrs", stated, "atr", 0)["gross"]["metrics"]["qrs_f1"] == 1
    with pytest.raises(ArenaError, match=r"p4\.qrs: .* has 360 Hz.* about 250 Hz"):
        score_folder(cohort, "qrs", rewritten(cohort, tmp_path / "bare", "qrs", 250), "atr", 0)
    own = rewritten(cohort, shutil.copytree(cohort, tmp_path / "own"), "atr", 250)
    with pytest.raises(ArenaError, match=r"p4\.atr: .* has 360 Hz.* about 250 Hz"):
        score_folder(own, "qrs", stated, "atr", 0)


def test_an_entrys_files_are_converted_or_fail_that_entry_alone(bench, cohort):
    bases = {"stated": (250, 250), "bare": (250, None), "ms": (1000, None), "stale": (360, 250)}
    for name, rates in bases.items():
        rewritten(cohort, bench.folder / name, "qrs", *rates)
    entries = (
        {"name": name, "annotations": {"path": name, "extension": "qrs"}, "trained_on": []}
        for name in bases
    )
    rows = {row["name"]: row for row in bench.run(bench.suite(*entries))["entries"]}
    assert rows.pop("stated")["metrics"]["qrs_f1"] == 1
    for name, row in rows.items():
        assert re.search(f"has 360 Hz.* about {bases[name][0]} Hz", row["error"])
