import numpy as np
import pytest
import torch
from torch import nn
from workbench import ROOT, by_name, entry

from arena import ArenaError
from arena.contracts import Windows
from arena.data.suite.training import Training
from arena.runner.jobs.code import Code
from arena.runner.registry.building import Plugin
from arena.runner.registry.sources import Source
from arena.runner.steps import learning
from arena.runner.steps.outputs import BrokenContract, Features

CLASSES, PATIENTS, ROWS = ("N", "S", "V"), 5, 40
given = {}


class Tiny(nn.Module):
    def __init__(self, leads, samples, extras, classes, outputs=None, scale=1.0):
        super().__init__()
        self.head, self.scale = nn.Linear(leads * samples + extras, outputs or classes), scale
        given.update(counts=(leads, samples, extras, classes), training=[], judged=[])

    def forward(self, x, extras):
        given["training" if self.training else "judged"].append((x, extras))
        return self.head(torch.cat([x.flatten(1), extras], dim=1)) * self.scale


class Level(nn.Module):
    """Sees nothing, so that its answer is the weighted share of each class."""

    def __init__(self, classes):
        super().__init__()
        self.logits = nn.Parameter(torch.zeros(classes))

    def forward(self, x):
        return self.logits.expand(len(x), -1)


@pytest.fixture
def learner(monkeypatch):
    def made(network=Tiny, seed=0, parameters=None, **training):
        monkeypatch.setattr(nn, "Tried", network, raising=False)
        source = Source("", "torch.nn")
        plugin = Plugin("classifier", "tried", source, Code(), parameters or {}, target="Tried")
        return learning.Learner([plugin], [], [], None, CLASSES, seed, Training(**training))

    return made


def patients(shift=0.0):
    """Lead 0 is high in a V beat, a quarter of all, and lead 1 holds the patient's number."""
    random, parts, labels = np.random.default_rng(0), [], []
    for patient in range(PATIENTS):
        is_v = np.arange(ROWS) % 4 == 0
        leads = np.c_[np.repeat(is_v, 4), np.full(4 * ROWS, patient)].astype(np.float32)
        tables = [
            Features("signal", (), Windows(leads, 4 * np.arange(ROWS), 4)),
            Features("other", ("a", "b"), np.c_[random.normal(50, 9, ROWS) + shift, np.ones(ROWS)]),
        ]
        parts.append((tables, np.arange(ROWS), patient, patient))
        labels.append(np.where(is_v, "V", "N"))
    return parts, labels


def trained(learner, tested=None):
    parts, labels = patients()
    return learning.predict(learner, learning.fit(learner, parts, labels), tested or parts)


def test_it_learns_from_float32_windows_and_is_given_its_counts(learner):
    said = trained(learner(epochs=15, learning_rate=0.1, batch_size=50))
    assert np.array_equal(said.classes, patients()[1])
    x, extras = given["training"][0]
    assert (x.shape, x.dtype, extras.shape) == ((50, 2, 4), torch.float32, (50, 2))
    assert given["counts"] == (2, 4, 2, 3)
    assert said.report.parameter_count == (2 * 4 + 2 + 1) * 3
    losses = said.report.losses["train_loss"]
    assert len(losses) == 15
    assert losses[-1] < losses[0] / 5


def test_the_seed_decides_the_numbers(learner):
    first, again, other = (trained(learner(seed=s, epochs=2)).probabilities for s in (3, 3, 4))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_extras_are_standardised_on_training_rows_alone(learner, monkeypatch):
    monkeypatch.setattr(learning.pickling, "dumps", lambda model: model)
    monkeypatch.setattr(learning.unpickling, "loads", lambda model: model)
    trained(learner(epochs=1, batch_size=1000), tested=patients(shift=90)[0])
    learned, tested = given["training"][0][1], given["judged"][0][1]
    assert learned.mean(dim=0).tolist() == pytest.approx([0, 0], abs=1e-5)
    assert learned[:, 0].std(correction=0) == pytest.approx(1, abs=1e-5)
    assert tested[:, 0].mean() == pytest.approx(10, rel=0.1)


@pytest.mark.parametrize("weight_of_v", [1, 9])
def test_early_stopping_holds_out_whole_patients_and_keeps_the_best_epoch(learner, weight_of_v):
    parts, labels = patients()
    labels = [np.random.default_rng(at).permutation(each) for at, each in enumerate(labels)]
    settings = {"learning_rate": 0.3, "batch_size": 16, "class_weight": {"V": weight_of_v}}
    stopping = learner(epochs=200, patience=2, held_out=0.4, **settings)
    fitted = learning.fit(stopping, parts, labels)
    learned, held_out = (
        {int(each) for x, _ in given[side] for each in x[:, 1, 0]}
        for side in ("training", "judged")
    )
    assert (len(held_out), learned | held_out, learned & held_out) == (2, set(range(5)), set())
    losses = fitted.report.losses["valid_loss"]
    assert len(losses) == np.argmin(losses) + 3
    said = learning.predict(stopping, fitted, parts).probabilities
    is_v = np.concatenate([labels[each] == "V" for each in held_out])
    of_n, _, of_v = np.vstack([said[each] for each in held_out]).T
    whole = np.average(-np.log(np.where(is_v, of_v, of_n)), weights=np.where(is_v, weight_of_v, 1))
    assert whole == pytest.approx(min(losses), rel=1e-4)


@pytest.mark.parametrize(
    ("weight", "share"),
    [(None, 1 / 4), ("balanced", 1 / 2), ("sqrt", 1 / (1 + 3**0.5)), ({"V": 9}, 3 / 4)],
)
@pytest.mark.filterwarnings("ignore:forward does not name")
def test_class_weights(learner, weight, share):
    settings = {"epochs": 120, "learning_rate": 0.2, "schedule": "cosine"}
    probabilities = trained(learner(Level, class_weight=weight, **settings)).probabilities
    assert probabilities[0][0, 2] == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize(
    "training",
    [
        {"optimizer": "sgd"},
        {"schedule": {"step": {"epochs": 1}}},
        {"clip_gradients": 1e-9},
        {"standardize": False},
    ],
)
def test_each_setting_changes_the_training(learner, training):
    usual, changed = (trained(learner(epochs=3, **each)).probabilities for each in ({}, training))
    assert not np.allclose(usual, changed, atol=1e-4)


class Idle(Level):
    """Its loss never changes, and its one weight has a gradient of 0: decay alone moves it."""

    def __init__(self, classes):
        super().__init__(classes)
        self.logits.requires_grad_(False)
        self.weight = nn.Parameter(torch.ones(()))
        given["weights"] = []

    def forward(self, x):
        if self.training:
            given["weights"].append(self.weight.item())
        return super().forward(x) + 0 * self.weight


@pytest.mark.filterwarnings("ignore:forward does not name")
@pytest.mark.parametrize(
    ("schedule", "rates"),
    [
        ({}, [0.1] * 6),
        (
            {"schedule": {"plateau": {"epochs": 2, "factor": 0.5}}},
            [0.1, 0.1, 0.1, 0.05, 0.05, 0.025],
        ),
    ],
)
def test_adamw_decays_by_the_rate_and_a_plateau_lowers_the_rate(learner, schedule, rates):
    settings = {"optimizer": "adamw", "weight_decay": 2, "learning_rate": 0.1}
    trained(learner(Idle, epochs=7, held_out=0.2, **settings, **schedule))
    assert given["weights"][1:] == pytest.approx(np.cumprod(1 - 2 * np.array(rates)))


def test_while_the_held_out_loss_falls_there_is_no_plateau(learner):
    steady, watched = (
        trained(learner(epochs=4, held_out=0.2, learning_rate=0.01, **each))
        for each in ({}, {"schedule": {"plateau": {"epochs": 1}}})
    )
    assert (np.diff(steady.report.losses["valid_loss"]) < 0).all()
    assert np.array_equal(steady.probabilities, watched.probabilities)


def ending_in(last):
    class Ending(Tiny):
        def forward(self, x, extras):
            return last(super().forward(x, extras), self.training)

    return Ending


@pytest.mark.parametrize(
    "last",
    [
        lambda z, _: z.softmax(1),
        lambda z, _: z.log_softmax(1),
        lambda z, _: z.exp() / z.exp().sum(1, keepdim=True),
        lambda z, training: z if training else z.softmax(1),
    ],
)
def test_a_last_softmax_changes_neither_training_nor_probabilities(learner, last):
    settings = {"epochs": 10, "learning_rate": 0.1}
    usual = trained(learner(Tiny, **settings)).probabilities
    assert np.max(usual) > 0.9
    assert np.allclose(
        trained(learner(ending_in(last), **settings)).probabilities, usual, atol=1e-4
    )


@pytest.mark.parametrize("last", [lambda z, _: z.sigmoid(), lambda z, _: z.softmax(0)])
def test_outputs_that_are_neither_logits_nor_probabilities_are_refused(learner, last):
    with pytest.raises(BrokenContract, match="Remove its last sigmoid"):
        trained(learner(ending_in(last)))


@pytest.mark.skipif(torch.cuda.is_available(), reason="needs a machine without a GPU")
def test_without_the_device_it_says_so_and_runs(learner):
    with pytest.warns(UserWarning, match="There is no cuda device"):
        said = trained(learner(epochs=1, device="cuda"))
    assert np.array_equal(said.probabilities, trained(learner(epochs=1)).probabilities)


@pytest.mark.parametrize(
    ("parameters", "says"),
    [
        ({"outputs": 2}, r"shape \(rows, classes\), here \(200, 3\), not \(200, 2\)"),
        ({"scale": np.inf}, "expected a finite loss, not NaN or infinity, in epoch 1"),
    ],
)
def test_a_fault_says_what_was_expected(learner, parameters, says):
    with pytest.raises(BrokenContract, match=says):
        trained(learner(parameters=parameters))


def network(name, **signal):
    options = {"training": {"epochs": 2}, "classifier": f"{ROOT}/examples/doors/net.py:Net"}
    return entry(name, features=[{"signal": signal}, "intervals"], **options)


def test_in_a_suite_it_shows_epochs_and_a_missing_lead_fails_one_entry(bench, capsys):
    results = bench.run(
        bench.suite(network("net", leads=2), network("lacking", leads=["V6"])), quiet=False
    )
    net, lacking = by_name(results)["net"], by_name(results)["lacking"]
    assert "epoch 2 of 2, loss" in capsys.readouterr().err
    assert net["parameter_count"] == 16 * (2 * 21 + 1) + 2 * 16 + (4 * 16 + 3 + 1) * 5
    assert net["parameters"]["training"]["batch_size"] == 256
    assert 0 < net["metrics"]["v_ap"] <= 1
    assert "expected the leads V6, and the record has MLII, V1" in lacking["error"]


def test_training_options_are_refused_for_what_trains_itself(bench):
    with pytest.raises(ArenaError, match="`training` is for networks"):
        bench.run(bench.suite(entry(training={"epochs": 2})))


def test_in_a_segments_suite_a_row_is_the_segment(bench):
    bench.write(
        "long.py",
        """
        from torch import nn
        def Long(leads, samples, classes):
            assert (leads, samples, classes) == (2, 1000, 2)
            return nn.Sequential(nn.Flatten(), nn.Linear(leads * samples, classes))
        """,
    )
    rules = {"ectopic": {"beats": {"V": 0.01}}, "clean": {"beats": {"NLR": 0.5}}}
    net = entry(features={"signal": {"fs": 100, "leads": 2}}, classifier="long:Long")
    suite = bench.suite(net, task="segments", segments={"seconds": 10, "classes": rules})
    (result,) = bench.run(suite)["entries"]
    assert result["parameter_count"] == 2 * 2001, result["error"]
    assert len(bench.predictions(result)) == 12
