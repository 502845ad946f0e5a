import shutil

import numpy as np
import pytest
import wfdb
from workbench import by_name, entry

from arena import ECG, ArenaError, load_model, load_record

PLUGINS = """
import numpy as np
from arena import hookimpl
from quick import log

class Rate:
    columns, per_segment, needs_signal = ("rr",), True, False
    def extract(self, ecg, beats):
        log(step="rate", fs=ecg.fs, samples=len(ecg.signal), beats=beats.tolist())
        return [[np.diff(beats).mean() / ecg.fs]]

class Height:
    columns, per_segment = ("height",), True
    def extract(self, ecg, beats):
        log(step="height", samples=len(ecg.signal), heights=ecg.signal[beats].tolist())
        return [[ecg.signal[beats].mean()]]

class Witness:
    def fit(self, X, y, feature_names):
        log(step="witness", X=X.tolist(), names=feature_names)
        self.answer = y[0]
    def predict(self, X):
        return [self.answer] * len(X)

class EverySecond:
    def detect(self, signal, fs):
        return np.arange(0, len(signal), fs)

@hookimpl
def arena_features():
    return {"rate": Rate, "height": Height}

@hookimpl
def arena_classifiers():
    return {"witness": Witness}

@hookimpl
def arena_detectors():
    return {"every-second": EverySecond}
"""
RHYTHMS = {"seconds": 20, "classes": {"slow": {"rhythm": "SBR"}, "fast": {"rhythm": "SVTA"}}}
TABLE = "record,patient,label\np0,a,Sick\np1,b,well\np2,c,sick\np3,d,well\np4,e,sick\np5,e,well\n"
FOLDS = {"patient-folds": {"folds": 2}}
RATE = entry(features="rate")


def beat_times(folder, names, fs=128):
    """Records with no signal: a minute at 60 beats a minute, then one at 120."""
    folder.mkdir()
    seconds = np.r_[0, np.arange(0, 60), 60, np.arange(60, 120.5, 0.5)]
    notes = ["(SBR", *[""] * 60, "(SVTA", *[""] * 121]
    symbols = ["+" if note else "N" for note in notes]
    for name in names:
        (folder / f"{name}.hea").write_text(f"{name} 0 {fs} 0\n")
        wfdb.wrann(
            name, "atr", (seconds * fs).astype(int), symbols, aux_note=notes, write_dir=folder
        )
        minutes = np.array([0, 60 * fs])
        wfdb.wrann(name, "apn", minutes, ["N", "A"], write_dir=folder)
    return {"path": str(folder)}


@pytest.fixture
def run(bench):
    bench.write("mine.py", PLUGINS)
    bench.write("labels.csv", TABLE)

    def run(*entries, **options):
        return bench.run(bench.suite(*entries, plugins=["mine.py"], task="segments", **options))

    return run


def test_rhythms_from_beat_times_alone(bench, run):
    data = beat_times(bench.folder / "times", "abcd")
    results = run(RATE, data=data, split=FOLDS, segments=RHYTHMS | {"per_patient": 2})
    (result,) = results["entries"]
    assert result["confusion"] == {"slow>slow": 8, "fast>fast": 8}
    of_a = [row for row in bench.predictions(result) if row["record"] == "times/a"]
    assert [int(row["sample"]) / 128 for row in of_a] == [0, 40, 60, 100]
    assert results["conditions"][0]["thin_classes"] == ["slow", "fast"]
    assert "Segments (and patients): slow 8 (4), fast 8 (4)." in results["notes"]


def test_minutes_and_a_class_that_is_absent(bench, run):
    classes = {"apnea": {"minute": "A"}, "normal": {"minute": "N"}, "other": {"minute": "V"}}
    data = beat_times(bench.folder / "times", "abcdefghij")
    results = run(RATE, data=data, split=FOLDS, segments={"seconds": 60, "classes": classes})
    assert results["entries"][0]["confusion"] == {"apnea>apnea": 10, "normal>normal": 10}
    assert results["entries"][0]["metrics"]["macro_f1"] == 1
    assert results["conditions"][0]["thin_classes"] == ["other"]


def test_only_apnea_ecgs_test_records_may_lack_their_labels(bench, run):
    folder = bench.folder / "apnea-ecg"
    data = beat_times(folder, ["a01", "a02", "a03", "x01"]) | {"annotator": "atr"}
    (folder / "additional-information.txt").touch()
    segments = {"seconds": 60, "classes": {"apnea": {"minute": "A"}, "normal": {"minute": "N"}}}
    (folder / "x01.apn").unlink()
    results = run(RATE, data=data, split=FOLDS, segments=segments)
    assert "Records that give no segment, and are left out: 1." in results["notes"]
    (folder / "a03.apn").unlink()
    with pytest.raises(ArenaError, match=r"a03.apn: the annotation file is missing"):
        run(RATE, data=data, split=FOLDS, segments=segments)


def test_neither_rate_nor_marks_nor_signal_tell_a_feature_the_database(bench, cohort, run):
    data = [{"path": str(cohort)}, beat_times(bench.folder / "times", "abcd")]
    classes = {"one": {"data": "cohort"}, "two": {"data": "times", "rhythm": "SBR"}}
    segments = {"seconds": 20, "classes": classes}
    results = run(RATE, data=data, split=FOLDS, detector="every-second", segments=segments)
    same = {"step": "rate", "fs": 128, "samples": 0, "beats": list(range(0, 20 * 128, 128))}
    assert bench.calls("rate") == [same] * 30
    notes = " ".join(results["notes"])
    assert "coincide for one (100% from cohort), two (100% from times)" in notes
    assert "alone gives 100% accuracy, and the commonest class 60%" in notes


def test_beat_features_see_the_whole_record_and_enter_by_their_summary(bench, cohort, run):
    segments = {"table": "labels.csv", "seconds": 25, "summary": ["mean", "max"]}
    columns = ["before_mean", "before_max", "height"]
    run(
        entry(features=["intervals", "height"], classifier="witness", columns=columns),
        segments=segments,
    )
    (fit,), record = bench.calls("witness"), load_record(cohort / "p0")
    second = np.flatnonzero((record.beats >= 25 * 360) & (record.beats < 50 * 360))
    before = (record.beats[second] - record.beats[second - 1]) / 360
    height = record.ecg.signal[record.beats[second]].mean()
    assert fit["X"][1] == pytest.approx([before.mean(), before.max(), height])
    assert {call["samples"] for call in bench.calls("extract")} == {60 * 360}
    assert {call["samples"] for call in bench.calls("height")} == {25 * 360}


def test_a_users_recordings_need_no_annotations_and_test_labels_change_nothing(bench, cohort, run):
    bench.data = shutil.copytree(
        cohort, bench.folder / "own", ignore=shutil.ignore_patterns("*.atr")
    )
    options = {"segments": {"table": "labels.csv"}, "detector": "every-second"}
    results = run(entry(augment={"rate": 1.2}), **options)
    assert results["classes"] == ["Sick", "well"]
    assert not any("taken for one person" in note for note in results["notes"])
    before = bench.predictions(by_name(results)["nearest"])
    bench.write("labels.csv", TABLE.replace("e,sick\np5,e,well", "e,well\np5,e,sick"))
    after = bench.predictions(run(entry(augment={"rate": 1.2}), **options)["entries"][0])
    assert [row["predicted"] for row in before] == [row["predicted"] for row in after]
    assert [row["reference"] for row in after] == ["well", "Sick"]
    with pytest.raises(ArenaError, match=r"needs a `detector`: most segments of Sick, well"):
        run(entry(), segments={"table": "labels.csv"})


def test_a_model_of_beat_times_is_exported_and_averages_whole_segments(bench, run):
    data = beat_times(bench.folder / "times", "abcd")
    run(
        entry(features="hrv", columns=["mean_rr"], classifier="extra-trees"),
        data=data,
        split=FOLDS,
        segments=RHYTHMS,
    )
    bench.export("nearest")
    model, fs = load_model(bench.folder / "model"), 128
    seconds = np.r_[np.arange(0.5, 40), np.arange(40.25, 70, 0.5)]
    pulses = np.exp(-(((np.arange(70 * fs)[:, None] / fs - seconds) / 0.015) ** 2)).sum(axis=1)
    assert model.probabilities(ECG(pulses, fs)) == pytest.approx({"slow": 2 / 3, "fast": 1 / 3})
    with pytest.raises(ArenaError, match=r"lasts 10.0 s, and the model reads 20 s"):
        model.probabilities(ECG(pulses[: 10 * fs], fs))


def test_the_signal_alone_needs_no_detector(bench, cohort, run):
    ignored = shutil.ignore_patterns("*.atr")
    bench.data = shutil.copytree(cohort, bench.folder / "own", ignore=ignored)
    alone = entry(features=[{"signal": {"fs": 20}}])
    (result,) = run(alone, segments={"table": "labels.csv"})["entries"]
    assert result["status"] == "ok" and "detector" not in result["parameters"]


def test_the_tables_patients_keep_the_sides_apart(run):
    with pytest.raises(ArenaError, match=r"both sides, in records cohort/p4, cohort/p5"):
        run(segments={"table": "labels.csv"}, split={"train": ["p0", "p4"], "test": ["p5"]})


def test_of_several_labels_the_first_class_wins(bench, run):
    bench.write("labels.csv", TABLE + "p5,e,SICK\n")
    with pytest.raises(ArenaError, match=r"labels.csv:8: record p5 has the labels well, Sick"):
        run(segments={"table": "labels.csv"})
    classes = {"ill": {"label": "sick"}, "healthy": {"label": "well"}}
    results = run(segments={"table": "labels.csv", "classes": classes})
    assert [row["reference"] for row in bench.predictions(results["entries"][0])] == ["ill"] * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"entries": [RATE, entry("tall")]}, r"entry 'tall' needs a signal.* times/a, times/b"),
        ({"detector": "every-second"}, r"needs a signal"),
        ({"noise": {"kind": "50hz", "snr_db": 6}}, r"noise needs a signal"),
        ({"segments": None}, r"'segments' is missing"),
        ({"classes": "ec57"}, r"goes under `segments`"),
        ({"segments": RHYTHMS | {"seconds": 90}}, r"two classes need segments, and none has"),
        ({"segments": {"table": "absent.csv"}}, r"there is no table"),
        ({"segments": {"classes": {"a": {"data": "time"}, "b": {"minute": "A"}}}}, r"mean 'times'"),
        (
            {"segments": {"classes": {"a": {"label": "x"}, "b": {"minute": "A"}}}},
            r"needs a `table`",
        ),
        ({"segments": {"classes": {"a": {}, "b": {"minute": "A"}}}}, r"a rule needs one of"),
        ({"segments": {"classes": {"a": {"beats": {"Z": 1}}, "b": {}}}}, r"'Z' is not a beat"),
        ({"segments": {"classes": {"a": {"minute": "N"}, "A": {"minute": "A"}}}}, r"only in case"),
    ],
)
def test_mistakes_are_refused_with_their_line_before_anything_runs(bench, run, options, message):
    options = {"data": beat_times(bench.folder / "times", "ab"), "segments": RHYTHMS} | options
    with pytest.raises(ArenaError, match=rf"suite.yaml:\d+: .*{message}"):
        run(*options.pop("entries", [RATE]), split=FOLDS, **options)
    assert bench.calls("rate") == bench.calls("fit") == []
