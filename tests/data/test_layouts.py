from pathlib import Path

import pytest
from loopback_mirror import files_in, write_database

from arena import ArenaError
from arena.data.corpus import Corpus, Surveyor
from arena.data.library import Library
from arena.data.suite.loading import load_suite

LONG = "mit-bih-arrhythmia-database-1.0.0"


@pytest.mark.parametrize(
    "place",
    [
        *("mitdb", "mitdb/1.0.0", "physionet.org/files/mitdb/1.0.0", "files/mitdb/1.0.0"),
        *(LONG, f"{LONG}/{LONG}", f"mitdb/{LONG}", "mitdb-1.0.0", f"{LONG}/files"),
    ],
)
def test_a_copy_is_found_as_it_was_left(tmp_path, place):
    folder = write_database(tmp_path / place, ["201", "202"])
    (folder.parent / "index.html").write_text("left by wget")
    (tmp_path / "mitdb").mkdir(exist_ok=True)
    before = files_in(tmp_path)
    database = Library(tmp_path, offline=True).open("mitdb")
    assert database.folder == folder
    assert database.records == ["201", "202"]
    assert Library(tmp_path).recording(Path("mitdb/202")) == folder / "202.hea"
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    "name, place",
    [
        ("svdb", "mit-bih-supraventricular-arrhythmia-database-1.0.0"),
        ("cudb", "cu-ventricular-tachyarrhythmia-database-1.0.0"),
        ("ptb-xl", "ptb-xl-a-large-publicly-available-electrocardiography-dataset-1.0.3"),
    ],
)
def test_each_long_name_is_one_databases(tmp_path, name, place):
    write_database(tmp_path / place)
    found = Library(tmp_path).real()
    assert [each for each in found if found[each].folder == tmp_path / place] == [name]


@pytest.mark.parametrize(
    "place", ["mit-bih-arrhythmia-database-p-wave-annotations-1.0.0", LONG.replace("1.0", "2.0")]
)
def test_a_like_name_or_another_version_is_not_taken(tmp_path, place):
    write_database(tmp_path / place)
    with pytest.raises(ArenaError, match="is not there"):
        Library(tmp_path, offline=True).open("mitdb")


def test_records_in_the_plain_folder_come_first(tmp_path):
    for place in ("mitdb", "mitdb/1.0.0", LONG):
        write_database(tmp_path / place)
    assert Library(tmp_path, offline=True).open("mitdb").folder == tmp_path / "mitdb"


def opened(bench, **data):
    suite = load_suite(bench.suite(data=data))
    return Corpus(suite, (0,), Library(bench.folder / "none", offline=True), Surveyor(), True)


@pytest.mark.parametrize(
    ("place", "path"), [("mitdb/1.0.0", "mitdb/1.0.0"), ("mitdb/1.0.0", "mitdb"), (LONG, LONG)]
)
def test_a_path_to_such_a_copy_is_the_catalogs_database(bench, place, path):
    write_database(bench.folder / place, ["201", "202"], lists=["RECORDS"])
    corpus = opened(bench, path=path)
    assert corpus.person("mitdb/202") == "mitdb/201" and not corpus._users_own
    corpus = opened(bench, path=place, name="mine")
    assert corpus.person("mine/202") == corpus.person("mine/201")


def test_what_macos_and_jupyter_leave_is_no_record(tmp_path):
    folder = write_database(tmp_path / "mitdb", ["100", ".ipynb_checkpoints/100"], lists=[])
    (folder / "._100.hea").write_bytes(b"\0\5\x16\7")
    assert Library(tmp_path).open("mitdb").records == ["100"]
