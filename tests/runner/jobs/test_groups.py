"""Records go to workers in groups, and nothing but the time may show it."""

import os
import random
import shutil
import subprocess
import time
import tracemalloc

import numpy as np
import pytest
import wfdb
from workbench import by_name, entry, wait_until

from arena.formats.files.sums import COARSEST_CLOCK_NS
from arena.runner.jobs import dispatch

RECORDS, FS = 40, 100

# A record is known by its height, which is its number.
PLUGINS = """
import os, random, shutil, time
import numpy as np
from arena import hookimpl
from quick import log

class Moody:
    def __init__(self, trouble="", at=None):
        self.trouble, self.at, self.seen = trouble, at, []
    def extract(self, ecg, beats):
        self.seen.append(number := round(ecg.signal.max()))
        if number == self.at or self.at == "all":
            exec(self.trouble)
        log(step="extract", number=number, row=[len(self.seen), random.random(), np.random.rand()])
        return np.c_[beats, np.full(len(beats), number)]

@hookimpl
def arena_features(): return {"moody": Moody}
"""


def write_record(folder, number, height=None):
    signal = np.linspace(0, height or number, 5 * FS)[:, None]
    name, how = f"r{number:02}", {"write_dir": str(folder)}
    wfdb.wrsamp(name, FS, ["mV"], ["II"], signal, fmt=["16"], adc_gain=[100], baseline=[0], **how)
    wfdb.wrann(name, "atr", np.arange(1, 5) * FS, ["N", "V", "N", "V"], **how)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data") / "many"
    folder.mkdir()
    for number in range(1, RECORDS + 1):
        write_record(folder, number)
    return folder


@pytest.fixture
def suite(bench, many):
    bench.data = shutil.copytree(many, bench.folder / "many")
    bench.write("moody.py", PLUGINS)

    def written(*entries, **options):
        options = {"split": {"patient-folds": {"folds": 2}}} | options
        return bench.suite(*entries or [moody()], plugins=["moody.py"], **options)

    return written


def moody(name="moody", **parameters):
    return entry(name, features=[{"moody": parameters}])


def extracted(bench):
    return sorted(call["number"] for call in bench.calls("extract"))


def test_each_record_meets_a_new_plugin_and_new_generators_in_any_group(bench, suite, monkeypatch):
    expected = [1, random.Random(7).random(), np.random.RandomState(7).rand()]
    answers = []
    for largest, jobs in [(1, 1), (RECORDS, 1), (3, 2)]:
        monkeypatch.setattr(dispatch, "GROUPS_PER_WORKER", 1)
        monkeypatch.setattr(dispatch, "LARGEST_GROUP", largest)
        (result,) = bench.run(suite(seed=7), jobs=jobs, cache=False)["entries"]
        rows = [call["row"] for call in bench.calls("extract")]
        assert rows[-RECORDS:] == [expected] * RECORDS  # the first pass only shows that it draws
        answers.append((result["fingerprint"], bench.predictions(result)))
    assert answers[0] == answers[1] == answers[2]


def test_a_fault_in_mid_group_names_its_record_and_spares_the_rest(bench, suite):
    faults = {"raises": "1 / 0", "crashes": "os._exit(1)", "hangs": "time.sleep(600)"}
    entries = [moody(name, trouble=trouble, at=18) for name, trouble in faults.items()]
    results = by_name(bench.run(suite(*entries, moody()), time_limit=3))
    assert results.pop("moody")["status"] == "ok"
    for name, cause in zip(faults, ("ZeroDivision", "crashed", "time limit of 3 s"), strict=True):
        assert "on many/r18: " in results[name]["error"] and cause in results[name]["error"]


def test_a_fault_on_a_record_of_one_condition_leaves_the_other(bench, suite, monkeypatch):
    monkeypatch.setattr(dispatch, "GROUPS_PER_WORKER", 1)
    conditions = {
        name: {"split": {"train": ["r01", "r02"], "test": tested}}
        for name, tested in {"with": ["r03", "r04", "r05"], "without": ["r03", "r05"]}.items()
    }
    results = bench.run(suite(moody(trouble="1 / 0", at=4), conditions=conditions))
    statuses = {each["condition"]: each["status"] for each in results["entries"]}
    assert statuses == {"with": "failed", "without": "ok"}


def test_a_run_killed_in_mid_group_resumes_at_that_record(bench, suite):
    waits = (
        "time.sleep(0.3 * (number == 17))\n"
        "while number == 18 and not os.path.exists(os.environ['CALLS_LOG'] + '.go'):\n"
        "    open(os.environ['CALLS_LOG'] + '.waiting', 'w').close(); time.sleep(0.05)"
    )
    names = [f"r{number:02}" for number in range(1, RECORDS + 1)]
    path = suite(moody(trouble=waits, at="all"), split={"train": names[:20], "test": names[20:]})
    command = bench.command_line("run", path, "--out", bench.out, "--jobs", "1", "--offline")
    with subprocess.Popen(command) as run:
        try:
            wait_until((bench.folder / "calls.log.waiting").exists)
            done = extracted(bench)
            wait_until(lambda: bench.cached("extract") == len(done))
        finally:
            run.kill()
    bench.write("calls.log.go", "")
    assert bench.run(path)["entries"][0]["status"] == "ok"
    # The killed run's worker may still finish record 18.
    assert 17 in done and sorted([*done, *set(extracted(bench))]) == list(range(1, RECORDS + 1))


def test_only_a_new_or_edited_record_is_read(bench, suite):
    bench.run(suite())
    write_record(bench.data, 0, height=99)  # the first by name, so that every group shifts
    bench.run(suite())
    assert extracted(bench) == [99]
    bench.run(suite(records=["r07", "r21", "r22", "r39"]))
    assert extracted(bench) == []


def test_an_edit_that_keeps_size_and_date_is_noticed_without_hashing_all_again(bench, suite):
    time.sleep(COARSEST_CLOCK_NS / 1e9)  # a fresh file is hashed every time
    protocol = bench.run(suite())["protocol"]
    surveys = list((bench.folder / "cache/jobs/survey").iterdir())
    assert bench.run(suite())["protocol"] == protocol
    assert list((bench.folder / "cache/jobs/survey").iterdir()) == surveys
    before = (path := bench.data / "r05.dat").stat()
    with path.open("r+b") as file:
        file.write((7700).to_bytes(2, "little"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert bench.run(suite())["protocol"] != protocol
    assert extracted(bench) == [77]


def test_a_record_edited_during_the_run_is_not_cached_under_its_old_content(bench, many, suite):
    edit = f"os.path.exists(s := '{bench.folder}/new') and os.replace(s, '{bench.data}/r03.dat')"
    shutil.copy(many / "r30.dat", bench.folder / "new")
    path = suite(moody(trouble=edit, at=1), split={"train": ["r01", "r03"], "test": ["r04"]})
    bench.run(path)
    assert 30 in extracted(bench)
    shutil.copy(many / "r03.dat", bench.data)
    bench.run(path)
    assert 3 in extracted(bench)


def test_a_cache_cleared_during_the_run_only_costs_time(bench):
    clears = """
        import os, shutil
        from quick import Nearest, hookimpl
        class Clears(Nearest):
            def fit(self, X, y):
                self.X, self.y = X, y
                if not os.path.exists(mark := os.environ["CALLS_LOG"] + ".cleared"):
                    open(mark, "w").close()
                    shutil.rmtree(os.environ["ARENA_CACHE"])
        @hookimpl
        def arena_classifiers(): return {"clears": Clears}
    """
    bench.write("clears.py", clears)
    suite = bench.suite(entry(features="window", classifier="clears"), plugins=["clears.py"])
    cleared = bench.run(suite)["entries"][0]
    assert bench.cached("extract")  # which were made anew
    undisturbed = bench.run(bench.suite(entry(features="window")))["entries"][0]
    assert cleared["records"] == undisturbed["records"]


def test_a_large_result_reaches_the_cache_without_passing_through_the_main_process(bench):
    heavy = """
        import os
        from quick import Nearest, hookimpl
        class Heavy(Nearest):
            def fit(self, X, y):
                self.X, self.y, self.ballast = X, y, os.urandom(60_000_000)
        @hookimpl
        def arena_classifiers(): return {"heavy": Heavy}
    """
    bench.write("heavy.py", heavy)
    (light,) = bench.run(bench.suite(entry()))["entries"]
    suite = bench.suite(entry(classifier="heavy"), plugins=["heavy.py"])
    tracemalloc.start()
    try:
        (result,) = bench.run(suite)["entries"]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result["records"] == light["records"] and peak < 30_000_000
    sizes = [path.stat().st_size for path in (bench.folder / "cache").rglob("*")]
    assert 60_000_000 < sum(sizes) < 70_000_000
