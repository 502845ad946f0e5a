import edfio
import numpy as np
import pytest
from made_recordings import heartbeats, read
from numpy.testing import assert_allclose

from arena import ArenaError
from arena.formats import edf_file

LEADS, _ = heartbeats(6)


@pytest.fixture
def edf(tmp_path, monkeypatch):
    monkeypatch.setattr(edf_file, "BLOCK_SAMPLES", 1000)
    signals = [
        edfio.EdfSignal(LEADS[:, 1], 360, label="EEG Fpz-Cz", physical_dimension="uV"),
        edfio.EdfSignal(LEADS[::2, 1], 180, label="ECG V1", physical_dimension="mV"),
        edfio.EdfSignal(LEADS[:, 1], 360, label="ECG V5", physical_dimension="mV"),
        edfio.EdfSignal(LEADS[:, 0] * 1000, 360, label="ECG ii", physical_dimension="uV"),
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, None, "x")]).write(tmp_path / "a.edf")
    return tmp_path / "a.edf"


@pytest.mark.parametrize("name", ["a.edf", "A.EDF", "a.rec"])
def test_the_leads_of_one_rate_come_in_millivolts(edf, name):
    ecg, _ = read(edf.rename(edf.with_name(name)))
    assert (ecg.fs, ecg.lead_names, ecg.lead) == (360, ("ECG V5", "ECG ii"), 1)
    assert_allclose(ecg.leads, LEADS[:, ::-1], atol=1e-4)


def test_a_lead_of_another_rate(edf):
    ecg, _ = read(edf, lead="v1")
    assert ecg.fs == 180
    assert_allclose(ecg.leads, LEADS[::2, 1:], atol=1e-4)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"uV ", b"\xb5V "),
        (b"uV ", "µV".encode()),
        (b"uV ", b"uV\0"),
        (b"uV ", b"\x83\xcaV"),
        (b"-300    ", b"-300,0  "),
        (b"EDF+C", b"EDF+D"),
        (b"6       1       ", b"-1      1       "),
    ],
)
def test_headers_as_recorders_leave_them(edf, old, new):
    assert old in edf.read_bytes()
    edf.write_bytes(edf.read_bytes().replace(old, new))
    assert_allclose(read(edf)[0].signal, LEADS[:, 0], atol=1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda old: old[:2000], "truncated: it has no whole data record"),
        (lambda old: old[:300], "not a readable EDF"),
        (lambda old: b"", "not a readable EDF"),
        (lambda old: old.replace(b"ECG ", b"EMG "), "--lead"),
        (lambda old: old.replace(b"EDF+C", b"EDF+D").replace(b"+5\x14", b"+2\x14"), "6 .*before"),
    ],
)
def test_damage_is_refused(edf, change, cause):
    edf.write_bytes(change(edf.read_bytes()))
    with pytest.raises(ArenaError, match=cause):
        read(edf)


@pytest.mark.parametrize("count", [b"6 ", b"-1", b"0 ", b"99"])
def test_a_recorder_that_lost_power_leaves_its_whole_records(edf, count):
    edf.write_bytes(edf.read_bytes().replace(b"6       1  ", count + b"      1  ")[:-100])
    ecg, notes = read(edf)
    assert_allclose(ecg.signal, LEADS[:1800, 0], atol=1e-4)
    assert "its end is missing" in notes


@pytest.mark.parametrize("ending", ["edf", "bdf"])
def test_records_after_a_gap_keep_their_place(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(edf_file, "BLOCK_SAMPLES", 1200)
    whole, one = (edfio.Edf, edfio.EdfSignal) if ending == "edf" else (edfio.Bdf, edfio.BdfSignal)
    path, signal = (
        tmp_path / f"a.{ending}",
        one(LEADS[:, 0], 360, label="ECG", physical_dimension="mV"),
    )
    whole([signal], annotations=[edfio.EdfAnnotation(0, None, "start")]).write(path)
    assert_allclose(read(path)[0].signal, LEADS[:, 0], atol=1e-4)
    content = path.read_bytes().replace(b"DF+C", b"DF+D")
    for old, new in ((b"+5", b"+9"), (b"+4", b"+6"), (b"+3", b"+5")):
        content = content.replace(old + b"\x14\x14", new + b"\x14\x14")
    path.write_bytes(content)
    gap = np.full(720, np.nan)
    expected = np.r_[LEADS[:1080, 0], gap, LEADS[1080:1800, 0], gap, LEADS[1800:, 0]]
    assert_allclose(read(path)[0].signal, expected, atol=1e-4)


@pytest.mark.parametrize(
    ("names", "chosen"),
    [(["D1", "EKG"], "EKG"), (["Fp1", "D1", "EXG1"], "EXG1"), (["D1", "D2"], "D1")],
)
def test_an_electrode_on_the_scalp_is_no_lead(tmp_path, names, chosen):
    signals = [edfio.EdfSignal(LEADS[:, 0], 360, label=name) for name in names]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    ecg, _ = read(tmp_path / "a.edf")
    assert ecg.lead_names[ecg.lead] == chosen
