import sys

import pytest
from loopback_mirror import files_in, serving, write_database

from arena.cli import main


@pytest.fixture
def arena_data(tmp_path, monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["arena", "data", *words, "--data", f"{tmp_path}/data"])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run


def test_fetch_downloads_once_and_is_quiet_after(arena_data, tmp_path, monkeypatch):
    served = write_database(tmp_path / "served/mitdb")
    with serving(tmp_path / "served") as mirror:
        monkeypatch.setenv("ARENA_MIRROR", mirror.address)
        assert arena_data("fetch", "mitdb")[0] == 0
        assert files_in(tmp_path / "data/mitdb") == files_in(served)
        mirror.asked.clear()
        assert arena_data("fetch", "mitdb") == (0, "")
        assert not mirror.asked
        code, said = arena_data("fetch", "svdb")
    assert code == 2
    assert "lists no records" in said


@pytest.mark.parametrize("command", ["fetch", "verify"])
def test_a_misspelt_name_gets_the_nearest(arena_data, command):
    assert arena_data(command, "mitbd") == (
        2,
        "error: unknown database 'mitbd'. Did you mean 'mitdb'?\n",
    )


def test_list_counts_the_records_that_are_there(arena_data, tmp_path):
    write_database(tmp_path / "data/mitdb")
    rows = [line.split()[:3] for line in arena_data("list")[1].splitlines()]
    assert ["mitdb", "1.0.0", "2"] in rows
    assert ["svdb", "1.0.0", "-"] in rows


@pytest.mark.parametrize("lists", [("RECORDS", "sums"), ("RECORDS",)])
def test_verify_names_every_damaged_or_missing_file(arena_data, tmp_path, lists):
    folder = write_database(tmp_path / "data/mitdb", ["100", "101", "102"], lists=lists)
    assert arena_data("verify")[0] == 0
    (folder / "100.dat").write_bytes(b"short")
    (folder / "101.atr").unlink()
    (folder / "102.atr").write_bytes(b"\x64\x04")
    before = files_in(folder)
    code, said = arena_data("verify", "mitdb")
    assert code == 2
    assert [name for name in ("100.dat", "101.dat", "101.atr", "102.atr") if name in said] == [
        "100.dat",
        "101.atr",
        "102.atr",
    ]
    assert files_in(folder) == before


def test_verify_does_not_pass_what_is_not_there(arena_data):
    assert arena_data("verify")[0] == arena_data("verify", "mitdb")[0] == 2
