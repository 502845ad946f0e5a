import pytest
from made_recordings import heartbeats

from arena import ArenaError, load_record

LEADS, _ = heartbeats(30, 300)
HEADER = "date,type,frequency,duration,wearposition,signal,doctor_name"


def row(signal, kind="Electrocardiogram", between=","):
    samples = ",".join(f"{1000 * each:.0f}" for each in signal)
    return between.join(["2024-03-05T10:00:00+01:00", kind, "300", "30", "1", f'"{samples}"', ""])


@pytest.mark.parametrize(("between", "encoding"), [(",", "utf-8-sig"), (";", "utf-16")])
def test_each_row_is_a_recording(tmp_path, between, encoding):
    kinds = ["Electrocardiogram", "Heart sounds", "Electrocardiogram"]
    rows = [row(LEADS[:, at // 2], kind, between) for at, kind in enumerate(kinds)]
    text = "\r\n".join([HEADER.replace(",", between), *rows, ""])
    (path := tmp_path / "signal.csv").write_bytes(text.encode(encoding))
    for at in (0, 1):
        read = load_record(f"{path}#{at + 1}")
        assert (read.name, read.ecg.fs, read.ecg.lead_names) == (f"signal-{at + 1}", 300, ("I",))
        assert read.ecg.signal == pytest.approx(LEADS[:, at])
    for wrong in (path, f"{path}#3"):
        with pytest.raises(ArenaError, match=r"holds 2 recordings.*signal\.csv#1"):
            load_record(wrong)


def test_a_signal_that_is_no_numbers_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER}\n{row(LEADS[:, 0]).replace('5,', 'x,')}")
    with pytest.raises(ArenaError, match=r"a\.csv: recording 1 needs"):
        load_record(tmp_path / "a.csv")
