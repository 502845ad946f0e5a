"""What macOS and Windows do differently, simulated."""

import nturl2path
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from workbench import entry

from arena.board.store import all_boards
from arena.report.tracking.stores import Store
from arena.runner.jobs import code, forks
from arena.runner.jobs.process import WorkerProcess

APPLE_DOUBLE = b"\0\5\x16\7\0\2\0\0Mac OS X"


def test_a_job_may_print_what_the_code_page_lacks(monkeypatch, capfd):
    monkeypatch.setattr(forks, "CAN_FORK", False)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    worker = WorkerProcess()
    try:
        worker.run(print, ("N → V",), 60)
    finally:
        worker.close()
    assert "N \\u2192 V" in capfd.readouterr().err


def test_a_checkout_has_one_source_whatever_its_line_ends_and_litter(tmp_path, monkeypatch):
    monkeypatch.setattr(code, "PACKAGE", tmp_path)
    monkeypatch.setattr(code, "BUILT_INS", tmp_path)
    (tmp_path / "a.py").write_bytes(b"x = 1\ny = 2\n")
    on_linux = code.own_code()
    (tmp_path / "a.py").write_bytes(b"x = 1\r\ny = 2\r\n")
    (tmp_path / "._a.py").write_bytes(APPLE_DOUBLE)
    assert code.own_code() == on_linux
    (tmp_path / "a.py").write_bytes(b"x = 1\r\ny = 3\r\n")
    assert code.own_code() != on_linux


def test_a_rebuilt_extension_of_windows_is_other_code(tmp_path):
    (plugin := tmp_path / "mine.py").write_text("import fast_filter")
    keys = set()
    for build in (b"one", b"two"):
        (tmp_path / "fast_filter.cp312-win_amd64.pyd").write_bytes(build)
        code.forget_code()
        keys.add(code.code_of("mine", plugin).key)
    assert len(keys) == 2


def test_a_board_opens_on_a_drive_that_macos_has_littered(bench):
    bench.run(bench.suite(entry()))
    for path in list(bench.out.rglob("*")):
        path.with_name(f"._{path.name}").write_bytes(APPLE_DOUBLE)
    (board,) = all_boards(bench.out)
    assert [each.name for each in board.load(official=False).entries] == ["nearest"]
    assert bench.run(bench.suite(entry()))["entries"][0]["status"] == "ok"


def test_a_store_on_a_network_drive_takes_runs_and_places_their_files(tmp_path, monkeypatch):
    """Windows puts the server in the place of the host. Here the first folder stands for it."""
    with monkeypatch.context() as patch:
        patch.setattr(Path, "as_uri", lambda path: f"file:/{path}")
        store = Store.at(None, tmp_path)
    monkeypatch.setattr("urllib.request.url2pathname", unquote)  # only Windows takes a server there
    with store.opened() as client:
        experiment = client.create_experiment("trial", store.artifacts)
        assert client.get_experiment(experiment).artifact_location == store.artifacts
        run = client.create_run(experiment).info
    from mlflow.utils import file_utils

    monkeypatch.setattr(Path, "as_uri", lambda path: f"file:/{path}")
    assert store.still_has([run.run_id])
    monkeypatch.setattr(file_utils, "is_windows", lambda: True)
    monkeypatch.setattr("urllib.request.url2pathname", nturl2path.url2pathname)
    folder = PureWindowsPath(file_utils.local_file_uri_to_path(run.artifact_uri))
    assert folder == PureWindowsPath(f"/{tmp_path}/mlflow-artifacts/{run.run_id}/artifacts")
