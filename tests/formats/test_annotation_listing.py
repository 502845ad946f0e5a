import numpy as np
import pytest
from made_recordings import heartbeats

from arena import ArenaError, load_record
from arena.contracts import Dataset
from arena.data.database import Database

LEADS, BEATS = heartbeats(10)
MARKS = [(18, "+", "\t(N"), *((at, "NV"[n % 2], "") for n, at in enumerate(BEATS)), (3590, "s", "")]


def listing(row):
    return "".join(row.format(t=at / 360, at=at, symbol=s) + f"{note}\r\n" for at, s, note in MARKS)


@pytest.fixture
def record(tmp_path):
    np.savetxt(tmp_path / "100.txt", LEADS, header="MLII V5")
    return tmp_path / "100.txt"


@pytest.mark.parametrize("joint", ["", ".", "_"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("  Time   Sample #  Type  Sub Chan  Num\tAux\n", "  0:{t:06.3f} {at:8} {symbol} 0 0 0"),
        ("", "[09:00:{t:06.3f} 05/03/2024]\t{at}\t{symbol}\t0\t0\t0"),
        (
            "Seconds Minutes Hours Type Sub Chan Num Aux\n",
            " {t:.3f} 0.00100 0.00002 {symbol} 0 0 0",
        ),
    ],
)
def test_what_rdann_prints_is_a_reference(record, joint, header, row):
    record.with_name(f"100{joint}annotations.txt").write_text(header + listing(row))
    read = load_record(record, annotator="annotations.txt", fs=360)
    assert read.beats.tolist() == BEATS.tolist()
    assert ("".join(read.labels), read.annotations.notes) == ("NV" * 6, {0: "(N"})
    folder = Database("own", record.parent, Dataset("own", annotator="annotations.txt"))
    assert folder.records == ["100"] and folder.is_annotated("100")


def test_a_mark_that_is_cut_short_is_refused(record):
    text = listing("0:{t:06.3f} {at} {symbol} 0 0 0")
    record.with_name("100.ann.txt").write_text(text[:-8])
    with pytest.raises(ArenaError, match=r"ann\.txt:14: is not a whole mark"):
        load_record(record, annotator="ann.txt", fs=360)


def test_a_recording_needs_no_annotations_unless_they_are_named(record):
    read = load_record(record, fs=360)
    assert (len(read.beats), read.ecg.signal.tolist()) == (0, LEADS[:, 0].tolist())
    with pytest.raises(ArenaError, match=r"100\.qrs: the annotation file is missing"):
        load_record(record, annotator="qrs", fs=360)
