import re

import numpy as np
import pytest
import wfdb
from made_recordings import heartbeats, read
from numpy.testing import assert_array_equal

from arena import ArenaError, load_record
from arena.formats import wfdb_file
from arena.formats.reading import Stored, files_of, read_header
from arena.formats.recording import Hints

LEADS, _ = heartbeats(6)
COUNTS = np.rint(LEADS * 200).astype(np.int64)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(wfdb_file, "BLOCK_SAMPLES", 1402)


def write(folder, name="rec", fmt="16", counts=COUNTS, names=("MLII", "V5"), unit="mV", gain=200):
    n = len(names)
    wfdb.wrsamp(
        name, 360, [unit] * n, list(names), d_signal=counts, fmt=[fmt] * n, adc_gain=[gain] * n,
        baseline=[0] * n, write_dir=str(folder),
    )  # fmt: skip
    return folder / name


@pytest.mark.parametrize("fmt", ["16", "24", "32", "80", "212", "508", "516", "524"])
def test_formats_that_wfdb_writes(tmp_path, fmt):
    ecg, _ = read(write(tmp_path, fmt=fmt, counts=COUNTS // 4, gain=50))
    assert (ecg.fs, ecg.lead_names) == (360, ("MLII", "V5"))
    assert_array_equal(ecg.leads, COUNTS // 4 / 50)


def packed(fmt):
    """By the format's definition."""
    ten = (COUNTS.ravel() & 0x3FF).reshape(-1, 3).T
    return {
        "8": np.diff(COUNTS, axis=0, prepend=COUNTS[:1]).astype("i1"),
        "61": COUNTS.astype(">i2"),
        "160": (COUNTS + 32768).astype("<u2"),
        "310": np.c_[ten[0] << 1 | (ten[2] & 31) << 11, ten[1] << 1 | ten[2] >> 5 << 11].astype(
            "<u2"
        ),
        "311": (ten[0] | ten[1] << 10 | ten[2] << 20).astype("<u4"),
    }[fmt].tobytes()


@pytest.mark.parametrize("length", [len(COUNTS), ""])
@pytest.mark.parametrize("fmt", ["8", "61", "160", "310", "311"])
def test_the_other_formats_with_and_without_a_length(tmp_path, fmt, length):
    signals = (f"rec.dat {fmt} 200 10 0 {first} 0 0\n" for first in COUNTS[0])
    (tmp_path / "rec.hea").write_text(f"rec 2 360 {length}\n{''.join(signals)}")
    (tmp_path / "rec.dat").write_bytes(packed(fmt))
    assert_array_equal(read(tmp_path / "rec.dat")[0].leads, LEADS)


def test_a_lead_keeps_its_own_rate_among_slower_signals(tmp_path):
    frames = np.c_[COUNTS[::4, 1], COUNTS[:, 0].reshape(-1, 4)]
    (tmp_path / "rec.dat").write_bytes(frames.astype("<i2").tobytes())
    (tmp_path / "rec.hea").write_text(
        f"rec 2 90 {len(frames)}\nrec.dat 16 200 16 0 0 0 0 V\nrec.dat 16x4 200 16 0 0 0 0 II\n"
    )
    ecg, _ = read(tmp_path / "rec.hea")
    assert ecg.fs == 360
    assert_array_equal(ecg.leads, LEADS[:, :1])


def test_segments_of_a_fixed_layout(tmp_path):
    write(tmp_path, "a", counts=COUNTS[:1000])
    write(tmp_path, "b", "212", COUNTS[1000:])
    (tmp_path / "rec.hea").write_text("rec/2 2 360 2160\na 1000\nb 1160\n")
    assert_array_equal(read(tmp_path / "rec")[0].leads, LEADS)


def test_segments_with_gaps_and_changing_leads_and_units(tmp_path):
    write(tmp_path, "a", counts=COUNTS[:1000])
    write(tmp_path, "b", counts=COUNTS[1200:1800, ::-1], names=["V5", "MLII"], unit="uV", gain=0.2)
    write(tmp_path, "c", counts=COUNTS[1800:, 1:], names=["V5"])
    signals = "".join(f"~ 0 200/mV 16 0 0 0 0 {name}\n" for name in ("MLII", "V5"))
    (tmp_path / "layout.hea").write_text(f"layout 2 360 0\n{signals}")
    (tmp_path / "rec.hea").write_text("rec/5 2 360 2160\nlayout 0\na 1000\n~ 200\nb 600\nc 360\n")
    expected = LEADS.copy()
    expected[1000:1200] = expected[1800:, 0] = np.nan
    assert_array_equal(read(tmp_path / "rec")[0].leads, expected)


@pytest.mark.parametrize(
    ("file", "change", "cause"),
    [
        ("rec.dat", lambda old: old[:-100], "rec.dat: is truncated"),
        ("rec.dat", lambda old: old[:500] + b"\x77" + old[501:], "does not have the checksum"),
        ("rec.dat", None, "rec.dat is missing"),
        ("rec.hea", None, "no such file"),
        ("rec.hea", lambda old: b"nonsense", "rec.hea: is not a readable"),
        ("rec.hea", lambda old: old.replace(b"MLII", b"ABP").replace(b"V5", b"Resp"), "--lead"),
        ("SHA256SUMS.txt", lambda old: b"0" * 64 + b" rec.dat", "rec.dat: its checksum"),
    ],
)
def test_damage_is_refused(tmp_path, file, change, cause):
    record, path = write(tmp_path), tmp_path / file
    if change:
        path.write_bytes(change(path.read_bytes() if path.exists() else b""))
    else:
        path.unlink()
    with pytest.raises(ArenaError, match=cause):
        read(record)


def test_the_users_rate_wins_but_not_over_a_reference(tmp_path):
    ecg, notes = read(write(tmp_path), fs=250)
    assert (ecg.fs, "states 360 Hz" in notes) == (250, True)
    with pytest.raises(ArenaError, match=r"360 Hz, .* `fs` of `data` says 250"):
        load_record(tmp_path / "rec", annotator=None, fs=250)


def one_lead(folder, header, encoding="utf-8", file="rec.dat"):
    (folder / file).write_bytes(COUNTS[:, 0].astype("<i2").tobytes())
    (folder / "rec.hea").write_bytes(header.encode(encoding))
    return folder / "rec.hea"


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        *(
            ("rec 1 360 2160\nrec.dat 16 0.2/µV 16 0 0 0 0 II", e)
            for e in ("utf-8", "cp1252", "utf-16")
        ),
        ("rec 1 360 2160\r\nrec.dat 16 0,2/μV 16 0 0 0 0 II\r\n", "utf-8-sig"),
        ("rec 1 3.6E2 2160\rrec.dat 16 2.0E2/mV 16 0 0 0 0 II", "ascii"),
        ("rec 1 360/1000(5) 2.16e3\nrec.dat 16x1+0 +2E+5(0.0)/V 16 9 0 0 0 II", "ascii"),
        ("rec.mat 1 360 2160 05-May-2020 09:49:17\nrec.dat 16 200/mV 16 0 0 0 0 II", "ascii"),
        ("rec 1 360 2160\nrec 16 200 16 0 0 0 0 II", "ascii"),
        ("rec 1 360\nrec.dat 16 200 16 0 0 0 0 II\nold.dat 16\nAge 69", "ascii"),
        ("rec 1 360 2160\nrec.dat 16 200 16 0 0 0 0 II\nrec.dat 16 200 16 0 0 0 0 V5", "ascii"),
        ("out/100 1 360 2160\nout/rec.dat 16 200 16 0 0 0 0 II", "ascii"),
        ("C:\\out\\rec 1 360 0\nC:\\out\\rec.dat\t16\t200\t16\tII", "ascii"),
    ],
)
def test_headers_that_wfdb_misreads(tmp_path, header, encoding):
    path = one_lead(tmp_path, header, encoding)
    for ecg in (read(path)[0], load_record(path, annotator=None).ecg):
        assert (ecg.fs, ecg.lead_names) == (360, ("II",))
        assert_array_equal(ecg.signal, LEADS[:, 0])
    assert [each.name for each in files_of(path).paths] == ["rec.hea", "rec.dat"]


def test_an_uncounted_signal_that_the_file_holds_is_not_shuffled_into_the_others(tmp_path):
    header = write(tmp_path).with_suffix(".hea")
    header.write_text(header.read_text().replace("rec 2", "rec 1"))
    assert_array_equal(read(header)[0].leads, LEADS)
    header.write_text(header.read_text().replace(" 2160", ""))
    with pytest.raises(ArenaError, match="more signals than its first line counts"):
        read(header)


def test_first_differences_begin_at_the_adc_zero(tmp_path):
    (tmp_path / "rec.hea").write_text("rec 1 360 2160\nrec.dat 8 200 11 1024\n")
    np.diff(COUNTS[:, 0], prepend=0).astype("i1").tofile(tmp_path / "rec.dat")
    assert_array_equal(read(tmp_path / "rec")[0].signal, LEADS[:, 0])


def test_names_and_units_keep_all_their_characters(tmp_path):
    header = "é 1 360 2160\né.v2.dat 16 200/mV 16 0 0 0 0 Dérivation II"
    assert read(one_lead(tmp_path, header, file="é.v2.dat"))[0].lead_names == ("Dérivation II",)


@pytest.mark.parametrize("gain", ["2O0.5/mV", "nan/mV", "200(x)/mV", "1e999"])
def test_a_gain_that_is_no_number_is_refused(tmp_path, gain):
    with pytest.raises(ArenaError, match="not a readable WFDB header"):
        read(one_lead(tmp_path, f"rec 1 360 2160\nrec.dat 16 {gain} 16 0 0 0 0 II"))


def test_a_header_cannot_name_a_file_outside_its_folder(tmp_path):
    (tmp_path / "in").mkdir()
    path = one_lead(tmp_path / "in", "rec 1 360 2160\n../far.dat 16", file="../far.dat")
    with pytest.raises(ArenaError, match="is missing"):
        read(path)


def test_a_record_that_is_one_gap_says_so(tmp_path):
    (tmp_path / "layout.hea").write_text("layout 1 125 0\n~ 0 200/mV 8 0 0 0 0 II\n")
    (tmp_path / "rec.hea").write_text("rec/2 1 125 7500\nlayout 0\n~ 7500\n")
    with pytest.raises(ArenaError, match="holds no samples"):
        read(tmp_path / "rec")


def test_fixed_segments_that_differ_in_unit_and_order(tmp_path):
    write(tmp_path, "a", counts=COUNTS[:1000], unit="uV", gain=0.2)
    write(tmp_path, "b", counts=COUNTS[1000:, ::-1], names=["V5", "MLII"], unit="V", gain=2e5)
    (tmp_path / "rec.hea").write_text("rec/2 2 360 2160\na 1000\nb 1160\n")
    assert_array_equal(load_record(tmp_path / "rec", annotator=None).ecg.leads, LEADS)
    (tmp_path / "b.hea").write_text((tmp_path / "b.hea").read_text().replace(" 360 ", " 250 "))
    with pytest.raises(ArenaError, match="another rate"):
        read(tmp_path / "rec")


@pytest.mark.parametrize(
    ("first", "hints", "lead", "note"),
    [
        ("200/NU 16 0 0 0 0 RESP", {}, 1, ""),
        ("200/mmHg 16 0 0 0 0 line 1", {}, 1, ""),
        ("200/mV 16 0 0 0 0 C3-A2", {"prefers": (0,)}, 1, ""),
        ("200/mV 16 0 0 0 0 chest", {}, 0, ""),
        ("200/mV 16 0 0 0 0 RESP", {"prefers": (0,), "insists": True}, 0, "not an ECG.*`lead`"),
        ("200/V 16 0 0 0 0 V1", {}, 0, "over 20 mV.*`units` of `data`"),
        ("200/adu 16 0 0 0 0 V1", {}, 0, "no voltage"),
        ("0 16 0 0 0 0 V1", {}, 0, "no gain"),
    ],
)
def test_a_suite_keeps_all_signals_and_hears_of_doubts(tmp_path, first, hints, lead, note):
    (tmp_path / "rec.dat").write_bytes(COUNTS.astype("<i2").tobytes())
    (tmp_path / "rec.hea").write_text(
        f"rec 2 360 2160\nrec.dat 16 {first}\nrec.dat 16 200 16 0 0 7 0 ECG"
    )
    files, hints = files_of(tmp_path / "rec.hea"), Hints(as_stored=True, **hints)
    header = read_header(files.first, hints)
    assert (header.lead, header.passed_over, len(header.notes)) == (lead, bool(lead), bool(note))
    assert re.search(note, "".join(header.notes))
    ecg = Stored(files, hints, header).read()
    assert (ecg.lead, ecg.leads.shape) == (lead, LEADS.shape)


def test_a_suite_refuses_a_garbled_micro_sign(tmp_path):
    (tmp_path / "rec.dat").write_bytes(COUNTS[:, 0].astype("<i2").tobytes())
    (path := tmp_path / "rec.hea").write_text("rec 1 360 2160\nrec.dat 16 1/ÂµV", "utf-8")
    with pytest.raises(ArenaError, match=r"the unit ÂµV is not known.*`units` of `data`"):
        read_header(path, Hints(as_stored=True))
    assert not read_header(path, Hints(units="uV", as_stored=True)).notes
