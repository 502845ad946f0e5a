import errno
import json
import os
import signal
import subprocess

import psutil
import pytest
from workbench import by_name, classifier_file, entry, wait_until

from arena import ArenaError
from arena.board.finding import boards_named

WAITS = """open(os.environ['CALLS_LOG'] + '.waiting', 'w').close()
        while not os.path.exists(os.environ['CALLS_LOG'] + '.go'): time.sleep(0.05)
        return ['N'] * len(X)"""


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_worker_and_the_next_carries_on(bench, how):
    bench.write("waits.py", classifier_file("waits", WAITS))
    suite = bench.suite(entry(), entry("waits", classifier="waits"), plugins=["waits.py"])
    run = subprocess.Popen(
        bench.command_line("run", suite, "--out", bench.out, "--jobs", "2", "--offline"),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until((bench.folder / "calls.log.waiting").exists)
        wait_until(lambda: list(bench.out.glob("trial/*/rows/nearest.json")))
        workers = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(how)
        assert "Traceback" not in run.communicate(timeout=60)[1]
    finally:
        run.kill()
    assert workers
    assert run.returncode in (130, -signal.SIGKILL)
    wait_until(lambda: all(map(is_gone, workers)))
    assert [row.name for row in boards_named(bench.out, "trial")[0].load().entries] == ["nearest"]
    bench.write("calls.log.go", "")
    assert [row["status"] for row in bench.run(suite)["entries"]] == ["ok", "ok"]
    assert not bench.calls("fit")


def test_a_full_disk_leaves_what_was_stored(bench, monkeypatch):
    bench.run(bench.suite())
    stored = {path: path.read_bytes() for path in bench.out.rglob("*") if path.is_file()}

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ArenaError, match="No space left"):
        bench.run(bench.suite(entry(balance=5)))
    assert {path: path.read_bytes() for path in bench.out.rglob("*") if path.is_file()} == stored


def test_two_runs_at_once_on_a_new_store_both_succeed(bench):
    from mlflow import MlflowClient

    suite = bench.suite(entry("a"), entry("b", balance=9))
    command = bench.command_line("run", suite, "--out", bench.out, "--jobs", "1", "--offline")
    runs = [subprocess.Popen([*command, "--only", name]) for name in "ab"]
    assert [run.wait(timeout=300) for run in runs] == [0, 0]
    assert set(by_name(json.loads((bench.out / "trial/results.json").read_text()))) == {"a", "b"}
    assert "2 entries" in (bench.out / "trial/report.html").read_text()
    client = MlflowClient(f"sqlite:///{bench.out}/mlflow.db")
    logged = client.search_runs([each.experiment_id for each in client.search_experiments()])
    assert sorted((run.info.run_name, run.info.status) for run in logged) == [
        ("a", "FINISHED"),
        ("b", "FINISHED"),
    ]


def test_another_protocol_gets_its_own_board_and_the_first_is_kept(bench):
    def on_the_board():
        return set(by_name(json.loads((bench.out / "trial/results.json").read_text())))

    bench.run(bench.suite(entry("first")))
    bench.run(bench.suite(entry("second"), classes="ec57", start=5))
    assert on_the_board() == {"second"}
    bench.run(bench.suite(entry("third")))
    assert on_the_board() == {"first", "third"}
