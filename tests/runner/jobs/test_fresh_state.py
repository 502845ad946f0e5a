"""Nothing passes from one fit to another, nor from one record to the next."""

import sys

import pytest
from workbench import by_name, entry

FOLDS = {"patient-folds": {"folds": 3}}

# Nearest neighbours recall any row that they were shown, so a leak gives a perfect score.
KEEPERS = """
import functools, os, pickle, subprocess, sys
import numpy as np
import helper

HERE = os.path.dirname(__file__)
MODEL, SEEN, CALLS = {}, [], []

def nearest(model, X):
    return model["y"][((X[:, None] - model["X"]) ** 2).sum(axis=2).argmin(axis=1)]

class Own:
    def fit(self, X, y): self.place().update(X=X, y=y)
    def predict(self, X): return nearest(self.place(), X)
    def place(self): return vars(self).setdefault("model", {})

class Counts(Own):
    def fit(self, X, y): CALLS.append(1); super().fit(X, y)

class Accumulates(Own):
    def fit(self, X, y):
        for seen in (SEEN, vars(sys).setdefault("seen", [])):
            seen.append((X, y))
        super().fit(*map(np.concatenate, zip(*SEEN, *sys.seen)))

class Module(Own):
    def place(self): return MODEL

class Helper(Own):
    def place(self): return helper.MODEL

class Attribute(Own):
    model = {}
    def place(self): return self.model

class Default(Own):
    def place(self, model={}): return model

class Memo(Own):
    place = staticmethod(functools.cache(lambda: {}))

class Silent(Module):
    def predict(self, X): return super().predict(X) if MODEL else ["N"] * len(X)

class File:
    def fit(self, X, y):
        with open(HERE + "/file.pkl", "wb") as file: pickle.dump({"X": X, "y": y}, file)
    def predict(self, X): return nearest(pickle.load(open(HERE + "/file.pkl", "rb")), X)

class Resumes(Own):
    def fit(self, X, y):
        if os.path.exists(path := HERE + "/resume.pkl"):
            X, y = map(np.concatenate, zip((X, y), pickle.load(open(path, "rb"))))
        with open(path, "wb") as file: pickle.dump((X, y), file)
        super().fit(X, y)

class Checkpoints(Own):
    def fit(self, X, y):
        with open(path := HERE + "/best.pkl", "wb") as file: pickle.dump((X, y), file)
        super().fit(*pickle.load(open(path, "rb")))

class Program:
    def fit(self, X, y):
        model = pickle.dumps({"X": X, "y": np.roll(y, len(y) // 3)})
        subprocess.run("cat > by-program", shell=True, cwd=HERE, input=model)
    def predict(self, X):
        return nearest(pickle.loads(subprocess.check_output(["cat", HERE + "/by-program"])), X)

class Labeller:
    def fit(self, examples): helper.MODEL["label"] = "V"
    def label(self, ecg): return [100], [helper.MODEL.get("label", "N")]
"""

REMEMBERS = """
import itertools, os, sys
import helper
from quick import Intervals, log

counter, cycle, generator = itertools.count(), itertools.cycle([1, 2]), (n for n in range(1, 99))

class Features(Intervals):
    def extract(self, ecg, beats):
        helper.MODEL[len(helper.MODEL)] = os.environ["SEEN"] = os.environ.get("SEEN", "") + "x"
        log(step="seen", seen=[len(helper.MODEL), len(os.environ["SEEN"]), next(counter) + 1])
        return super().extract(ecg, beats)

class Detector:
    def detect(self, signal, fs):
        log(step="seen", seen=[next(counter) + 1])
        return [100]

class Cycles:
    def detect(self, signal, fs):
        log(step="seen", seen=[next(cycle)])
        return [100]

class Generates:
    def detect(self, signal, fs):
        log(step="seen", seen=[next(generator)])
        return [100]

class Labeller:
    def label(self, ecg):
        sys.seen = getattr(sys, "seen", 0) + 1
        log(step="seen", seen=[sys.seen])
        return [100], ["N"]
"""

WEIGHTY = """
import numba, numpy as np, threading, logging
from quick import Intervals, log
log(step="import")
WEIGHTS, LOCK, LOGGER = np.arange(9.0), threading.Lock(), logging.getLogger("mine")
@numba.njit
def double(x): return 2 * x
class Features(Intervals):
    def extract(self, ecg, beats): return double(super().extract(ecg, beats)) + WEIGHTS[0]
"""


@pytest.fixture
def keepers(bench):
    bench.write("helper.py", "MODEL = {}")
    bench.write("keepers.py", KEEPERS)

    def run(*names, **options):
        entries = [entry(name, classifier=f"keepers:{name}") for name in names]
        return by_name(bench.run(bench.suite(*entries, split=FOLDS), **options))

    return run


def test_state_that_a_model_does_not_need_changes_nothing(keepers):
    results = keepers("Own", "Counts", "Accumulates", "Checkpoints")
    assert [each["error"] for each in results.values()] == [None] * 4
    assert all(each["records"] == results["Own"]["records"] for each in results.values())
    assert results["Own"]["metrics"]["accuracy"] < 1


def test_a_model_that_is_kept_elsewhere_fails_and_is_told_where_to_go(keepers):
    places = {
        "Module": "keepers.MODEL",
        "Helper": "helper.MODEL",
        "Attribute": "keepers.Attribute.model",
        "Default": "keepers.Default.place",
        "Memo": "keepers.Memo.place",
        "Silent": "keepers.MODEL",
        "File": "file.pkl",
        "Resumes": "resume.pkl",
        "Program": "outside the fitted object",
    }
    for name, result in keepers(*places).items():
        assert places[name] in str(result["error"]) and "attributes of self" in result["error"]


def test_a_labeller_must_keep_what_it_learns_too(bench, keepers):
    (result,) = bench.run(bench.suite({"name": "a", "labeller": "keepers:Labeller"}))["entries"]
    assert "helper.MODEL" in result["error"]


def test_a_file_that_the_user_has_since_replaced_may_be_read(bench, keepers):
    keepers("Checkpoints")
    bench.write("best.pkl", "V")
    reader = """
        class Reader:
            def fit(self, X, y): self.word = open(__file__[:-9] + "best.pkl").read()
            def predict(self, X): return [self.word] * len(X)
    """
    bench.write("reader.py", reader)
    assert bench.run(bench.suite(entry(classifier="reader:Reader")))["entries"][0]["error"] is None


def test_where_nothing_can_fork_the_same_holds(keepers, monkeypatch):
    forked = keepers("Own")["Own"]
    monkeypatch.setattr("arena.runner.jobs.forks.CAN_FORK", False)
    monkeypatch.setattr("arena.runner.jobs.forks._server", None)
    spawned = keepers("Accumulates", "Silent", jobs=2)
    assert spawned["Accumulates"]["records"] == forked["records"]
    assert "keepers.MODEL" in spawned["Silent"]["error"]


@pytest.mark.parametrize(
    "options",
    [
        entry(features="remembers:Features"),
        {"name": "a", "detector": "remembers:Detector"},
        {"name": "a", "detector": "remembers:Cycles"},
        {"name": "a", "detector": "remembers:Generates"},
        {"name": "a", "labeller": "remembers:Labeller", "trained_on": []},
    ],
)
def test_no_record_meets_what_another_left(bench, options):
    bench.write("helper.py", "MODEL = {}")
    bench.write("remembers.py", REMEMBERS)
    task = {"task": "detection", "split": None} if "detector" in options else {}
    assert bench.run(bench.suite(options, **task))["entries"][0]["error"] is None
    assert len(calls := bench.calls("seen")) > 1
    assert {count for call in calls for count in call["seen"]} == {1}


def test_a_plugin_that_changes_nothing_is_imported_once_for_all_records(bench):
    bench.write("weighty.py", WEIGHTY)
    bench.run(bench.suite(entry(features="weighty:Features")))
    assert len(bench.calls("extract")) == 6
    assert len(bench.calls("import")) <= 3  # to describe it, and for each side of the split


def test_a_run_in_this_process_can_be_debugged_and_stores_nothing(bench, keepers, monkeypatch):
    usual, stops = keepers("Own", cache=False)["Own"], []
    stored = {path: path.read_bytes() for path in bench.out.rglob("*") if path.is_file()}
    monkeypatch.setattr(sys, "breakpointhook", lambda: stops.append(sys._getframe(1).f_locals))
    bench.write("keepers.py", KEEPERS.replace("CALLS.append(1)", "breakpoint()"))
    results = keepers("Counts", "Silent", jobs=0)
    assert len(stops) == 3 and set(stops[0]) >= {"X", "y"}
    assert results["Counts"]["records"] == usual["records"]
    assert "keepers.MODEL" in results["Silent"]["error"]
    assert {path: path.read_bytes() for path in bench.out.rglob("*") if path.is_file()} == stored
    assert not bench.cached("fit") and "helper" not in sys.modules
