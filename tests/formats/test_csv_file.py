from datetime import datetime, timedelta

import numpy as np
import pytest
from made_recordings import heartbeats, read
from numpy.testing import assert_array_equal

from arena import ArenaError

LEADS, _ = heartbeats(15)  # more than one block of rows
TIMES = np.arange(len(LEADS)) / 360
BEFORE_MIDNIGHT = datetime(2024, 12, 31, 23, 59, 55)


def lines(header, row, leads=LEADS, times=TIMES):
    """`row` is a format of the index i, time t, ms, moment m, leads a and b, and a in µV, u."""
    rows = (
        row.format(
            i=i, t=t, ms=1e3 * t, m=BEFORE_MIDNIGHT + timedelta(seconds=t), a=a, b=b, u=1e3 * a
        )
        for i, (t, (a, b)) in enumerate(zip(times, leads, strict=True))
    )
    return [*header.splitlines(), *rows]


@pytest.fixture
def saved(tmp_path):
    def save(rows, encoding="utf-8", end="\n", **hints):
        (tmp_path / "ecg.csv").write_bytes((end.join(rows) + end).encode(encoding))
        return read(tmp_path / "ecg.csv", **hints)

    return save


def assert_clean(ecg, expected=LEADS[:, 0]):
    assert ecg.fs == 360
    assert_array_equal(ecg.signal, expected)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,MLII,V5", "{t},{a},{b}"),
        ("Time (s), v5 , mlii", "{t:.3f}, {b}, {a}"),
        ("t,ECG", "{t:.2f},{a}"),
        ("time_ms,II [uV]", "{ms:.0f},{u:.0f}"),
        ("timestamp,ecg_microvolts", "1700000000{ms:09.3f},{u:.0f}"),
        ("elapsed|Lead II", "{t:.4e}|{a:e}"),
        ("'Elapsed time','MLII'\n'hh:mm:ss.mmm','uV'", "'{m:%M:%S.%f}',{u:.0f}"),
        ("Time,II\n-,uV", "{m:%H:%M:%S.%f},{u:.0f}"),
        ("when,II", "{m:%Y-%m-%dT%H:%M:%S.%f}+01:00,{a}"),
        ("Date,Time,II", "{m:%d/%m/%Y},{m:%I:%M:%S.%f %p},{a}"),
        ("Time,II", "{m:%d %b %Y %H:%M:%S.%f},{a}"),
        (",time,resp,ECG II,event", "{i},{t:.4f},{b},{a},none"),
        ("Ward 3\n2024\nPatient,17\n\nsep=,\ntime,II,", "{t:.4f},{a},"),
        ('"time","II (µV)"', '"{t:.4f}","{u:,.0f}"'),
        ('"time","II"', "{t:.4f},{a},"),
        ("time,II,remark", "{t:.4f},{a}"),
        ("# time (s)   II (mV)", "  {t:.4f}   {a}"),
        ("time\tII\n-----\t-----", "{t:.4f}\t{a}"),
        ("", "{t:.4f},{a}"),
        ("time,II", "{t:.4f} s,{a} mV"),
        ("Interval: 2.7778 ms\nvalue", "{u:.0f}µV"),
        ("", "{ms:.2f} ms {u:.0f} uV"),
        ('"t";"II";"pulse"', '"{t:.4f}";"{u:.0f}\xa0µV";"75 bpm"'),
        ("Name,Sam\nSample Rate,360 hertz\n\nLead,Lead I\nUnit,µV\n\n", "{u:.1f}"),
    ],
)
def test_files_that_give_their_rate(saved, header, row):
    assert_clean(saved(lines(header, row))[0])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{a}"),
        ("ecg", "{a}"),
        ("II,V5\n-,-", "{a},{b}"),
        ("'sample #','MLII','V5'", "{i},{a},{b}"),
        ("sample,value", "{i},{a}"),
        ("time,mV", "{i},{a}"),
        (",0", "{i},{a}"),
        ('"II","V5"', '"{i}",{a},{b}'),
    ],
)
def test_files_that_need_their_rate(saved, header, row):
    with pytest.raises(ArenaError, match="--fs"):
        saved(lines(header, row))
    assert_clean(saved(lines(header, row), fs=360)[0])


@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8-sig", "\r\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_encodings_and_line_ends(saved, encoding, end):
    assert_clean(saved(lines("II (µV)", "{u:.0f}"), encoding, end, fs=360)[0])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Zeit;II", "{t:.4f};{a}"),
        ("Zeit\tII (uV)", "{m:%H:%M:%S.%f}\t{u:_.0f}"),
        ("Zeit (ms);II (uV)", "{ms:_.2f};{u:_.0f}"),
        ("time,II", '"{t:.4f}","{a}"'),
        ("EKG", "{a:.3f}"),
        ("", "{a:.3f}"),
    ],
)
def test_decimal_commas(saved, header, row):
    rows = [row.replace(".", ",").replace("_", ".") for row in lines(header, row)]
    assert_clean(saved([row.replace("-", "−") for row in rows], fs=360)[0])


@pytest.mark.parametrize("fs", [128, 250, 499.5, 1000])
@pytest.mark.parametrize("decimals", [2, 3, 6])
def test_the_rate_survives_rounded_times(saved, fs, decimals):
    leads, _ = heartbeats(10, fs)
    ecg, _ = saved(lines("time,II", f"{{t:.{decimals}f}},{{a}}", leads, np.arange(len(leads)) / fs))
    assert ecg.fs == fs
    assert_array_equal(ecg.signal, leads[:, 0])


@pytest.mark.parametrize(("step", "fs"), [(0.0028, None), (0.002778, None), (0.003, 360)])
def test_a_rounded_step_gives_the_rate_that_was_meant(saved, step, fs):
    ecg, notes = saved(lines("time,II", "{t:.6f},{a}", times=step * np.arange(len(LEADS))), fs=fs)
    assert_clean(ecg)
    assert "360 Hz is used" in notes


def test_jittered_times_leave_no_gaps(saved):
    jitter = np.random.default_rng(0).normal(0, 0.0004, len(TIMES))
    assert_clean(saved(lines("time,II", "{t:.5f},{a}", times=TIMES + jitter))[0])


def test_rows_stamped_in_packets_keep_their_rate_and_gap(saved):
    header, *rows = lines("time,II", "{t:.3f},{a}", times=np.arange(len(LEADS)) // 18 / 20)
    expected = LEADS[:, 0].copy()
    expected[1800:2160] = np.nan
    assert_clean(saved([header, *rows[:1800], *rows[2160:]])[0], expected)


def test_times_that_lose_digits_as_they_grow(saved):
    assert_clean(saved(lines("time,II", "{t:.6g},{a}", times=TIMES + 989))[0])


@pytest.mark.parametrize("axis", ["{t}", "{t:.3f}", "{m:%H:%M:%S.%f}", "{i}"])
@pytest.mark.parametrize("lost", [[700], range(1000, 2500), [*range(4090, 4100), 5000, 5002]])
def test_rows_after_a_gap_keep_their_place(saved, axis, lost):
    header, *rows = lines("time,II", axis + ",{a}")
    expected = LEADS[:, 0].copy()
    expected[lost] = np.nan
    assert_clean(
        saved([header, *np.delete(rows, lost)], fs=360 if axis == "{i}" else None)[0], expected
    )


@pytest.mark.parametrize("cell", ["", '""', "#N/A", "inf"])
@pytest.mark.parametrize(
    ("header", "row"), [("time,II", "{t:.3f},{a}"), ("II,V5", "{a},{b}"), ("II", "{a}")]
)
def test_empty_cells_shift_nothing(saved, cell, header, row):
    leads = LEADS.copy()
    leads[:5, 0] = leads[4090:4110, 0] = np.nan
    rows = [row.replace("nan", cell) for row in lines(header, row, leads)]
    assert_clean(saved(rows, fs=360)[0], leads[:, 0])


@pytest.mark.parametrize(
    ("header", "row"), [("time,II", "{t:.3f},{a}"), ("II,V5", "{a},{b}"), ("II", "{a}")]
)
def test_what_is_not_a_sample_is_passed_over(saved, header, row):
    rows = lines(header, row)
    for at, extra in (
        (1, ""),
        (90, "," * header.count(",")),
        (2000, " "),
        (3000, "# note"),
        (4500, header),
    ):
        rows.insert(at, extra)
    assert_clean(saved([*rows, "", "End of export", "", ""], fs=360)[0])


def test_a_row_written_twice_or_without_its_time(saved):
    rows = lines("time,II", "{t:.3f},{a}")
    rows[300] = "," + rows[300].split(",")[1]
    assert_clean(saved([*rows[:100], *rows[99:]])[0])


def test_many_lone_empty_rows_need_the_flag(saved):
    rows = lines("II", "{a}")
    rows[100::100] = [""] * len(rows[100::100])
    rows.append("0")
    with pytest.raises(ArenaError, match=r"ecg\.csv:101: .*--empty-rows"):
        saved(rows, fs=360)
    expected = np.r_[LEADS[:, 0], 0]
    expected[99::100] = np.nan
    assert_clean(saved(rows, fs=360, empty_rows="missing")[0], expected)
    assert_clean(saved(rows, fs=360, empty_rows="skip")[0], expected[np.isfinite(expected)])


@pytest.mark.parametrize(("scale", "units"), [(1000, "uV"), (0.001, "V"), (200, "200/mV")])
def test_values_that_cannot_be_millivolts_get_a_guess_or_the_users_unit(saved, scale, units):
    rows = lines("time,II", "{t:.4f},{a:.6f}", LEADS * scale)
    ecg, notes = saved(rows)
    assert "--units" in notes
    assert 1.4 < np.ptp(ecg.signal) < 1.8
    assert_clean(saved(rows, units=units)[0])


@pytest.mark.parametrize("header", ["time,temperature,pressure", "time,ECG HR,EEG"])
def test_without_a_named_lead_the_user_chooses(saved, header):
    rows = lines(header, "{t:.4f},{b},{a}")
    with pytest.raises(ArenaError, match="--lead"):
        saved(rows)
    for lead in ("1", header.split(",")[2].swapcase()):
        ecg, _ = saved(rows, lead=lead)
        assert_array_equal(ecg.leads, LEADS[:, :1])


def test_only_ecg_leads_go_to_the_plugins(saved):
    ecg, _ = saved(lines("time,Resp,V5,II,SpO2", "{t:.4f},{a},{b},{a},{b}"), lead="v5")
    assert (ecg.lead_names, ecg.lead) == (("V5", "II"), 0)


@pytest.mark.parametrize(
    ("line", "row", "cause"),
    [
        (2, "0.000,about 3", "the cell in 'II' is not a number"),
        (2, "about 0,0.1", "the cell in 'time' is not a number"),
        (4500, "12.494,0.1,0.2", "has more than the 2 cells"),
        (4500, "1.000,0.1", "'time' goes backwards"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(saved, line, row, cause):
    rows = lines("time,II", "{t:.3f},{a}")
    rows[line - 1] = row
    with pytest.raises(ArenaError, match=rf"ecg\.csv:{line}: {cause}"):
        saved(rows)


@pytest.mark.parametrize(
    ("rows", "hints", "cause"),
    [
        (lambda: [], {}, "no rows of numbers"),
        (lambda: ["time,II"], {}, "no rows of numbers"),
        (lambda: ["PK\3\4\0\0"], {}, "not WFDB, EDF or text"),
        (lambda: [",".join(map(str, LEADS[:, 0]))], {}, "a row of its own"),
        (lambda: ["II", "145 uV", *lines("", "{a} mV")], {}, r"csv:2: is in uV, and other rows"),
        (lambda: [*lines("II", "{a} mV") * 9, "1 V", "1 mV"], {"fs": 360}, "48610: .*not a number"),
        (lambda: ["day,samples", f'1,"{LEADS[:, 0].tolist()}"'], {}, "in one cell.*reader"),
        (lambda: lines("time,II", "{t:.3f},"), {}, "no samples of II"),
        (lambda: lines("fs: 250\ntime,II", "{t},{a}"), {}, "250 Hz, and 'time' gives 360"),
        (lambda: [*lines("II", "{a}") * 9, "1" * 200_000, "1"], {"fs": 360}, "48610: .*65,536"),
        (lambda: lines("time,II", "{t},{a}"), {"lead": "V1"}, "no lead V1"),
        (lambda: lines("time,II,II", "{t},{a},{b}"), {"lead": "ii"}, "more than one lead"),
        (lambda: lines("time (s),II", "{ms},{a}"), {}, "is no rate"),
        (lambda: lines("time,II", "{t},{a}", times=TIMES + TIMES**2 / 100), {}, "not evenly"),
        (lambda: lines("time,II", "{t},{a}", times=TIMES + 1e8 * (TIMES > 5)), {}, "limit is 31"),
        (lambda: [r.replace(".", ",") for r in lines("time,II", "{t},{a}")], {}, "semicolons"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(saved, rows, hints, cause):
    with pytest.raises(ArenaError, match=cause):
        saved(rows(), **hints)
