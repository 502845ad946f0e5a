"""Text as watches, straps, boards and lab systems write it."""

import gzip
import json

import numpy as np
import pytest
from made_recordings import heartbeats, read
from numpy.testing import assert_allclose, assert_array_equal

from arena import ArenaError, load_record
from arena.formats import recording
from arena.formats.csv_file import source

FS = 250
NOISE = np.random.default_rng(0).normal(0, 0.005, 20 * FS)
SIGNAL = np.round(heartbeats(20, FS)[0][:, 0] + NOISE, 6)
COUNTS = np.rint(SIGNAL * 200 + 400).astype(int)
BREATH = np.round(np.sin(np.arange(len(SIGNAL)) / 150) + NOISE[::-1], 4)


def rows(row):
    """`row` is a format of the index i, time t, ms, the lead a, in µV u, in counts c, and r."""
    return "".join(
        row.format(i=i, t=i / FS, ms=4 * i, a=a, u=1e3 * a, c=c, r=r, n=i % 16) + "\n"
        for i, (a, c, r) in enumerate(zip(SIGNAL, COUNTS, BREATH, strict=True))
    )


@pytest.fixture
def saved(tmp_path):
    def save(text, name="ecg.txt", **hints):
        content = text if isinstance(text, bytes) else text.encode()
        (tmp_path / name).write_bytes(content)
        return read(tmp_path / name, **hints)

    return save


def assert_shape(signal, expected=SIGNAL):
    assert_array_equal(np.isnan(signal), np.isnan(expected))
    known = np.isfinite(expected)
    assert np.corrcoef(signal[known], expected[known])[0, 1] > 0.999
    assert 1.4 < np.ptp(signal[known]) < 1.8


@pytest.mark.parametrize(
    ("title", "mark", "lead"),
    [
        ("Fréquence d’échantillonnage,250\xa0hertz\n\nDérivation,Dérivation I\nUnité,µV", ",", "I"),
        ('Frecuencia,"250,000 hercios"\nDerivación,Derivación II\nUnidad,µV', ",", "II"),
        ("サンプルレート,250ヘルツ\n\n誘導,第I誘導\n単位,µV", ".", "I"),
        ("Частота,250 Гц\nОтведение,Отведение I\nЕдиница,мкВ", ",", "I"),  # noqa: RUF001
        ("Kytkentä,Kytkentä I\nNäytteenottotaajuus,250 hertsiä\nYksikkö,µV", ",", "I"),
        ("샘플률,250헤르츠\n유도,유도 I\n단위,µV", ".", "I"),
        ("ความถี่,250 รอบ\nหน่วย,µV", ".", "column 1"),
        (
            "Notch filter: 100 Hz\nBand: 0.5-150 Hz\nADC: 0.25 kHz\nScale: microvolts",
            ".",
            "column 1",
        ),
        ("Rate (Hz);250\nUnits;[uV]\nYear;1815\nRhythm;SR 74", ".", "column 1"),
        ("Sampling interval (ms)=4\nUnit=uV\nAda Byron", ".", "column 1"),
    ],
)
def test_a_title_in_any_language(saved, title, mark, lead):
    owner = "Nimi,Ada Byron\nSyntymäaika,18151210\nVersio,1.90\n"
    ecg, notes = saved(f"{owner}{title}\n\n" + rows("{u:.3f}").replace(".", mark))
    assert (ecg.fs, ecg.lead_names) == (FS, (lead,))
    assert_allclose(ecg.signal, SIGNAL, atol=1e-9)
    assert "--units" not in notes


@pytest.mark.parametrize(
    "title", ["Name,Mortimer Byron", "Ad,Ada Byron\nDoğum,10.12.1815", "x\nAd,Ada Byron"]
)
@pytest.mark.parametrize("row", ["{a}", "{t},{a}", "{a};{a}"])
@pytest.mark.parametrize("place", ["{title}{rows}{title}", "{title}{rows}" * 2])
def test_no_message_names_the_owner(saved, tmp_path, title, row, place):
    text = place.format(title=f"{title}\n".replace(",", ";" if ";" in row else ","), rows=rows(row))
    for hints in ({"fs": FS}, {"lead": "V9"}):
        try:
            ecg, notes = saved(text, **hints)
            said = f"{ecg.lead_names} {notes}"
        except ArenaError as error:
            said = str(error).replace(str(tmp_path), "")
        assert "Byron" not in said
        assert "1815" not in said


def test_nor_does_a_title_as_wide_as_the_rows(saved):
    ecg, _ = saved("Patient,Ada Byron,10.12.1815\n" + rows("{t},{a},{r}"))
    assert ecg.lead_names == ("column 2",)


HUB = {"sampling rate": FS, "column": ["nSeq", "DI", "CH1"], "label": ["CH1"]}
BOARD = {"sampling rate": FS, "column": ["nSeq", "A1", "A2"], "label": ["A1", "A2"]}


@pytest.mark.parametrize(
    ("title", "row", "lead"),
    [
        (
            "a.acq\n4 msec/sample\n2 channels\nRSP\nVolts\nECG100C\nmV\nmilliSec\tCH1\tCH2\t\n"
            "\t5000\t5000\t",
            "{ms}\t{r}\t{a}\t",
            "ECG100C",
        ),
        ("a.acq\n0.004 sec/sample\n1 channels\nEKG\nmV\nCH1,\n5000 samples,", "{a},", "EKG"),
        (
            "Interval=\t0.004 s\nChannelTitle=\tBelt\tECG\nUnitName=\tV\tuV\nRange=\t10.0 V\t2 mV",
            "{t}\t{r}\t{u:.3f}",
            "ECG",
        ),
        ("Stamp\tECG_1\tECG_2\tECG_3\nms\tms\tBPM\tmV", "{ms}\t{c}\t{c}\t{a}", "ECG_3"),
        (
            "   Elapsed time\t  RESP\t  MLII\n  (seconds)\t  (mV)\t  (mV)",
            " {t}\t {r}\t {a}",
            "MLII",
        ),
        ("Phone timestamp;timestamp [ms];ecg [uV]", "2024-01-01T10:00:00.000;{ms};{u:.3f}", "ecg"),
        ("Device,ECG patch\nUnit,mV\nLead,Lead I", "{t},{a}", "I"),
        ("subject,time,ecg", "7,{t},{a}", "ecg"),
        ("时间(s),呼吸,心电(mV)", "{t},{r},{a}", "心电"),
        ("Tiempo (s),Señal (mV)", "{t},{a}", "Señal"),
        ("# " + json.dumps({"b": HUB | {"sensor": ["ECG"]}}), "{i}\t0\t{a}\t", "CH1"),
        ("# " + json.dumps({"b": HUB | {"sensor": ["RAW"]}}), "{i}\t0\t{a}\t", "CH1"),
        ("time,D2,A0", "{t},1,{a}", "A0"),
        ("time,A0,DI", "{t},{r},{a}", "DI"),
        ("fs=250\ni,ch1,ch2,ch3", "{i},{r},187500,{a}", "ch3"),
        ("# " + json.dumps({"b": BOARD | {"sensor": ["EDA", "ECG"]}}), "{n}\t{a}\t{a}\t", "A2"),
        ("# " + json.dumps({"b": BOARD | {"sensor": ["RAW", "RAW"]}}), "{n}\t{r}\t{a}\t", "A2"),
    ],
)
def test_the_lead_among_other_columns(saved, title, row, lead):
    ecg, _ = saved(f"{title}\n{rows(row)}")
    assert (ecg.fs, ecg.lead_names) == (FS, (lead,))
    assert_allclose(ecg.signal, SIGNAL, atol=1e-9)


@pytest.mark.parametrize("marker", ["!", "Leads off!"])
@pytest.mark.parametrize(
    ("row", "marked"),
    [
        ("{c}", "{}"),
        ("{ms},{c}", "{}"),
        ("{ms} {c}", "{}"),
        ("{ms},{c}", "{ms},{}"),
        ("ECG:{c}", "{}"),
    ],
)
def test_a_loose_lead_loses_only_its_samples(saved, marker, row, marked):
    lines, expected = rows(row).splitlines(), SIGNAL.copy()
    lines[300:3300] = [marked.format(marker, ms=4 * at) for at in range(300, 3300)]
    expected[300:3300] = np.nan
    ecg, notes = saved("\r\n".join(lines), fs=FS)
    assert_shape(ecg.signal, expected)
    assert "raw counts" in notes


@pytest.mark.parametrize("row", ["{c}", "1{ms:05},{c}", "{c}\t1{ms:05}"])
def test_a_capture_cut_anywhere_loses_only_its_end_samples(saved, row):
    text = rows(row)
    whole = saved(text, fs=FS, units="200/mV")[0].signal
    for cut in range(1, text.index("\n")):
        signal = saved(text[cut : -cut - 1], fs=FS, units="200/mV")[0].signal
        signal = signal[np.isfinite(signal)]
        assert any(
            np.array_equal(signal, whole[first:last]) for first in (0, 1) for last in (-1, None)
        )
    assert_array_equal(saved(text[:-1], fs=FS, units="200/mV")[0].signal, whole)


def arrivals(packet, within, jitter, seed=0):
    """When a computer saw each row: a packet comes once it is full, and never before the last."""
    index = np.arange(len(SIGNAL))
    late = np.random.default_rng(seed).exponential(jitter, len(SIGNAL))[index // packet]
    sent = (index // packet + 1) * packet / FS + late
    return np.maximum.accumulate(sent) + index % packet * within


def stamped(times, kept=slice(None)):
    table = np.c_[1.7e9 + np.maximum.accumulate(times), SIGNAL][kept]
    return "timestamp,ecg\n" + "".join(f"{t:.6f},{a}\n" for t, a in table)


@pytest.mark.parametrize(("jitter", "fs"), [(0, None), (0.003, FS), (0.02, None)])
@pytest.mark.parametrize(
    ("packet", "within"), [(1, 0), (5, 0), (20, 0), (73, 0), (10, 1e-5), (120, 4e-4), (250, 1e-3)]
)
def test_bursts_are_no_gaps_and_a_lasting_delay_is_one(saved, packet, within, jitter, fs):
    times = arrivals(packet, within, jitter)
    ecg, _ = saved(stamped(times), fs=fs)
    assert ecg.fs == FS
    assert_array_equal(ecg.signal, SIGNAL)

    first, last = 2000 // packet * packet, 2750 // packet * packet
    ecg, _ = saved(stamped(times, np.r_[:first, last : len(SIGNAL)]), fs=fs)
    assert ecg.fs == FS
    assert_array_equal(ecg.signal[np.isfinite(ecg.signal)], np.delete(SIGNAL, range(first, last)))
    missing = np.flatnonzero(np.isnan(ecg.signal))
    assert (missing[0], len(missing)) == (first, pytest.approx(last - first, abs=10))


def test_a_stall_that_is_made_up_is_no_gap(saved):
    times = np.arange(len(SIGNAL)) / FS
    times[2000:2400] = times[2400]
    assert_array_equal(saved(stamped(times))[0].signal, SIGNAL)


def test_frequent_true_losses_are_no_bursts(saved):
    kept = np.arange(len(SIGNAL)) % 100 // 10 != 4
    ecg, _ = saved(stamped(np.arange(len(SIGNAL)) / FS, kept))
    assert ecg.fs == FS
    assert_array_equal(ecg.signal, np.where(kept, SIGNAL, np.nan))


def test_a_boards_clock_may_overflow(saved):
    text = "".join(f"{(60_000 + 4 * at) % 2**16},{a}\n" for at, a in enumerate(SIGNAL))
    assert_array_equal(saved(f"millis,ecg\n{text}")[0].signal, SIGNAL)


@pytest.mark.parametrize(
    "text",
    [
        lambda: "Sample rate: 500\n" + rows("{a}"),
        lambda: "time (s),ecg\n" + rows("{ms},{a}"),
        lambda: stamped(np.arange(len(SIGNAL)) / 500),
        lambda: stamped((np.arange(len(SIGNAL)) / 1000) ** 2),
    ],
)
def test_the_users_rate_wins_with_a_note(saved, text):
    ecg, notes = saved(text(), fs=FS)
    assert (ecg.fs, "250 Hz" in notes) == (FS, True)
    assert_array_equal(ecg.signal, SIGNAL)


def test_one_beat_a_row_is_refused_whichever_lead(saved):
    beats = [SIGNAL[at : at + 150] for at in np.random.default_rng(0).integers(0, 4000, 90)]
    with pytest.raises(ArenaError, match=r"one beat .* a row"):
        saved("".join(",".join(map(str, [*beat, 0])) + "\n" for beat in beats), fs=FS, lead="3")


def test_gzipped_text(saved, tmp_path):
    packed = gzip.compress(f"time,II (µV)\n{rows('{t},{u:.3f}')}".encode("utf-16"))
    assert_allclose(saved(packed, "a.b.CSV.GZ")[0].signal, SIGNAL, atol=1e-9)
    assert load_record(tmp_path / "a.b.CSV.GZ", annotator=None).name == "a.b"
    with pytest.raises(ArenaError, match="truncated or damaged gzip"):
        saved(packed[:-100], "a.csv.gz")


def test_past_a_limit_the_file_is_refused(saved, monkeypatch):
    monkeypatch.setattr(source, "PACKING_JUDGED_FROM", 1000)
    with pytest.raises(ArenaError, match="over 200 times its size"):
        saved(gzip.compress(b"0.5\n" * 10**6), fs=FS)
    for module, limit in ((recording, "MOST_SAMPLES"), (source, "MOST_BYTES")):
        monkeypatch.setattr(module, limit, 4000)
        with pytest.raises(ArenaError, match="limit"):
            saved(rows("{a}"), fs=FS)


def test_text_whose_size_shows_it_too_long_is_refused_unread(saved, monkeypatch):
    monkeypatch.setattr(recording, "LONGEST_DAYS", 25 / 86_400)
    text = "".join(f"{at / FS:07.3f},{at % 7}\n" for at in range(60 * FS))
    with pytest.raises(ArenaError, match="the limit is"):
        saved(f"time,ecg\n{text}a bad row that is never reached\n60,1\n")
