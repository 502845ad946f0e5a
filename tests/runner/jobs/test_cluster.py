import os
import socket
import subprocess
import sys
from collections import Counter
from unittest.mock import Mock

import pytest
from resting_ecgs import network, ward_suite, write_ward
from workbench import by_name, classifier_file, entry

from arena import ArenaError, load_record
from arena.runner.jobs import cluster, depot

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")

# The first time it runs on the cluster, it kills the Dask worker that it runs on.
KILLS_ITS_WORKER = """import contextlib, psutil
        with contextlib.suppress(FileNotFoundError):  # of two folds at once, only one removes it
            os.remove(mark := os.environ.get('KILL_MARK', ''))
            next(p for p in psutil.Process().parents() if 'dask' in p.cmdline()).kill()
            time.sleep(60)
        assert ('arena-depot-' in helper.__file__) == bool(mark), 'not the copy that was sent'
        return [helper.WORD] * len(X)"""

CRASHES_ON_ONE_RECORD = """
import os
from quick import Intervals, hookimpl
class Crashes(Intervals):
    def extract(self, ecg, beats):
        return os._exit(1) if len(beats) == {beats} else super().extract(ecg, beats)
@hookimpl
def arena_features(): return {{"crashes": Crashes}}
"""

LARGE_MODEL = """
from sklearn.neighbors import NearestCentroid
class Large(NearestCentroid):
    def fit(self, X, y):
        self.ballast_ = bytes(2**24)
        return super().fit(X, y)
"""


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def scheduler(tmp_path):
    address, dask = free_address(), [sys.executable, "-m", "dask"]
    quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [[*dask, "scheduler", "--host", address, *quiet]]
    commands += [
        [*dask, "worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", *quiet]
    ] * 2
    (elsewhere := tmp_path / "elsewhere").mkdir()
    environment = os.environ | {"KILL_MARK": str(tmp_path / "mark"), "TMPDIR": str(elsewhere)}
    processes = [subprocess.Popen(command, cwd=elsewhere, env=environment) for command in commands]
    try:
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_probabilities_of_several_labels(bench, scheduler):
    write_ward(bench)
    suite = ward_suite(bench, network(epochs=2))
    there, here = (bench.run(suite, scheduler=each, cache=False) for each in (scheduler[0], None))
    assert bench.predictions(there["entries"][0]) == bench.predictions(here["entries"][0])


def test_a_cluster_gives_the_local_numbers_even_if_a_worker_is_killed(
    bench, scheduler, monkeypatch
):
    monkeypatch.setattr("arena.runner.jobs.dispatch.GROUPS_PER_WORKER", 0.25)  # a step is one group
    address, workers = scheduler
    bench.write("helper.py", "WORD = 'V'")
    bench.write("killer.py", classifier_file("killer", KILLS_ITS_WORKER, "import helper"))
    bench.write(
        "crashes.py", CRASHES_ON_ONE_RECORD.format(beats=len(load_record(bench.data / "p3").beats))
    )
    suite = bench.suite(
        entry(classifier={"nearest": {"jitter": 0.05}}),
        entry("killer", classifier="killer"),
        entry("crashes", features="crashes"),
        entry("lda", features="fft", classifier="lda"),
        plugins=["killer.py", "crashes.py"],
        split={"patient-folds": {"folds": 3}},
    )
    local = by_name(bench.run(suite, cache=False, jobs=2))
    bench.write("mark", "")
    remote = by_name(bench.run(suite, scheduler=address, jobs=None))
    assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert [name for name in remote if remote[name]["status"] == "failed"] == ["crashes"]
    assert "on cohort/p3: crashed" in remote["crashes"]["error"]
    for name, result in local.items():
        assert remote[name]["fingerprint"] == result["fingerprint"]
        assert remote[name]["records"] == result["records"]
    made = set(bench.folder.glob("cache/jobs/predict/*"))
    bench.run(suite)  # what the cluster made serves here too
    assert set(bench.folder.glob("cache/jobs/predict/*")) == made


def test_signals_and_fits_travel_once_to_a_worker_and_go_with_the_run(
    bench, scheduler, monkeypatch, tmp_path
):
    sent, run = Counter(), distributed.Client.run

    def counting(client, function, *arguments, **options):
        if function is depot.receive:
            sent.update((name, *options["workers"]) for name in arguments[1])
        return run(client, function, *arguments, **options)

    monkeypatch.setattr(distributed.Client, "run", counting)
    entries = entry(), entry("lda", features="fft", classifier="lda")
    suite = bench.suite(*entries, split={"patient-folds": {"folds": 3}})
    bench.run(suite, scheduler=scheduler[0], jobs=None)
    assert any(name.endswith("p0.dat") for name, _ in sent) and max(sent.values()) == 1
    assert not list(tmp_path.glob("elsewhere/arena-depot-*"))


def test_a_large_quick_fit_stays_on_its_worker_and_is_made_again_if_lost(
    bench, scheduler, monkeypatch, tmp_path
):
    bench.write("large.py", LARGE_MODEL)
    suite, lost = bench.suite(entry(classifier="large:Large")), []
    local = bench.run(suite, cache=False)["entries"][0]
    delivered = cluster.Cluster._delivered

    def losing_it_once(self, parcel, contents):
        for name, read in contents.items():
            if not lost and len(content := read()) > depot.STAYS_OVER_BYTES:
                (path,) = tmp_path.glob(f"elsewhere/arena-depot-*/{name}")
                lost.append(path.read_bytes() == content)
                path.unlink()
        return delivered(self, parcel, contents)

    monkeypatch.setattr(cluster.Cluster, "_delivered", losing_it_once)
    remote = bench.run(suite, scheduler=scheduler[0])["entries"][0]
    assert (remote["records"], lost) == (local["records"], [True])
    assert not list(bench.folder.glob("cache/jobs/fit/*"))


def test_a_full_depot_drops_the_results_that_were_needed_longest_ago(monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: Mock(free=2 * 35))
    full, names = depot.Depot(), ["files/a", "results/b", "results/c", "results/d"]
    for name in names:
        full.add(name, bytes(10))
    assert full.lacking(["results/b", "results/e"]) == ["results/e"]
    full.make_room(1)
    assert full.lacking(names) == ["results/c"]
    full.close()


def test_a_worker_with_other_libraries_is_refused():
    assert depot.refusal(depot.setup()) is None
    assert "and this machine 0.1" in str(depot.refusal({"numpy": "0.1"}))


def test_a_worker_that_cannot_take_its_files_ends_the_run(bench, scheduler, monkeypatch):
    monkeypatch.setattr(cluster.Cluster, "_send", Mock(side_effect=OSError("No space left")))
    monkeypatch.setattr(cluster, "MOST_DELIVERIES", 2)
    with pytest.raises(ArenaError, match=r"could not be sent .* No space left"):
        bench.run(bench.suite(), scheduler=scheduler[0])


def test_a_scheduler_that_is_not_there_is_bad_input(bench, monkeypatch):
    monkeypatch.setattr("arena.runner.jobs.cluster.CONNECT_TIMEOUT_S", 0.3)
    with pytest.raises(ArenaError, match="no Dask scheduler answers"):
        bench.run(bench.suite(), scheduler=free_address())
