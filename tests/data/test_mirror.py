"""Slow, busy and broken servers. Both default addresses are replaced by ones on loopback."""

import socket
import time
from email.utils import formatdate
from itertools import repeat

import pytest
from loopback_mirror import files_in, serving, write_database, write_sums

from arena import ArenaError
from arena.data import mirror
from arena.data.download import NoNetwork
from arena.data.library import Library


@pytest.fixture
def nobody():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{closed.getsockname()[1]}"


@pytest.fixture(autouse=True)
def servers(tmp_path, monkeypatch):
    for name in ("site", "copy"):
        write_database(tmp_path / name / "mitdb/1.0.0")
    with serving(tmp_path / "site") as site, serving(tmp_path / "copy") as copy:
        monkeypatch.setattr(mirror, "DEFAULT_MIRRORS", (site.address, copy.address))
        monkeypatch.delenv("ARENA_MIRROR")
        monkeypatch.setattr(mirror, "RETRY", mirror.RETRY.new(backoff_factor=0))
        yield site, copy


@pytest.fixture
def fetches(tmp_path):
    """Whether a download gives the site's files."""
    served = tmp_path / "site/mitdb/1.0.0"
    return lambda: files_in(Library(tmp_path / "data").open("mitdb").folder) == files_in(served)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(mirror, "SILENCE_S", 1.0)


def test_a_sound_site_is_the_only_one_asked(servers, fetches):
    site, copy = servers
    site.faults = {"100.dat": iter([503, "cut"])}
    assert fetches() and not copy.connections
    assert dict(site.asked)["100.dat"] > 40_000


@pytest.mark.parametrize(
    "fault", [500, 403, 404, 401, (429, "3600"), (503, "600"), (429, "soon"), "garble", 30.0]
)
@pytest.mark.parametrize("file", ["*", "101.dat"])
def test_the_copy_takes_over(servers, fetches, impatient, fault, file, capsys):
    site, copy = servers
    # Garbled sums cannot be told from garbled files, so those come whole.
    site.faults = {file: repeat(fault)} | (
        {"SHA256SUMS.txt": iter([])} if fault == "garble" else {}
    )
    assert fetches()
    assert "101.dat" in dict(copy.asked)
    assert fault in (403, 404) or f"with {copy.address}." in capsys.readouterr().err


def test_the_copy_takes_over_from_a_site_that_is_down(servers, fetches, nobody, monkeypatch):
    monkeypatch.setattr(mirror, "DEFAULT_MIRRORS", (nobody, servers[1].address))
    assert fetches()


def test_the_copy_carries_on_where_the_site_broke_down(servers, fetches):
    site, copy = servers
    site.faults = {"100.dat": iter(["cut", 401])}
    assert fetches()
    assert 0 < dict(copy.asked)["100.dat"] < 100_000


def test_the_copy_is_held_to_the_sites_checksums(servers, fetches):
    site, copy = servers
    site.faults = {"100.dat": repeat(500)}
    (copy.root / "mitdb/1.0.0/100.dat").write_bytes(bytes(100_000))
    write_sums(copy.root / "mitdb/1.0.0")
    with pytest.raises(ArenaError, match=r"status 500; nor from .*100\.dat: its checksum") as error:
        fetches()
    assert not isinstance(error.value, NoNetwork)


def test_no_network_means_that_neither_takes_a_connection(servers, fetches, nobody, monkeypatch):
    servers[0].faults = {"*": repeat(503)}
    for first, offline in [(servers[0].address, False), (nobody, True)]:
        monkeypatch.setattr(mirror, "DEFAULT_MIRRORS", (first, nobody))
        with pytest.raises(ArenaError) as error:
            fetches()
        assert isinstance(error.value, NoNetwork) == offline


def test_with_a_mirror_set_nothing_else_is_used(servers, fetches, nobody, monkeypatch):
    monkeypatch.setenv("ARENA_MIRROR", nobody)
    with pytest.raises(ArenaError, match="cannot be reached"):
        fetches()
    assert not any(server.connections for server in servers)


@pytest.mark.parametrize("status, as_date", [(429, False), (503, False), (429, True)])
def test_retry_after_is_honoured(servers, fetches, status, as_date):
    site, copy = servers
    dated = ((status, formatdate(time.time() + 2, usegmt=True)) for _ in "x")
    site.faults = {"SHA256SUMS.txt": dated if as_date else iter([(status, "1")])}
    assert fetches() and not copy.connections
    assert site.times[1] - site.times[0] >= 1


def test_many_small_files_share_a_few_connections(servers, fetches):
    site, _ = servers
    folder, records = site.root / "mitdb/1.0.0", [f"A{n // 50}/A{n:05}" for n in range(100)]
    for record in records:
        (folder / record).parent.mkdir(exist_ok=True)
        (folder / f"{record}.hea").write_text(f"{record[3:]} 1 300 2\n{record[3:]}.mat 16\n")
        (folder / f"{record}.mat").write_bytes(bytes(4))
        (folder / f"{record}.atr").write_bytes(bytes(2))
    (folder / "RECORDS").write_text("\n".join(["100", "101", *records]))
    (folder / "ANNOTATORS").write_text("none\tasked for, and never there\n")
    write_sums(folder)
    assert fetches()
    assert len(site.asked) > 400 and len(site.connections) <= mirror.CONNECTIONS
