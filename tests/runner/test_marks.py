"""What an entry's parts say of the data behind them, and parts that arrive trained."""

import numpy as np
import pytest
import torch
from sklearn.decomposition import PCA
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline
from torch import nn
from workbench import by_name, entry

from arena import ArenaError
from arena.plugins.simulators.cohorts import write_beat_cohort
from arena.runner.jobs.code import Code
from arena.runner.registry.building import Plugin, build, require_untrained
from arena.runner.registry.facts import facts_of
from arena.runner.registry.objects import as_written
from arena.runner.registry.parts import Marks, marks_of
from arena.runner.registry.sources import Source
from arena.runner.registry.untrained import AlreadyTrained

X, Y = np.random.default_rng(0).normal(size=(60, 4)), np.resize(["N", "V"], 60)
COUNTS = {"leads": 1, "samples": 4, "extras": 0, "classes": 2}

PLUGINS = """
import dataclasses, functools
import arena
from arena.runner.registry.parts import Marks, marks_of
import helper
from quick import Intervals, Nearest

class Encoder:
    trained_on = "p5"
    def encode(self, X): return X

class Holder(Nearest):
    def __init__(self, classifier=None):
        super().__init__()
        self.classifier = classifier

class Deep(Nearest):
    def __init__(self):
        super().__init__()
        self.held = [0] * 500 + [functools.reduce(lambda x, _: {"in": [x]}, range(20), Encoder())]

class ByClosure(Intervals):
    def __init__(self):
        encoder = Encoder()
        self.encode = lambda X: encoder.encode(X)

class ByHelper(Intervals):
    def extract(self, ecg, beats):
        return helper.MODEL.encode(super().extract(ecg, beats))

class Late(Nearest):
    def fit(self, X, y):
        self.X, self.y, self.part = X, y, Nearest()
        self.part.trained_on, self.part.guided = ["p5"], ["p4"]

class Guided(Intervals):
    guided = ["p0", "p4"]

class Times:
    def extract(self, ecg, beats): return beats % 2 / ecg.fs

class Peeking(Intervals):
    def extract(self, ecg, beats):
        return super().extract(dataclasses.replace(ecg, lead=1), beats)

@arena.hookimpl
def arena_features():
    return {"closure": ByClosure, "helper": ByHelper, "guided": Guided,
            "times": Times, "peeking": Peeking}
@arena.hookimpl
def arena_classifiers(): return {"holder": Holder, "deep": Deep, "late": Late}
"""
HELPER = """
class Model:
    def encode(self, X): return X
MODEL = Model()
MODEL.trained_on = ["p5"]
"""


@pytest.fixture
def run(bench):
    bench.write("marked.py", PLUGINS)
    bench.write("helper.py", HELPER)

    def rows(*entries, **more):
        return by_name(bench.run(bench.suite(*entries, plugins=["marked.py"], **more)))

    return rows


@pytest.mark.parametrize(
    "options",
    [
        {"classifier": {"holder": {"classifier": "deep"}}},
        {"features": "closure", "trained_on": []},
        {"features": "helper"},
    ],
)
def test_a_part_that_was_trained_on_a_test_patient_is_refused_wherever_it_is(run, options):
    with pytest.raises(ArenaError, match="patients of test records cohort/p5"):
        run(entry(**options))


def test_a_part_that_only_the_fit_makes_counts_too(run):
    rows = run(entry("late", classifier="late"), entry("plain", classifier="holder"))
    assert "patients of test records cohort/p5" in rows["late"]["error"]
    assert (rows["plain"]["status"], rows["plain"]["external"]) == ("ok", False)
    late = run(entry("late", classifier="late"), allow_shared_patients=True)["late"]
    assert (late["external"], late["guided_patients"]) == (True, ["cohort/p4"])
    assert late["trained_on"] == ["p5"]


def test_the_leads_that_an_entry_read_are_counted_also_from_the_cache(run):
    read = [
        (0, {"features": "times"}),
        (1, {"features": "times", "detector": "window-max"}),
        (1, {}),
        (2, {"features": "peeking"}),
        (1, {"features": {"signal": {"fs": 20, "leads": "V1"}}}),
        (2, {"features": [{"signal": {"fs": 20, "leads": "V1"}}, "intervals"]}),
        (1, {"features": {"house": {"second_lead": False}}}),
        (2, {"features": "house"}),
    ]
    for _ in range(2):
        rows = run(*(entry(f"e{at}", **options) for at, (_, options) in enumerate(read)))
        assert [rows[f"e{at}"]["leads"] for at in range(len(read))] == [count for count, _ in read]


def test_house_says_when_it_trained_on_simulated_patients(run):
    rows = run(
        *(
            entry(f"n{n}", features="house", classifier={"house": {"simulated_patients": n}})
            for n in (0, 1)
        )
    )
    assert [rows[name]["simulated_training"] for name in ("n0", "n1")] == [False, True]


def test_what_guided_a_part_is_added_to_what_guided_its_entry(run):
    rows = run(
        entry("part", features="guided"),
        entry("both", features="guided", guided="p5"),
        entry("unnamed", features="guided", guided=True),
        entry("elsewhere", detector="window-max"),
    )
    assert {name: (row["guided"], row["guided_patients"]) for name, row in rows.items()} == {
        "part": (True, ["cohort/p4"]),
        "both": (True, ["cohort/p4", "cohort/p5"]),
        "unnamed": (True, None),
        "elsewhere": (False, None),
    }
    assert rows["part"]["groups"]["unguided"]["patients"] == 1


def test_house_is_marked_on_a_copy_of_the_records_that_guided_it(bench):
    write_beat_cohort(bench.folder / "copy", ["106", "200", "232"], 20, seed=1)
    sides = {"train": "106", "test": ["200", "232"]}
    suite = bench.suite(entry(features="house"), data={"path": "copy"}, split=sides)
    (row,) = bench.run(suite)["entries"]
    assert (row["guided"], row["guided_patients"]) == (True, ["copy/232"])
    assert not any("does not know" in note for note in row["notes"])


def test_an_instance_overrides_its_class():
    class Switched:
        transductive, trained_on = True, ("mitdb",)

        def __init__(self):
            super().__init__()
            self.transductive, self.trained_on = False, "svdb, qtdb"

    assert marks_of([Switched()]) == Marks(trained_on=("qtdb", "svdb"))


def plugin(target, kind="classifier", seed=0, **parameters):
    """As an entry that is given from Python and states no `trained_on`."""
    packed = {}
    target, *values = (packed[as_written(each, packed)] for each in (target, *parameters.values()))
    given = dict(zip(parameters, values, strict=True))
    return Plugin(kind, "given", Source("", "arena"), Code(), given, seed, target, untrained=True)


def network():
    return nn.Sequential(nn.Flatten(), nn.Linear(4, 8), nn.BatchNorm1d(8), nn.Linear(8, 2))


def trained(net):
    optimizer = torch.optim.SGD(net.parameters(), 0.5)
    net(torch.tensor(X, dtype=torch.float32)).square().mean().backward()
    optimizer.step()
    return net.eval()


def weights(net):
    return torch.cat([each.flatten().float() for each in net.state_dict().values()])


class Trainer:
    def __init__(self, net=None):
        self.net = net

    def fit(self, X, y): ...

    def predict(self, X): ...


class Encoding:
    def __init__(self, encoder=None):
        self.encoder = encoder

    def extract(self, ecg, beats): ...


def test_a_trained_network_starts_as_a_new_one_does():
    with pytest.warns(UserWarning, match="was reset before training"):
        used, new, other = (
            weights(build(plugin(net, seed=seed), COUNTS))
            for net, seed in ((trained(network()), 0), (network(), 0), (network(), 1))
        )
        held = build(plugin(Trainer, net=trained(network()).train())).net
    assert used.equal(new) and used.equal(weights(held))
    assert not used.equal(other)


@pytest.mark.filterwarnings("ignore:Sequential came as an instance")
def test_only_the_part_that_states_its_data_keeps_its_weights():
    net = trained(network())
    net[1].trained_on = ["svdb"]
    require_untrained(plugin(net), COUNTS)
    built = build(plugin(net), COUNTS)
    assert built[1].weight.equal(net[1].weight)
    assert not built[3].weight.equal(net[3].weight)
    assert facts_of(plugin(net)).trained_on == ("svdb",)


@pytest.mark.parametrize("kind", [RandomForestClassifier, HistGradientBoostingClassifier])
def test_a_fitted_estimator_does_not_start_warm(kind):
    def answers(estimator):
        return build(plugin(make_pipeline(PCA(2), estimator))).fit(X, Y).predict_proba(X)

    used = kind(warm_start=True).fit(X[:, :2], np.where(X[:, 0] > 0, "N", "V"))
    assert np.array_equal(answers(used), answers(kind(warm_start=True)))


def test_what_was_trained_and_cannot_be_reset_is_refused():
    state, frozen, bare = trained(network()).state_dict(), network(), network()
    frozen[1].requires_grad_(False)
    bare.register_parameter("prototypes", nn.Parameter(torch.randn(9)))

    def loading(classes):
        torch.manual_seed(1)
        (net := network()).load_state_dict(state)
        return net

    refused = {
        "Linear has weights that do not depend on the seed": [
            (plugin(loading), COUNTS),
            (plugin(Encoding, "features", encoder=network()), None),
        ],
        "is frozen": [(plugin(frozen), COUNTS), (plugin(Trainer, net=network().eval()), None)],
        "has no reset_parameters": [(plugin(bare), COUNTS)],
        "PCA is already fitted": [
            (plugin(make_pipeline(FrozenEstimator(PCA().fit(X)), RandomForestClassifier())), None),
            (plugin(Encoding(PCA().fit(X)), "features"), None),
        ],
    }
    for says, cases in refused.items():
        for case in cases:
            with pytest.raises(AlreadyTrained, match=says):
                require_untrained(*case)


def test_a_network_that_seeds_itself_is_untrained():
    def seeding(classes):
        torch.manual_seed(1)
        return network()

    require_untrained(plugin(seeding), COUNTS)
    assert weights(build(plugin(seeding), COUNTS)).equal(weights(seeding(2)))


def test_an_entry_that_states_its_data_keeps_a_fitted_part(bench):
    features = [{"intervals": {}}]
    model = make_pipeline(FrozenEstimator(PCA().fit(X[:, :3])), RandomForestClassifier(3))
    entries = [
        {"name": name, "features": features, "classifier": model, "trained_on": stated}
        for name, stated in (("silent", None), ("stated", ["svdb"]))
    ]
    rows = by_name(bench.run(bench.suite(), entries=entries))
    assert "state `trained_on`" in rows["silent"]["error"]
    assert (rows["stated"]["status"], rows["stated"]["external"]) == ("ok", True)


def test_a_part_that_answers_to_any_name_declares_nothing():
    class Library:
        __slots__ = ()

        def __getattr__(self, name):
            return len

    assert marks_of([Library()]) == Marks()
