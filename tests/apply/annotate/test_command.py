import csv
import json
import shutil
import sys

import edfio
import numpy as np
import pytest
import wfdb
from made_recordings import heartbeats
from workbench import classifier_file, entry

from arena.cli import main
from arena.data.suite.loading import load_suite
from arena.runner.steps import pieces

# Quick to import, and easy to foresee: the top of each run above 0.6 mV.
TOPS = """
import numpy as np
from arena import hookimpl

class Tops:
    def detect(self, signal, fs):
        runs = np.flatnonzero(np.diff(signal > 0.6, prepend=False, append=False)).reshape(-1, 2)
        return [first + signal[first:last].argmax() for first, last in runs]

@hookimpl
def arena_detectors():
    return {"tops": Tops}
"""


@pytest.fixture
def command(bench, monkeypatch, capsys):
    def run(*words):
        monkeypatch.chdir(bench.folder)
        monkeypatch.setattr(sys, "argv", ["arena", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def annotate(bench, command):
    bench.write("tops.py", TOPS)
    bare = {"name": "bare", "detector": "tops"}
    checked = bare | {"name": "checked", "quality": "house"}
    bench.suite(entry("house", detector="tops"), bare, checked)
    flags = "--suite", "suite.yaml", "--plugin", "tops.py", "--offline", "--out", "labels"
    return lambda file, *more: command("annotate", file, *flags, *more)


def save(path, signal):
    np.savetxt(path, np.c_[np.arange(len(signal)) / 360, signal], "%.4f", ",", header="time,II")
    return path


def table(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return [int(row["sample"]) for row in rows], [row["label"] for row in rows]


def test_a_record_gets_the_suites_own_labels_from_the_cached_model(
    bench, annotate, command, cohort
):
    result = bench.run(bench.folder / "suite.yaml", plugins=bench.folder / "tops.py", only="house")
    rows = bench.predictions(result["entries"][0])
    expected = [r["predicted"] for r in rows if r["record"] == "cohort/p4"]
    code, said = annotate(cohort / "p4")
    samples, labels = table(bench.folder / "labels/p4.csv")
    assert code == 0
    assert labels == [label for label in expected if label in "NSVFQ"]
    assert len(bench.calls("fit")) == 1

    marks = wfdb.rdann(str(bench.folder / "labels/p4"), "arena")
    assert (marks.sample.tolist(), marks.symbol) == (samples, labels)
    page = (bench.folder / "labels/p4.html").read_text()
    assert all("not a medical device" in text and "SIMULATED" not in text for text in (said, page))
    assert page.count("<svg") >= 2 + len(set(labels))
    assert "trained on this person" not in said
    assert "trained on this person" in annotate(cohort / "p0.dat")[1]


def test_pieces_and_gaps_neither_lose_nor_double_a_beat(bench, annotate, monkeypatch):
    monkeypatch.setattr(pieces, "LONGEST_PIECE_S", 20.4)  # the first cut is due on a beat
    leads, beats = heartbeats(122.4)
    leads[15_000:30_000] = np.nan
    code, said = annotate(save(bench.folder / "a b.v2.csv", leads[:, 0]), "--entry", "bare")
    samples, labels = table(bench.folder / "labels/a b.v2.csv")
    assert (code, set(labels)) == (0, {"Q"})
    assert samples == [beat for beat in beats if not 15_000 <= beat < 30_000]
    assert "75 a minute" in said
    assert "lacks 15,000 samples" in said


def test_with_folds_all_records_train_and_own_classes_get_a_symbol(bench, annotate):
    classes = {"usual": ["N"], "early, wide": ["V", "E"]}
    bench.suite(entry("house", detector="tops"), split="leave-one-patient-out", classes=classes)
    leads, beats = heartbeats(9.6)
    assert "trained on 6 records" in annotate(save(bench.folder / "a.csv", leads[:, 0]))[1]
    _, labels = table(bench.folder / "labels/a.csv")
    symbols = wfdb.rdann(str(bench.folder / "labels/a"), "arena").symbol
    assert len(labels) == len(beats)
    assert symbols == [classes[label][0] for label in labels]


def test_no_beats_is_a_result_that_can_be_scored(bench, annotate, command, cohort):
    assert (
        "No beat was found"
        in annotate(save(bench.folder / "p4.csv", np.zeros(900)), "--entry", "bare")[1]
    )
    assert (bench.folder / "labels/p4.csv").read_text() == "sample,time_s,label\n"
    command("score", cohort, "--test", "arena", "--test-dir", "labels", "--from", 0, "--json", "s")
    assert json.loads((bench.folder / "s").read_text())["gross"]["metrics"]["qrs_se"] == 0


def test_a_stated_rate_that_cannot_be_right_gets_no_labels_unless_it_is_given(bench, annotate):
    signal, file = heartbeats(60)[0][:, 0], bench.folder / "slow.csv"
    np.savetxt(file, np.c_[np.arange(len(signal)) / 100, signal], "%.4f", ",", header="time,II")
    code, said = annotate(file)
    assert code == 2 and "under 25" in said and "--fs 100" in " ".join(said.split())
    assert not (bench.folder / "labels/slow.csv").exists()
    code, said = annotate(file, "--fs", 100)
    assert code == 0 and "warning: At 100 Hz" in said


def test_a_simulated_model_says_so(bench, annotate):
    split = {"train": ["101"], "test": ["100"]}
    bench.suite(entry("house", detector="tops"), data="mitdb", split=split)
    said = annotate(save(bench.folder / "a.csv", heartbeats(5)[0][:, 0]), "--simulated")[1]
    assert "SIMULATED" in said
    assert "SIMULATED" in (bench.folder / "labels/a.html").read_text()
    header, first, *_ = (bench.folder / "labels/a.csv").read_text().splitlines()
    assert (header, first[-10:]) == ("sample,time_s,label,simulated_model", ",SIMULATED")
    marks = wfdb.rdann(str(bench.folder / "labels/a"), "arena")
    assert (marks.sample.tolist(), marks.symbol) == table(bench.folder / "labels/a.csv")
    assert "SIMULATED" in marks.aux_note[0]

    assert annotate(save(bench.folder / "b.csv", np.zeros(900)), "--simulated")[0] == 0
    assert all(
        b"simulated" in path.read_bytes().lower() for path in bench.folder.glob("labels/b.*")
    )


def test_a_packed_watch_export_is_described_without_its_owner(bench, annotate):
    title = "Name,Ada Byron\nBirth,10 Dec 1815\nSample Rate,360 hertz\nLead,Lead I\nUnit,µV"
    samples = 1000 * heartbeats(9.6)[0][:, 0]
    np.savetxt(
        bench.folder / "w.csv.gz", samples, "%.1f", header=title, comments="", encoding="utf-8"
    )
    _, said = annotate("w.csv.gz", "--entry", "bare")
    assert "lead I, 360 Hz, µV, 0:00:09, 12 beats" in said
    written = {path.name: path.read_text("latin-1") for path in bench.folder.glob("labels/w*")}
    assert set(written) == {"w.arena", "w.csv", "w.episodes.csv", "w.html"}
    assert not any("Byron" in text or "Dec 1815" in text for text in (said, *written.values()))
    assert "warning: At 3600 Hz" in annotate("w.csv.gz", "--entry", "bare", "--fs", 3600)[1]


@pytest.mark.parametrize("source", ["labels/p4.csv", "link.csv", "p4.hea"])
def test_a_users_file_is_never_replaced(bench, annotate, cohort, source):
    (bench.folder / "labels").mkdir()
    theirs = save(bench.folder / "labels/p4.csv", heartbeats(5)[0][:, 0])
    (bench.folder / "labels/link.csv").symlink_to(theirs)
    (bench.folder / "link.csv").symlink_to(theirs)
    shutil.copy(cohort / "p4.hea", bench.folder)
    before = theirs.read_bytes()
    code, said = annotate(source)
    assert (code, theirs.read_bytes()) == (2, before)
    assert "--out" in said


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--entry", "hose"], "Did you mean 'house'"),
        (["--suite", "apnea"], "needs the task beats"),
        (["--fs", "nan"], "--fs must be above 0"),
        (["--units", "mmHg"], "--units must be"),
        (["--lead", "V9"], "has no lead V9"),
        (["--out", "suite.yaml/labels"], "cannot write to this folder"),
    ],
)
def test_bad_flags_are_refused_before_training(bench, annotate, cohort, flags, cause):
    code, said = annotate(cohort / "p4", *flags)
    assert code == 2
    assert cause in said
    assert not (bench.folder / "calls.log").exists()


def test_a_plugin_that_crashes_fails_the_command_and_writes_nothing(bench, annotate, cohort):
    bench.write("bad.py", classifier_file("bad", "os._exit(3)"))
    bench.suite(entry("house", detector="tops", classifier="bad"), plugins=["bad.py"])
    code, said = annotate(cohort / "p4")
    assert (code, list((bench.folder / "labels").iterdir())) == (1, [])
    assert "crashed its process" in said


def test_a_real_record_gives_the_same_beats_as_wfdb_edf_and_csv(bench, command, database):
    mitdb = database("mitdb")
    bench.suite(entry("house"), data="mitdb", split={"train": ["119"], "test": ["200"]})
    signal = wfdb.rdrecord(str(mitdb / "200"), sampto=1805 * 360).p_signal[:, 0]
    ranges = {"physical_range": (-10.24, 10.235), "digital_range": (-2048, 2047)}
    lead = edfio.EdfSignal(signal, 360, label="ECG MLII", physical_dimension="mV", **ranges)
    edfio.Edf([lead]).write(bench.folder / "200.edf")
    save(bench.folder / "200.csv", signal)
    found = []
    for out, source in (("o", "mitdb/200"), ("edf", "200.edf"), ("csv", "200.csv")):
        flags = "--out", out, "--suite", "suite.yaml", "--offline"
        assert command("annotate", source, *flags)[0] == 0
        found.append([column[:2590] for column in table(bench.folder / out / "200.csv")])
    assert found[0] == found[1] == found[2]
    command("score", mitdb, "--test", "arena", "--test-dir", "o", "--json", "s")
    metrics = json.loads((bench.folder / "s").read_text())["gross"]["metrics"]
    assert min(metrics["qrs_se"], metrics["qrs_ppv"]) > 0.99


def test_episodes_are_written_scored_and_left_out_of_the_rate(
    bench, annotate, command, monkeypatch
):
    monkeypatch.setattr(pieces, "LONGEST_PIECE_S", 50)  # the flutter lies across a cut
    signal, time = heartbeats(120)[0][:, 0], np.arange(120 * 360) / 360
    flutter, hum, pause = ((time >= a) & (time < b) for a, b in ((32, 56), (72, 88), (96, 100)))
    signal[flutter] = np.sin(2 * np.pi * 4 * time + np.sin(3 * time))[flutter]
    signal[hum] = 2 * np.sin(2 * np.pi * 50.1 * time[hum])
    signal[pause] = (0.1 * np.sin(time) - 0.2)[pause]
    wfdb.wrsamp("a", 360, ["mV"], ["II"], signal[:, None], fmt=["16"], write_dir=bench.folder)
    wfdb.wrann("a", "atr", np.array([32, 56]) * 360, ["[", "]"], write_dir=bench.folder)
    assert "does not check signal quality" in annotate("a", "--entry", "bare")[1]
    assert set(wfdb.rdann(str(bench.folder / "labels/a"), "arena").symbol) <= {"Q", '"'}
    _, said = annotate("a", "--entry", "checked")
    assert "does not check" not in said
    assert "1 pause of 3 s or more. The longest is 4.8 s, from 0:01:35." in said
    assert "warning: Unreadable: mains hum from 0:01:11 to 0:01:28." in said
    assert "71 a minute, 65." in said  # 95 beats in three parts: 92 intervals in 77.6 s
    assert "mains hum begins" in (bench.folder / "labels/a.html").read_text()
    marks = wfdb.rdann(str(bench.folder / "labels/a"), "arena")
    others = [each for each in zip(marks.symbol, marks.subtype, strict=True) if each[0] != "Q"]
    assert [symbol for symbol, _ in others] == list('+[+]~~"')
    assert [subtype for _, subtype in others[4:6]] == [-1, 0]
    command("score", ".", "--test", "arena", "--test-dir", "labels", "--from", 0, "--json", "s")
    found = json.loads((bench.folder / "s").read_text())["gross"]["vf"]
    assert found["episode"] == {"se": [1, 1], "ppv": [1, 1]}
    assert found["seconds"]["se"] == pytest.approx([24, 24], abs=1)


def test_a_lead_without_complexes_gets_no_labels_unless_it_is_named(bench, annotate):
    save(bench.folder / "a.csv", np.random.default_rng(0).normal(0, 0.3, 7200))
    code, said = annotate("a.csv", "--entry", "bare")
    assert code == 0 and " 0 beats" in said and "does not look like an ECG" in said
    assert " 0 beats" not in annotate("a.csv", "--entry", "bare", "--lead", "II")[1]


def overview(bench):
    with (bench.folder / "labels/summary.csv").open() as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def test_many_files_share_a_model_and_a_table_and_outlast_a_bad_one(bench, annotate, cohort):
    (bench.folder / "in/deep").mkdir(parents=True)
    for name, seconds in (
        ("in/a.csv", 8),
        ("in/deep/a.csv", 16),
        ("summary.csv", 4),
        ("=A.csv", 4),
    ):
        save(bench.folder / name, heartbeats(seconds)[0][:, 0])
    bench.write("in/A.txt", "no numbers here")
    given = "in", "summary.csv", "./=A.csv", "absent.edf", *sorted(cohort.glob("p4.*"))
    code, said = annotate(*given)
    rows = overview(bench)
    assert (code, len(bench.calls("fit"))) == (1, 1)
    assert "5 of 7 recordings labelled" in said and "error: absent.edf: no such file" in said
    assert [row["results"] for row in rows.values()] == [
        *("", "a-2", "deep/a", "summary-2", "'=A", "", "p4")
    ]
    assert rows["in/A.txt"]["status"] == "failed" and "A.txt" in rows["in/A.txt"]["message"]
    row = rows["in/deep/a.csv"]
    assert (row["beats"], row["beats_a_minute"], row["analysed_share"]) == ("20", "75.0", "1.0")
    assert len(table(bench.folder / "labels/deep/a.csv")[0]) == 20
    assert annotate("absent.edf", "missing.edf")[0] == 2


def test_a_folder_gives_its_records_and_not_their_notes_or_results(bench, annotate, cohort):
    shutil.copytree(cohort, bench.folder / "labels")
    (bench.folder / "labels/notes.txt").write_text("1\n2\n")
    for _ in range(2):
        assert annotate("labels", "--entry", "bare")[0] == 0
        assert list(overview(bench)) == [f"labels/p{number}.hea" for number in range(6)]
    (bench.folder / "labels/summary.csv").write_text("mine")
    code, _ = annotate("labels")
    assert (code, (bench.folder / "labels/summary.csv").read_text()) == (2, "mine")
    (bench.folder / "empty").mkdir()
    assert "empty: holds no recordings" in annotate("empty")[1]


def test_results_are_replaced_only_from_the_same_recording_and_if_unchanged(bench, annotate):
    def results():
        return {path: path.read_bytes() for path in bench.folder.glob("labels/ecg.*")}

    (bench.folder / "other").mkdir()
    first = save(bench.folder / "ecg.csv", heartbeats(8)[0][:, 0])
    second = save(bench.folder / "other/ecg.csv", heartbeats(16)[0][:, 0])
    assert annotate(first, "--entry", "bare")[0] == annotate(first, "--entry", "checked")[0] == 0
    before, kept = results(), first.read_bytes()
    for given in (second, second.parent, shutil.copy(second, first)):
        code, said = annotate(given, "--entry", "bare")
        assert (code, "would be replaced" in said, results()) == (2, True, before)
    second.write_bytes(kept)
    assert annotate(second, "--entry", "bare")[0] == 0
    corrected = (bench.folder / "labels/ecg.csv").read_text().replace("Q", "V", 1)
    bench.write("labels/ecg.csv", corrected)
    before = results()
    assert (annotate(second, "--entry", "bare")[0], results()) == (2, before)


def test_the_summary_keeps_the_rows_of_results_that_are_still_there(bench, annotate):
    for name, seconds in (("a", 8), ("=b", 16), ("c", 24)):
        save(bench.folder / f"{name}.csv", heartbeats(seconds)[0][:, 0])
    annotate("a.csv", "./=b.csv", "absent.csv", "--entry", "bare")
    annotate("./=b.csv", "c.csv", "--entry", "bare")
    lines = (bench.folder / "labels/summary.csv").read_text().splitlines()
    beats = [row["beats"] for row in overview(bench).values()]
    assert (beats, len(lines)) == (["10", "20", "30"], 4)


def test_an_entry_is_used_as_it_ran(bench, annotate, cohort):
    bench.run(bench.folder / "suite.yaml", plugins=bench.folder / "tops.py", only="house")
    bench.suite(entry("house", detector="tops", classifier="majority"))
    annotate(cohort / "p4")
    assert len(set(table(bench.folder / "labels/p4.csv")[1])) == 1
    assert "has been edited since" in annotate(cohort / "p4", "--results", "out")[1]
    assert len(set(table(bench.folder / "labels/p4.csv")[1])) > 1


def test_the_default_is_house_with_its_detector_and_signal_quality():
    entries = {each.name: each.model_dump() for each in load_suite("end-to-end").entries}
    differ = {key for key, value in entries["annotate"].items() if entries["house"][key] != value}
    assert differ - {"guided"} == {"name", "notes", "detector", "quality"}


def test_the_command_gives_the_labels_of_the_entry_annotate(bench, command):
    """On the shipped suite, with simulated patients in place of MIT-BIH."""
    results = bench.run("end-to-end", only="annotate", simulated=True, repeats=1)
    detected, annotated = results["entries"]
    assert detected["confusion"] == annotated["confusion"] and detected["own_beats"]
    rows = bench.predictions(detected, "end-to-end.simulated")
    record = next(row["record"] for row in rows if row["predicted"] == "V")
    given = [row for row in rows if row["record"] == record and row["predicted"]]
    file = bench.folder / "cache/simulated/simulated-mitdb" / record[-3:]
    code, said = command("annotate", file, "--simulated", "--out", "o")
    assert (code, "Labelled by annotate of the suite end-to-end" in said) == (0, True)
    samples, labels = table(bench.folder / f"o/{record[-3:]}.csv")
    assert list(zip(samples, labels, strict=True)) == [
        (int(row["sample"]), row["predicted"]) for row in given
    ]
