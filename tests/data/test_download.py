import itertools
import socket
import subprocess
import sys
import time

import pytest
from loopback_mirror import files_in, serving, write_database, write_sums

from arena import ArenaError
from arena.board.rescoring import corpus_of
from arena.data import mirror as transfers
from arena.data.download import NoNetwork
from arena.data.library import Library
from arena.data.suite.loading import load_suite


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    with serving(tmp_path / "served") as server:
        monkeypatch.setenv("ARENA_MIRROR", server.address)
        monkeypatch.setattr(transfers, "RETRY", transfers.RETRY.new(backoff_factor=0))
        yield server


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data"


def fetched(data, name="mitdb"):
    return files_in(Library(data).open(name).folder)


def start_fetch(data):
    command = [sys.executable, "-m", "arena", "data", "fetch", "mitdb", "--data", data]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True)


def wait_for_half_a_file(data):
    for _ in range(1200):
        if any(part.stat().st_size > 40_000 for part in data.glob(".*/parts/*")):
            return
        time.sleep(0.05)
    pytest.fail("the download did not begin")


@pytest.mark.parametrize("layout", ["mitdb/1.0.0", "mitdb"])
@pytest.mark.parametrize("lists", [("RECORDS", "sums"), ("RECORDS",), ("sums",), ()])
def test_every_layout_gives_the_served_files_and_nothing_else(mirror, data, layout, lists):
    served = write_database(mirror.root / layout, lists=lists)
    assert fetched(data) == files_in(served)
    assert [path.name for path in data.iterdir()] == ["mitdb"]


def test_an_empty_folder_is_filled_also_through_a_link(mirror, data, tmp_path):
    served = write_database(mirror.root / "mitdb")
    (tmp_path / "disk").mkdir()
    data.mkdir()
    (data / "mitdb").symlink_to(tmp_path / "disk")
    assert fetched(data) == files_in(served) == files_in(tmp_path / "disk")


def test_a_folder_that_was_only_looked_at_counts_as_empty(mirror, data):
    served = write_database(mirror.root / "mitdb")
    (data / "mitdb").mkdir(parents=True)
    for name in (".DS_Store", "._.DS_Store", "desktop.ini"):
        (data / "mitdb" / name).write_bytes(b"\0")
    assert fetched(data) == files_in(served)


def test_ptb_xl_follows_its_table_and_leaves_the_rest(mirror, data):
    records = ["records100/00000/00001_lr", "records500/00000/00001_hr"]
    served = write_database(mirror.root / "ptb-xl/1.0.3", records, annotator=None)
    (served / "ptbxl_database.csv").write_text(f"filename_lr,filename_hr\n{','.join(records)}\n")
    for name in ("scp_statements.csv", "LICENSE.txt", "example_physionet.py"):
        (served / name).write_text("text")
    write_sums(served)
    assert set(fetched(data, "ptb-xl")) == {
        *(f"{records[0]}.hea", f"{records[0]}.dat", "SHA256SUMS.txt"),
        *("ptbxl_database.csv", "scp_statements.csv", "LICENSE.txt"),
    }


def test_ptb_xl_at_500_hz_resumes_and_leaves_the_smaller_copy_alone(mirror, data):
    records = [f"records{r}00/00000/0000{n}_{e}r" for n in (1, 2) for r, e in ("1l", "5h")]
    served = write_database(mirror.root / "ptb-xl/1.0.3", records, annotator=None)
    rows = ["filename_lr,filename_hr", ",".join(records[:2]), ",".join(records[2:])]
    (served / "ptbxl_database.csv").write_text("\n".join(rows))
    (served / "scp_statements.csv").write_text("text")
    write_sums(served)
    smaller, last = fetched(data, "ptb-xl"), served / f"{records[3]}.dat"
    last.rename(served / "away")
    with pytest.raises(ArenaError, match="fetch ptb-xl --fs 500` to try again"):
        Library(data).open("ptb-xl", 500)
    (served / "away").rename(last)
    mirror.asked.clear()
    assert Library(data).open("ptb-xl", 500).records == records[1::2]
    assert not [name for name, _ in mirror.asked if name.endswith(".hea")]
    assert files_in(data / "ptb-xl") == smaller


def test_ecg_arrhythmia_follows_its_lists_of_lists(mirror, data):
    names = {"WFDBRecords/01/010/": ["JS00001"], "WFDBRecords/01/019/": ["JS01051", "JS01052"]}
    records = [folder + name for folder, own in names.items() for name in own]
    served = write_database(mirror.root / "ecg-arrhythmia/1.0.0", records, annotator=None)
    for folder, own in {"": names, **names}.items():
        (served / folder / "RECORDS").write_text("\n".join(own))
    write_sums(served)
    assert {*fetched(data, "ecg-arrhythmia")} == {f for f in files_in(served) if "JS01052" not in f}
    assert Library(data).open("ecg-arrhythmia").records == records[:2]


def test_files_without_a_sum_and_other_annotators_come_too(mirror, data):
    served = write_database(mirror.root / "qtdb", ["sel100", "sel102"], "q1c")
    sums = (served / "SHA256SUMS.txt").read_text().splitlines(keepends=True)
    (served / "SHA256SUMS.txt").write_text("".join(s for s in sums if "sel102.hea" not in s))
    (served / "ANNOTATORS").write_text("q1c\tfirst reader\nq2c\tsecond reader\n")
    (served / "sel100.q2c").write_bytes(b"\0\0")
    assert fetched(data, "qtdb") == files_in(served)


def test_ludb_comes_with_the_marks_of_every_lead(mirror, data):
    served = write_database(mirror.root / "ludb", ["data/1", "data/2"], "ii")
    (served / "data/2.v6").write_bytes(b"\0\0")
    assert fetched(data, "ludb") == files_in(served)


def test_the_breathing_records_of_apnea_ecg_are_left(mirror, data):
    served = write_database(mirror.root / "apnea-ecg", ["a01", "a01r"], "qrs")
    (served / "additional-information.txt").write_text("text")
    (served / "a01.apn").write_bytes(b"\0\0")
    assert set(files_in(served)) - set(fetched(data, "apnea-ecg")) == {
        "a01r.hea",
        "a01r.dat",
        "a01r.qrs",
    }


def test_beat_times_need_no_signals(mirror, data):
    served = write_database(mirror.root / "afdb", ["04015"], "qrs")
    (served / "04015.atr").write_bytes(b"\0\0")
    (served / "04015.dat").unlink()
    assert fetched(data, "afdb") == files_in(served)


def test_a_suite_fetches_and_reads_signals_only_if_it_asks_for_them(mirror, data, bench):
    served = write_database(mirror.root / "afdb", ["04015"], "qrs")
    (served / "04015.atr").write_bytes(b"\0\0")

    def read(task="segments", **options):
        suite = load_suite(bench.suite(task=task, split=None, data={"name": "afdb", **options}))
        (record,) = corpus_of(suite, Library(data)).records(["afdb/04015"]).values()
        return record.stored

    light = read()
    assert not light.header.lead_names and "04015.dat" not in dict(mirror.asked)
    before = files_in(data / "afdb")
    assert len(read(signals=True).read().signal) == 50_000
    assert files_in(data / "afdb") == before
    mirror.asked.clear()
    assert read("detection").header.lead_names and read() == light and not mirror.asked


@pytest.mark.parametrize("lists", [("RECORDS", "sums"), ("RECORDS",)])
@pytest.mark.parametrize("file", ["101.hea", "101.dat", "101.atr"])
def test_half_a_database_is_never_put_in_place(mirror, data, file, lists):
    (write_database(mirror.root / "mitdb", lists=lists) / file).unlink()
    with pytest.raises(ArenaError, match=f"does not have mitdb/{file}"):
        fetched(data)
    assert not (data / "mitdb").exists()


@pytest.mark.parametrize("file", ["101.dat", "101.atr"])
def test_a_short_file_is_noticed_without_sums_and_fetched_anew(mirror, data, file):
    served = write_database(mirror.root / "mitdb", lists=["RECORDS"])
    whole = (served / file).read_bytes()
    (served / file).write_bytes(whole[:-2])
    with pytest.raises(ArenaError, match=f"{file}: is (truncated|cut short)"):
        fetched(data)
    (served / file).write_bytes(whole)
    assert fetched(data) == files_in(served)


@pytest.mark.parametrize("ranges", [True, False])
@pytest.mark.parametrize("lists", [("RECORDS", "sums"), ("RECORDS",)])
def test_passing_faults_are_retried(mirror, data, ranges, lists):
    served = write_database(mirror.root / "mitdb", lists=lists)
    mirror.ranges = ranges
    mirror.faults = {"100.dat": iter([503, "cut", "cut"]), "RECORDS": iter([429, 500])}
    assert fetched(data) == files_in(served)


def test_a_wrong_checksum_is_retried_then_refused(mirror, data):
    served = write_database(mirror.root / "mitdb")
    mirror.faults = {"100.dat": itertools.repeat("garble")}
    with pytest.raises(ArenaError, match=r"100\.dat: its checksum"):
        fetched(data)
    assert (served / "100.dat").read_bytes()[::-1] not in files_in(data).values()
    mirror.faults = {"100.dat": iter(["garble"])}
    assert fetched(data) == files_in(served)


def test_a_killed_download_carries_on_where_it_stopped(mirror, data):
    served = write_database(mirror.root / "mitdb", ["100"])
    mirror.faults = {"100.dat": iter(["stall"])}
    with start_fetch(data) as process:
        try:
            wait_for_half_a_file(data)
        finally:
            process.kill()
    assert not (data / "mitdb").exists()
    mirror.asked.clear()
    assert fetched(data) == files_in(served)
    assert dict(mirror.asked)["100.dat"] > 40_000
    assert "100.hea" not in dict(mirror.asked)


def test_a_second_process_waits_for_the_first(mirror, data):
    served = write_database(mirror.root / "mitdb", ["100"])
    mirror.faults = {"100.dat": iter(["stall"])}
    with start_fetch(data) as first:
        wait_for_half_a_file(data)
        with start_fetch(data) as second:
            said = second.stderr.readline()
            mirror.released.set()
            assert (first.wait(), second.wait()) == (0, 0)
    assert "Waiting" in said
    assert files_in(data / "mitdb") == files_in(served)
    assert mirror.asked.count(("100.hea", 0)) == 1


@pytest.mark.parametrize(
    "name", ["../outside", "/outside", "a/../../outside", "..\\outside", "C:x"]
)
@pytest.mark.parametrize("where", ["RECORDS", "100.hea"])
def test_names_from_the_server_stay_inside_the_folder(mirror, data, name, where):
    served = write_database(mirror.root / "mitdb", lists=["RECORDS"])
    (served / where).write_text(name if where == "RECORDS" else f"100 1 360\n{name} 16\n")
    with pytest.raises(ArenaError, match="not inside its folder"):
        fetched(data)
    assert not any("outside" in asked for asked, _ in mirror.asked)


def test_a_web_page_is_not_taken_for_a_file(mirror, data):
    served = write_database(mirror.root / "mitdb", lists=["RECORDS"])
    (served / "100.hea").write_text("<!DOCTYPE html><p>Please log in")
    with pytest.raises(ArenaError, match=r"does not have mitdb/100\.hea"):
        fetched(data)


@pytest.mark.parametrize("listening", [False, True])
def test_a_mirror_that_does_not_answer_says_how_to_get_the_data(data, monkeypatch, listening):
    monkeypatch.setattr(transfers, "SILENCE_S", 0.1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        monkeypatch.setenv("ARENA_MIRROR", f"http://me:secret@127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(ArenaError, match="timed out" if listening else "be reached") as refusal:
            fetched(data)
    assert all(hint in str(refusal.value) for hint in ("ARENA_MIRROR", "--data", "content/mitdb"))
    assert isinstance(refusal.value, NoNetwork) != listening
    assert "secret" not in str(refusal.value)
    assert not (data / "mitdb").exists()


def test_an_unwritable_data_folder_is_refused_before_any_request(mirror, data):
    data.write_text("a file, where the folder should be")
    with pytest.raises(ArenaError, match=r"cannot write to this folder.*--data"):
        fetched(data)
    assert not mirror.asked
