"""A stranger's reader, in every place that reads recordings."""

import csv
import runpy
import shutil
import time

import numpy as np
import pytest
from made_recordings import heartbeats
from workbench import by_name, entry, wait_until

from arena import ArenaError, load_record

READER = """
import json, os
import numpy as np
from arena import RawSignals, hookimpl

class Patch:
    suffixes = (".patch",)
    def read(self, path):
        with open(os.environ["CALLS_LOG"], "a") as log:
            print(json.dumps({"step": "read", "file": path.name}), file=log)
        return READ

@hookimpl
def arena_readers(): return {"patch": Patch}
"""
USUAL = 'RawSignals(np.loadtxt(path), 360, ["MLII"], "uV")'


def reader(bench, read=USUAL):
    return bench.write("patch.py", READER.replace("READ\n", f"{read}\n"))


@pytest.fixture
def patches(bench, cohort):
    (folder := bench.folder / "patches").mkdir()
    (folder / "notes.txt").write_text("Ward 3")
    for name in (f"p{at}" for at in range(6)):
        np.savetxt(folder / f"{name}.PATCH", 1000 * load_record(cohort / name).ecg.signal, "%.3f")
        shutil.copy(cohort / f"{name}.atr", folder)
    reader(bench)
    return folder


def test_a_suite_scores_as_on_wfdb_and_reads_again_only_after_a_change(bench, patches):
    expected = by_name(bench.run(bench.suite(entry())))["nearest"]["confusion"]
    suite = bench.suite(entry(), data={"path": "patches"}, plugins=["patch.py"], name="own")
    first = bench.run(suite)
    assert by_name(first)["nearest"]["confusion"] == expected and len(bench.calls("read")) == 6
    tops = [call["top"] for call in bench.calls("extract")]

    # The reader is gone, and what it gave is enough to score the predictions again.
    (bench.folder / "patch.py").rename(bench.folder / "away")
    done = bench.command("verify", "out", "--offline")
    assert (done.returncode, done.stdout.count("agrees")) == (0, 2), done.stderr

    wait_until(lambda: time.time() > (patches / "p5.PATCH").stat().st_ctime + 2)  # no longer fresh
    reader(bench, f"{USUAL}  # the same samples")
    assert bench.run(suite)["protocol"] == first["protocol"]
    assert (len(bench.calls("read")), bench.calls("extract")) == (6, [])
    bench.run(suite)
    assert not bench.calls("read")
    reader(bench, USUAL.replace("np.load", "2 * np.load"))
    assert bench.run(suite)["protocol"] != first["protocol"]
    assert [call["top"] for call in bench.calls("extract")] == pytest.approx(2 * np.array(tops))


def test_a_cluster_gets_the_records_without_the_reader(bench, patches):
    distributed = pytest.importorskip("distributed")
    suite = bench.suite(entry(), data={"path": "patches"}, plugins=["patch.py"])
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        there = bench.run(suite, scheduler=cluster.scheduler_address, cache=False)
    assert there["entries"][0]["confusion"] == bench.run(bench.suite())["entries"][0]["confusion"]


@pytest.mark.parametrize(
    ("read", "cause"),
    [
        ("1 / 0", r"p0\.PATCH: reader 'patch' failed: ZeroDivisionError.*patch\.py:\d+"),
        ("os._exit(3)", r"p0\.PATCH.*crashed"),
        ("np.ones(500)", "must return arena.RawSignals, not ndarray"),
        ("RawSignals(np.ones((2, 500)), 360)", "not a column for each signal"),
        ('RawSignals(np.ones((500, 2)), 360, ["II"])', "1 names and 2 units for 2 signals"),
        ("RawSignals(np.ones(500))", r"p0\.PATCH: states no sampling rate.*`fs` of `data`"),
    ],
)
def test_a_fault_names_the_file_and_its_cause(bench, patches, read, cause):
    reader(bench, read)
    with pytest.raises(ArenaError, match=cause):
        bench.run(bench.suite(data={"path": "patches"}, plugins=["patch.py"]))


def test_annotate_labels_each_recording_of_each_file(bench):
    (folder := bench.folder / "in").mkdir()
    leads, beats = heartbeats(20)
    np.savetxt(folder / "two.patch", 1000 * leads[:, 0])
    (folder / "bad.patch").write_text("text")
    (folder / "other.xyz").write_text("text")
    halves = "[RawSignals(x, 360, units='uV') for x in np.split(np.loadtxt(path), [2880])]"
    reader(bench, halves)
    detector = {"name": "finder", "detector": "pan-tompkins", "features": ["intervals"]}
    bench.suite(entry(**detector))
    flags = "--suite", "suite.yaml", "--entry", "finder", "--plugin", "patch.py", "--offline"
    done = bench.command("annotate", "in", "--out", "labels", *flags)
    assert done.returncode == 1 and "2 of 3 recordings labelled" in done.stdout, done.stderr
    assert "bad.patch: reader 'patch' failed: ValueError" in done.stderr
    for name, own in (("two-1", beats[:10]), ("two-2", beats[10:] - 2880)):
        with (bench.folder / f"labels/{name}.csv").open() as file:
            assert [int(row["sample"]) for row in csv.DictReader(file)] == pytest.approx(own, abs=3)


def test_the_scaffold_reads_its_example_and_passes_its_test_and_the_check(bench, monkeypatch):
    assert bench.command("plugins", "new", "my-holter", "--kind", "reader").returncode == 0
    package = bench.folder / "my-holter"
    monkeypatch.syspath_prepend(package / "src")
    runpy.run_path(package / "tests/test_my_holter.py")["test_it_reads_the_example"]()
    hooks = bench.write("hooks.py", "from my_holter import arena_readers")
    ecg = load_record(package / "example.holter", plugins=[hooks]).ecg
    assert (ecg.fs, np.flatnonzero(ecg.signal == 1.2).tolist()) == (250, [*range(100, 2500, 200)])
    assert bench.command("plugins", "check", "hooks.py").returncode == 0
    greedy = bench.write("greedy.py", READER.replace(".patch", ".csv"))
    assert "FAILED other files left alone" in bench.command("plugins", "check", greedy).stdout
