import numpy as np
import pytest
import torch
from sklearn.linear_model import LogisticRegression
from tiny_fits import plugin, side, tensors
from torch import nn
from workbench import by_name, entry

import arena
from arena import ArenaError
from arena.runner.registry.facts import facts_of
from arena.runner.steps.encoders import encode
from arena.runner.steps.outputs import BrokenContract

ENCODERS = """
import torch
from torch import nn
from quick import log

class Random(nn.Sequential):
    def __init__(self, samples):
        super().__init__(nn.Flatten(), nn.Dropout(0.5), nn.Linear(samples, 6), nn.Tanh())
        log(step="load")

    def forward(self, x):
        log(step="batch", rows=len(x))
        return super().forward(x)

class Pretrained(Random):
    def __init__(self, weights):
        super().__init__(50)
        self.load_state_dict(torch.load(weights))
        self.unused = nn.Parameter(torch.randn(9))
"""
SIGNAL, PROBE = {"signal": {"fs": 50}}, "sklearn.linear_model:LogisticRegression"
PRETRAINED = {"encoders:Pretrained": {"weights": "encoder.pt"}}


def windows(record):
    signal = arena.create("features", "signal", fs=50)
    return torch.tensor(signal.extract(record.ecg, record.beats)[:])


@pytest.fixture
def encoder(bench):
    """The first half of an autoencoder of the beats of p0."""
    torch.manual_seed(0)
    encoder = nn.Sequential(nn.Flatten(), nn.Dropout(0.5), nn.Linear(50, 6), nn.Tanh()).eval()
    whole = nn.Sequential(encoder, nn.Linear(6, 50))
    x, optimizer = (
        windows(arena.load_record(bench.data / "p0")),
        torch.optim.Adam(whole.parameters()),
    )
    for _ in range(50):
        optimizer.zero_grad()
        nn.functional.mse_loss(whole(x), x[:, 0]).backward()
        optimizer.step()
    torch.save(encoder.state_dict(), bench.folder / "encoder.pt")
    bench.write("encoders.py", ENCODERS)
    return encoder


def test_a_pretrained_encoder_is_frozen_run_in_batches_cached_and_exported(bench, encoder):
    probe = entry("probe", features=[SIGNAL, PRETRAINED], classifier=PROBE, trained_on="p0")
    options = {"split": {"train": ["p1", "p2", "p3"], "test": ["p4", "p5"]}, "repeats": 3}
    (row,) = bench.run(bench.suite(probe, **options))["entries"]
    assert (row["external"], row["trained_on"], row["seeds"]) == (True, ["p0"], [])
    assert (
        len(bench.calls("load")) == 1 + 2 * 2
    )  # to be described; then each side, and another seed
    records = [arena.load_record(bench.data / f"p{n}") for n in range(1, 6)]
    X = [encoder(windows(each)).detach().numpy() for each in records]
    rows = sum(map(len, X[:3]))
    sizes = [each["rows"] for each in bench.calls("batch")]
    assert sizes.count(64) == rows // 64 + sum(map(len, X[3:])) // 64
    y = arena.load_rows(bench.suite(**options), "signal", out=bench.out, offline=True)[1]
    right = LogisticRegression().fit(np.vstack(X[:3]), y)
    said = [float(each["p_N"]) for each in bench.predictions(row)]
    assert said == pytest.approx(
        right.predict_proba(np.vstack(X[3:]))[:, list(right.classes_).index("N")], abs=1e-3
    )

    other = probe | {"name": "other", "classifier": "nearest", "detector": "reference"}
    (row,) = bench.run(bench.suite(other, **options), repeats=1)["entries"]
    assert not bench.calls("load") and not bench.calls("batch")
    assert not bench.export("other")
    for name in ("encoders.py", "encoder.pt"):
        (bench.folder / name).unlink()
    samples, labels = arena.load_model(bench.folder / "model").label(records[0].ecg)
    assert (labels == y[abs(samples[:, None] - records[0].beats).argmin(axis=1)]).mean() > 0.9


def test_what_an_encoder_was_trained_on_is_checked(bench, encoder):
    probe = entry(features=[SIGNAL, PRETRAINED])
    assert "state `trained_on`" in bench.run(bench.suite(probe))["entries"][0]["error"]
    with pytest.raises(ArenaError, match="trained on the patients of test records cohort/p5"):
        bench.run(bench.suite(probe | {"trained_on": "p5"}))
    late = "class Late(Random):\n  def __init__(self, samples):\n    assert samples == 50\n"
    late += "    super().__init__(samples)\n    self.trained_on = ['p5']"
    bench.write("encoders.py", ENCODERS + late)
    (row,) = bench.run(bench.suite(entry(features=[SIGNAL, "encoders:Late"])))["entries"]
    assert "trained on the patients of test records cohort/p5" in row["error"]


def test_a_random_encoder_goes_by_the_seed_and_serves_all_folds(bench, encoder):
    probe = entry(features=["intervals", "encoders:Random"])
    suite = bench.suite(probe, split={"patient-folds": {"folds": 2}}, repeats=2)
    row = by_name(bench.run(suite))["nearest"]
    assert [each["seed"] for each in row["seeds"]] == [0, 1] and not row["external"]
    assert bench.cached("encode") == 2
    assert bench.calls("fit")[0]["names"][2:5] == [
        "height",
        *(f"encoders:Random_{n}" for n in "01"),
    ]


def test_a_function_may_give_the_encoder_and_its_rows_keep_their_records():
    made = plugin("features", lambda: nn.Conv1d(2, 3, 5))
    facts, (parts, labels) = facts_of(made), side(range(3), rows=30)
    assert facts.network
    tables = encode(made, [part[0][0] for part in parts], "cpu", 1)
    torch.manual_seed(0)
    right = nn.Conv1d(2, 3, 5)(tensors(parts, labels)[0]).detach().reshape(3, 30, 3, 16)
    assert np.allclose([each.values for each in tables], right, atol=1e-5)


@pytest.mark.parametrize(
    ("layer", "says"),
    [
        (nn.BatchNorm1d(2, track_running_stats=False), "must not depend on its batch"),
        (nn.LSTM(20, 2), r"a tensor \(rows, width\), not tuple"),
    ],
)
def test_an_encoder_that_breaks_its_contract_is_told(layer, says):
    with pytest.raises(BrokenContract, match=says):
        encode(plugin("features", layer), side([0])[0][0][0], "cpu", 1)
