import pytest
from workbench import entry

# Each part logs the first number that it draws.
DRAWS = """
import random
import numpy as np
from arena import hookimpl
from quick import Intervals, Nearest, log

def draw(source):
    if source == "torch":
        import torch
        return torch.rand(1).item()
    if source == "generator":
        return np.random.default_rng().random()
    return random.random() if source == "random" else np.random.rand()

class Features(Intervals):
    def __init__(self, source="random"): self.source = source
    def extract(self, ecg, beats):
        log(step="features", drawn=draw(self.source))
        return super().extract(ecg, beats)

class Seeded(Intervals):
    def __init__(self, random_state=None): self.drawn = random_state
    def extract(self, ecg, beats):
        log(step="features", drawn=self.drawn)
        return super().extract(ecg, beats)

class Classifier:
    def __init__(self, source="random"): self.source, self.drawn = source, draw(source)
    def fit(self, X, y): log(step="constructor", drawn=self.drawn)
    def predict(self, X):
        log(step="predict", drawn=draw(self.source))
        return ["N"] * len(X)

class Inner:
    def __init__(self, random_state=None): self.random_state = random_state
    def get_params(self, deep=True): return vars(self)
    def set_params(self, **parameters): vars(self).update(parameters)
    def fit(self, X, y): log(step="constructor", drawn=self.random_state)
    def predict(self, X): return ["N"] * len(X)

def wrapped(classifier=None):
    from sklearn.pipeline import Pipeline
    class Wrapper(Pipeline):
        def fit(self, X, y): self.steps[0][1].fit(X, y)
        def predict(self, X): return ["N"] * len(X)
    return Wrapper([("classifier", classifier)])

@hookimpl
def arena_features(): return {"drawing": Features, "seeded": Seeded}
@hookimpl
def arena_classifiers(): return {"drawing": Classifier, "inner": Inner, "wrapped": wrapped}
"""


@pytest.fixture
def run(bench):
    bench.write("draws.py", DRAWS)

    def drawn(step, chosen, **options):
        results = bench.run(bench.suite(chosen, plugins=["draws.py"], **options), cache=False)
        assert results["entries"][0]["status"] == "ok", results["entries"][0]["error"]
        return {call["drawn"] for call in bench.calls(step)}, results["entries"][0]

    return drawn


@pytest.mark.parametrize("source", ["random", "numpy", "generator", "torch"])
def test_every_generator_follows_the_seed_in_every_step(bench, run, source):
    drawing = {"drawing": {"source": source}}
    both = entry(features=[drawing], classifier=drawing)
    three, _ = run("features", both, repeats=3)
    others = [{call["drawn"] for call in bench.calls(step)} for step in ("constructor", "predict")]
    assert len(three) == 3 and others == [three, three]
    assert run("features", both, seed=2)[0] < three


def test_features_get_the_seed_if_they_ask_and_are_shared_if_not(bench, run):
    assert run("features", entry(features="seeded"), seed=5, repeats=2)[0] == {5, 6}
    run("features", entry(), repeats=3)
    assert (len(bench.calls("extract")), len(bench.calls("fit"))) == (6, 3)


@pytest.mark.parametrize(("given", "used"), [({"random_state": 77}, {77}), ({}, {3, 4})])
def test_a_nested_seed_is_kept_and_what_is_recorded_is_what_ran(run, given, used):
    nested = entry(classifier={"wrapped": {"classifier": {"inner": given}}})
    drawn, result = run("constructor", nested, seed=3, repeats=2)
    assert drawn == used
    recorded = result["parameters"]["classifier"]["wrapped"]["classifier"]["inner"]
    assert recorded == {"random_state": min(used)}


def test_the_predictions_of_a_detector_that_draws_say_which_seed_each_is_of(bench):
    guesses = """
        import numpy as np
        class Guesses:
            def detect(self, signal, fs):
                return np.unique(np.random.randint(len(signal), size=40))
    """
    bench.write("guesses.py", guesses)
    guessing = {"name": "guesses", "detector": "guesses:Guesses"}
    suite = bench.suite(guessing, task="detection", split=None, seed=4)
    (result,) = bench.run(suite, repeats=2)["entries"]
    rows = bench.predictions(result)
    for run in result["seeds"]:
        own = [row for row in rows if row["seed"] == str(run["seed"])]
        assert len(own) == sum(sum(counts.values()) for counts in run["records"].values())
    assert {row["seed"] for row in rows} == {"4", "5"}
    (once,) = bench.run(suite)["entries"]
    assert list(bench.predictions(once)[0]) == ["record", "sample", "reference_sample"]
