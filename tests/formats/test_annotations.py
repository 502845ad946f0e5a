import shutil

import numpy as np
import pandas as pd
import pytest
import wfdb
from workbench import entry

from arena import ArenaError, load_record
from arena.formats.annotations import read_annotations

DETECTION = {"task": "detection", "split": None, "records": "p0", "data": {"path": "own"}}
FINDER = {"name": "finder", "detector": "pan-tompkins"}


@pytest.fixture
def own(bench, cohort):
    """A copy of the cohort, and a function that writes a record's annotations anew."""
    folder = shutil.copytree(cohort, bench.folder / "own")
    (folder / "RECORDS").unlink()
    return lambda name, *marks, **more: wfdb.wrann(name, "atr", *marks, write_dir=folder, **more)


@pytest.mark.parametrize("file", ["mitdb/207.atr", "qtdb/sel100.q1c", "afdb/04015.qrs"])
def test_real_files_read_as_wfdb_reads_them(database, file):
    path = database(file.split("/")[0]).parent / file
    theirs = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    ours = read_annotations(path.with_suffix(""), path.suffix[1:], theirs.fs)
    assert (ours.samples.tolist(), ours.symbols.tolist()) == (theirs.sample.tolist(), theirs.symbol)
    assert not ours.notes_for_reader


def test_an_unknown_comment_at_sample_0_is_passed_over(tmp_path):
    notes = ["## written by hand", "", ""]
    wfdb.wrann("r", "atr", np.array([0, 9, 99]), list('"NV'), aux_note=notes, write_dir=tmp_path)
    assert read_annotations(tmp_path / "r", "atr", 250).beats.tolist() == [9, 99]


@pytest.mark.parametrize("oddity", ["each lead", "twice", "beyond the end"])
def test_surplus_marks_cost_a_detector_nothing(bench, cohort, own, oddity):
    expected = bench.run(bench.suite(FINDER, **DETECTION))["entries"][0]["confusion"]
    beats = load_record(cohort / "p0").beats
    more = {"each lead": beats + 3, "twice": beats, "beyond the end": beats + 60 * 360}[oddity]
    marks = np.sort(np.r_[beats, more])
    channels = np.arange(len(marks)) % 2 * (oddity == "each lead")
    own("p0", marks, ["N"] * len(marks), chan=channels)
    results = bench.run(bench.suite(FINDER, **DETECTION))
    assert results["entries"][0]["confusion"] == expected
    assert any(note.startswith("own/p0: ") and oddity in note for note in results["notes"])


def test_a_reference_without_beats_is_refused(bench, own):
    own("p0", np.array([5]), ["+"], aux_note=["(N"])
    with pytest.raises(ArenaError, match="marks no beat in own/p0"):
        bench.run(bench.suite(FINDER, **DETECTION))
    with pytest.raises(ArenaError, match=r"no beat after 300 s in own/p1\. Lower `start`"):
        bench.run(bench.suite(FINDER, **DETECTION | {"records": "p1", "start": 300}))


def test_a_files_own_symbols_need_classes(bench, cohort, own):
    two = {"N": "NLRejB", "V": "VEr"}
    expected = bench.run(bench.suite(classes=two))["entries"][0]["confusion"]
    table = {"label_store": [42, 43], "symbol": ["n", "v"], "description": ["usual", "odd"]}
    for name in (f"p{number}" for number in range(6)):
        record = load_record(cohort / name)
        kept = np.isin(record.labels, ["N", "V"])
        symbols = np.where(kept, np.char.lower(record.labels), "Q").tolist()
        own(name, record.beats, symbols, custom_labels=pd.DataFrame(table))
    with pytest.raises(ArenaError, match="symbols of its own: n, v"):
        bench.run(bench.suite(data={"path": "own"}))
    mapped = bench.run(bench.suite(data={"path": "own"}, classes={"N": ["n"], "V": ["v"]}))
    assert mapped["entries"][0]["confusion"] == expected
    with pytest.raises(ArenaError, match=r"suite.yaml:\d+: '\+' is not a beat"):
        bench.run(bench.suite(classes={"a": ["N"], "b": ["+"]}))


@pytest.mark.parametrize(
    ("header", "row", "where"),
    [
        ("sample,time_s,label", "{sample},{s},{label}", {"annotator": "labels.csv"}),
        ("Time (ms);Class", "{ms:.1f};{label}", {"annotator": "csv"}),
        ("time\ttype", "{s:.4f}\t{label}", {"annotator": "tsv"}),
        ("record_id,time,label", "{record},{s:.4f},{label}", {"labels": "own/all.csv"}),
    ],
)
def test_labels_from_a_table_of_times(bench, cohort, own, header, row, where):
    expected = bench.run(bench.suite())["entries"][0]["confusion"]
    for name in (f"p{number}" for number in range(6)):
        record = load_record(cohort / name)
        path = bench.folder / where.get("labels", f"own/{name}.{where.get('annotator')}")
        lines = [
            row.format(record=name, sample=at, s=at / 360, ms=at / 0.36, label=label)
            for at, label in zip(record.beats, record.labels, strict=True)
        ]
        path.write_text("\n".join([path.read_text() if path.exists() else header, *lines]))
        (bench.folder / f"own/{name}.atr").unlink()
    results = bench.run(bench.suite(entry(), data={"path": "own", **where}))
    assert results["entries"][0]["confusion"] == expected


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ("time,label\n300,N\n600,N", "may be in seconds, milliseconds or samples"),
        ("time_s,label\n1,N\nsoon,N", "p0.csv:3: 'soon' is no time"),
        ("when,label\n1,N", "needs a column sample, time_s or time_ms"),
    ],
)
def test_a_doubtful_table_of_times_is_refused(bench, own, rows, says):
    bench.write("own/p0.csv", rows)
    with pytest.raises(ArenaError, match=says):
        bench.run(bench.suite(FINDER, **DETECTION | {"data": {"path": "own", "annotator": "csv"}}))
