import json

import numpy as np
import pytest
import torch
from sklearn.metrics import f1_score, roc_auc_score
from tiny_fits import CLASSES, fitted, learner, module_of, plugin, side, small, tensors, weights
from torch import nn
from torch.nn import functional as F
from torch.utils.data import DataLoader, TensorDataset
from workbench import by_name, entry

import arena
from arena import ArenaError
from arena.board.store import all_boards
from arena.data.suite.loading import load_suite
from arena.formats.files.sums import Files
from arena.report.html.methods import methods
from arena.runner.steps import learning
from arena.runner.steps.epochs import Monitor
from arena.runner.steps.outputs import BrokenContract
from arena.tasks.beats.metrics import BeatScorer

X, TARGET = tensors(*side(range(3)))


def by_hand(loss=F.cross_entropy, augment=lambda x, y: (x, y), order=None, cycle=False):
    torch.manual_seed(0)
    net = small(2, 20, 3)
    optimizer = torch.optim.Adam(net.parameters(), 0.02)
    batches = DataLoader(TensorDataset(X, TARGET), 16, shuffle=order is None, sampler=order)
    schedule = cycle and torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.02, 3 * len(batches))
    for _ in range(3):
        for batch in batches:
            x, y = augment(*batch)
            optimizer.zero_grad()
            loss(net(x), y).mean().backward()
            optimizer.step()
            if schedule:
                schedule.step()
    return weights(net)


def ours(*parts, **training):
    return weights(module_of(fitted(learner(parts=parts, **training))))


def focal(logits, classes, gamma=1):
    each = F.cross_entropy(logits, classes, reduction="none")
    return (1 - (-each).exp()) ** gamma * each


def jitter(samples, fs):
    return samples + torch.randn_like(samples) / fs


def mixup(x, target, classes):
    soft = F.one_hot(target, classes).float()
    return 0.7 * x + 0.3 * x.flip(0), 0.7 * soft + 0.3 * soft.flip(0)


def test_each_option_gives_the_weights_of_a_loop_written_by_hand():
    smoothed = nn.CrossEntropyLoss(torch.tensor([1.0, 1, 4]), label_smoothing=0.1)
    both = {"label_smoothing": 0.1, "class_weight": {"V": 4}}
    pairs = [
        (ours(), by_hand()),
        (ours(schedule="one-cycle"), by_hand(cycle=True)),
        (ours(**both), by_hand(smoothed)),
        (ours(plugin("loss", focal, gamma=3)), by_hand(lambda *a: focal(*a, 3))),
        (ours(plugin("augment", jitter)), by_hand(augment=lambda x, y: (jitter(x, 10), y))),
        (ours(plugin("augment", mixup)), by_hand(augment=lambda x, y: mixup(x, y, 3))),
    ]
    assert all(a.equal(b) for a, b in pairs)
    assert len({a.sum().item() for a, _ in pairs}) == len(pairs)
    for loss in (nn.CrossEntropyLoss, F.cross_entropy):
        assert ours(plugin("loss", loss), **both).equal(by_hand(smoothed))
    assert ours(plugin("loss", smoothed)).equal(by_hand(smoothed))


def test_a_sampler_chooses_each_epochs_rows():
    class Ectopic(torch.utils.data.Sampler):
        def __init__(self, target, groups):
            self.rows = torch.where((target > 0) & (groups > 0))[0].flip(0).tolist()

        def __iter__(self):
            return iter(self.rows)

    seen = []

    def loss(logits, target):
        seen.append(target)
        return F.cross_entropy(logits, target)

    ours(plugin("sampler", Ectopic), plugin("loss", loss))
    later = TARGET[24:]
    assert torch.cat(seen).equal(later[later > 0].flip(0).repeat(3))


@pytest.mark.parametrize(
    ("kind", "part", "says"),
    [
        ("loss", lambda logits, target: 1.0, "must return a tensor, not float"),
        ("augment", lambda x: None, r"shape \(16, 2, 20\), not NoneType"),
        ("augment", lambda x, target: x, r"must return \(x, target\)"),
        ("sampler", lambda target: [-1, 3], "row numbers, 0 to 71"),
        ("sampler", lambda target: [], "row numbers, 0 to 71"),
        ("sampler", lambda target: target > 0, "row numbers, 0 to 71"),
    ],
)
def test_a_part_that_breaks_its_contract_is_told(kind, part, says):
    with pytest.raises(BrokenContract, match=says):
        ours(plugin(kind, part))


@pytest.mark.parametrize("join", ["mean", "max"])
def test_crops_are_random_in_training_and_joined_in_testing(join):
    starts = []

    def spy(x):
        assert x.shape[1:] == (2, 8) and np.allclose(x[:, 1].diff(), 1 / 20)
        starts.append((x[:, 1, 0] * 20).round().int().tolist())
        return x

    cropping = learner(parts=[plugin("augment", spy)], crop=0.8, join=join, patience=9)
    net = module_of(fit := fitted(cropping, side([7])))
    said = learning.predict(cropping, fit, side([8])[0]).probabilities[0]
    assert len(starts) == 3 * 5  # training batches alone
    assert {*np.concatenate(starts)} == set(range(13)) and len({*starts[0]}) > 5
    x, _ = tensors(*side([8]))
    each = torch.stack([net(x[..., at : at + 8]).softmax(1) for at in (0, 4, 8, 12)]).detach()
    whole = each.mean(0) if join == "mean" else each.amax(0)
    assert np.allclose(said, whole / whole.sum(1, keepdim=True), atol=1e-6)
    with pytest.raises(ValueError, match="`crop` is 30 samples, and a row has 20 at 10 Hz"):
        ours(crop=3)


def saved(state, folder):
    torch.save(state, folder / "start.pt")
    return Files.of(folder, ["start.pt"])


def test_a_warm_start_keeps_a_frozen_part_and_draws_a_head_that_does_not_fit(tmp_path):
    earlier = small(2, 20, 7)
    earlier(X)
    with pytest.warns(UserWarning, match="nothing that fits 2.weight, 2.bias"):
        whole = ours(files={"": saved(earlier.state_dict(), tmp_path)}, freeze="0")
    body = weights(earlier[0])  # with the statistics of its batch normalisation
    assert whole[: len(body)].equal(body)
    assert whole.equal(ours(files={"0": saved(earlier[0].state_dict(), tmp_path)}, freeze="0"))
    for state, says in ((earlier[0].state_dict(), "no weight of start.pt fits"), (earlier, "not")):
        with pytest.raises(ValueError, match=says):
            ours(files={"": saved(state, tmp_path)})
    with pytest.raises(ValueError, match=r"unknown part of the network, '0.1.weigth'. Did you"):
        ours(freeze="0.1.weigth")


def test_each_part_moves_by_its_own_rate():
    """Adam's first step is the rate itself."""
    torch.manual_seed(0)
    before = small(2, 20, 3).state_dict()
    rates = {"freeze": "0", "learning_rates": {"0.1": 0.001}}
    after = module_of(fitted(learner(epochs=1, batch_size=99, **rates))).state_dict()
    steps = [(after[f"{n}.weight"] - before[f"{n}.weight"]).abs().max() for n in ("0.1", "0.2", 2)]
    assert steps == pytest.approx([0.001, 0, 0.02], rel=1e-3)


@pytest.mark.parametrize("metric", ["f1_sv", "macro_auroc"])
def test_early_stopping_keeps_the_best_epoch_by_a_metric_on_the_valid_side(metric):
    valid = side([7, 8])
    stopping = learner(epochs=60, patience=3, monitor=Monitor(BeatScorer(CLASSES), metric))
    fit = fitted(stopping, valid)
    curve = fit.report.losses[f"valid_{metric}"]
    assert len(curve) == np.argmax(curve) + 4 < 60
    said, truth = np.vstack(learning.predict(stopping, fit, valid[0])[1]), tensors(*valid)[1]
    right = f1_score(truth, said.argmax(1), labels=[1, 2], average="macro")
    right = right if metric == "f1_sv" else roc_auc_score(truth, said, multi_class="ovr")
    assert max(curve) == pytest.approx(right)


def test_the_valid_side_is_never_learned_from():
    def kept(valid):
        return weights(module_of(fitted(learner(monitor=None, schedule="plateau"), valid)))

    assert kept(side([7])).equal(kept(side([8, 9])))


class OwnLoop:
    def fit(self, X, y, signals, valid, report_epoch, device):
        self.net = nn.Linear(4, 2)
        self.given = X.shape, signals, valid, device
        for epoch in (1, 2):
            report_epoch(train_loss=torch.tensor(1 / epoch), gap=epoch)

    def predict(self, X, signals):
        return np.where(signals[:, 0, 0] > 0, "V", "N")


def test_a_loop_of_its_own_gets_tensors_and_validation_rows_and_reports_epochs():
    fit = fitted(own := learner(OwnLoop), side([7]))
    shape, signals, valid, device = learning.unpickled(fit, [], 0)["classifier"].given
    assert (shape, device, signals.dtype) == ((72, 0), "cpu", torch.float32) and signals.equal(X)
    x, _ = tensors(*side([7]))
    assert valid.signals.equal(x) and valid.y.tolist() == side([7])[1][0].tolist()
    assert fit.report.losses == {"train_loss": [1, 0.5], "gap": [1, 2]}
    assert fit.report.parameter_count == 10
    said = learning.predict(own, fit, side([7])[0]).classes[0]
    assert ((said == "V") == (x[:, 0, 0] > 0).numpy()).all()


def test_a_parametrized_network_is_trained_and_keeps_its_own_keys():
    def made(norm):
        return lambda classes: nn.Sequential(nn.Flatten(), norm(nn.Linear(40, classes)))

    current = made(nn.utils.parametrizations.weight_norm)
    with pytest.warns(FutureWarning):
        ours, control = (
            module_of(fitted(learner(n))) for n in (current, made(nn.utils.weight_norm))
        )
    assert torch.allclose(ours(X), control(X), atol=1e-5)
    current(3).load_state_dict(ours.state_dict())


OWN = """
import torch
from torch import nn

def Net(leads, samples, classes):
    return nn.Sequential(nn.Flatten(), nn.Linear(leads * samples, classes))

def scaled(logits, target, by=1):
    return by * nn.functional.cross_entropy(logits, target)
"""
SPLIT = {"train": ["p0", "p1", "p2"], "valid": ["p3"], "test": ["p4", "p5"]}


def net(name="net", **training):
    training = {"epochs": 1, "optimizer": "sgd", "batch_size": 999} | training
    return entry(name, features={"signal": {"fs": 20}}, classifier="own:Net", training=training)


def test_a_grid_reaches_the_parameters_of_a_training_block(bench):
    grid = {
        "training.loss.by": [2],
        "training.schedule.epochs": [3],
        "training.learning_rates.body.0": [0.1],
        "training.augment": [None, "own:flip"],
    }
    suite = load_suite(bench.suite(net(loss="own:scaled", schedule="step") | {"grid": grid}))
    first, second = (each.training for each in suite.entries)
    assert (first.loss.parameters, first.schedule.epochs) == ({"by": 2}, 3)
    assert (first.learning_rates, first.augment) == ({"body.0": 0.1}, None)
    assert second.augment.name == "own:flip"


def test_a_users_parts_are_keyed_counted_and_carried(bench):
    def run(**options):
        stopping = {"patience": 1, "monitor": "rank_by", "loss": "losses:scaled"}
        own = net(weights="start.pt", **stopping) | {"trained_on": ["svdb"]}
        (row,) = bench.run(bench.suite(own, split=SPLIT), **options)["entries"]
        assert row["status"] == "ok", row["error"]
        return row

    bench.write("own.py", OWN), bench.write("losses.py", OWN)
    start = nn.Sequential(nn.Flatten(), nn.Linear(20, 5))
    saved(start.state_dict(), bench.folder)
    first = run()
    assert first["parameters"]["training"]["loss"] == {"losses:scaled": {"by": 1}}
    assert first["external"] and [*first["losses"]] == ["train_loss", "valid_loss", "valid_f1_sv"]
    bench.write("losses.py", OWN.replace("by=1", "by=2"))
    second = run()
    assert second["losses"]["train_loss"] == pytest.approx([2 * first["losses"]["train_loss"][0]])
    saved({key: 0 * each for key, each in start.state_dict().items()}, bench.folder)
    third = run()
    assert third["losses"]["train_loss"] == pytest.approx([2 * np.log(5)])
    assert [row["tries"] for row in (first, second, third)] == [1, 2, 3]
    (board,) = all_boards(bench.out)
    bundled = board.sources(board.load().entries[0])
    assert "by=2" in bundled.files["losses.py"] and bundled.not_carried == ["start.pt"]
    assert not bench.export("net")
    assert "by=2" in next((bench.folder / "model").rglob("losses.py")).read_text()

    given = json.loads((bench.folder / "model/network/input.json").read_text())
    assert (given["x"], given["classes"]) == ({"shape": [1, 20], "fs": 20}, list("NSVFQ"))
    start.load_state_dict(torch.load(bench.folder / "model/network/state_dict.pt"))
    record = arena.load_record(bench.data / "p4")
    signal = arena.create("features", "signal", **given["entry"]["features"][0]["signal"])
    said = start(torch.tensor(signal.extract(record.ecg, record.beats)[:])).softmax(1)
    stored = [float(row["p_N"]) for row in bench.predictions(third) if row["record"][-2:] == "p4"]
    assert said[:, 0].tolist() == pytest.approx(stored, abs=1e-6) and np.ptp(stored) > 1e-5


def test_parts_may_be_objects_from_python(bench):
    bench.write("own.py", OWN)
    parts = {
        "loss": nn.CrossEntropyLoss(torch.tensor([1.0, 2, 3, 4, 5]), reduction="sum"),
        "augment": lambda x: 0 * x,
        "sampler": lambda target: torch.where(target == 0)[0][:10],
    }
    given = net(**parts) | {"classifier": lambda classes: nn.Sequential(nn.Flatten(), zeroed())}

    def zeroed():
        nn.init.zeros_((layer := nn.Linear(20, 5)).bias)
        return layer

    (row,) = bench.run(bench.suite(), entries=[given])["entries"]
    assert row["losses"] == {"train_loss": pytest.approx([10 * np.log(5)])}, row["error"]


@pytest.mark.parametrize(
    ("training", "more", "says"),
    [
        ({"weights": "own.py"}, {}, "starts from a file of weights, so it needs `trained_on`"),
        ({"weights": "own.py"}, {"trained_on": "p5"}, "trained on the patients of test records"),
        ({"weights": "absent.pt"}, {}, "there is no file of weights"),
        ({"loss": "focal"}, {}, 'as "module:name"'),
        ({"loss": {"own:scaled": {"bye": 1}}}, {}, "Did you mean 'by'"),
        ({"loss": "own:scaled", "class_weight": "sqrt"}, {}, "an open parameter `weight`"),
        ({"monitor": "f1_vs"}, {}, "Did you mean 'f1_sv'"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_trained(bench, training, more, says):
    bench.write("own.py", OWN)
    with pytest.raises(ArenaError, match=says):
        bench.run(bench.suite(net(**training) | more))


def test_a_labeller_gets_the_valid_side_which_is_part_of_the_protocol(bench):
    bench.write(
        "own.py",
        """
        class Own:
            def fit(self, examples, valid, report_epoch):
                report_epoch(trained=len(examples), watched=valid[0].patient if valid else -1)
            def label(self, ecg):
                return [9], ["N"]
        """,
    )
    own = {"name": "own", "labeller": "own:Own", "augment": {"gain": 2}}
    without = bench.run(bench.suite(own, split=SPLIT | {"valid": None}))
    results = bench.run(bench.suite(own, split=SPLIT))
    losses = [by_name(each)["own"]["losses"] for each in (without, results)]
    assert losses == [{"trained": [6], "watched": [at]} for at in (-1, 3)]
    assert without["protocol"] != results["protocol"]
    assert results["conditions"][0]["valid_records"] == ["cohort/p3"]
    said = [methods(board.load()) for board in all_boards(bench.out)]
    sentence = "used 1 record (p3), apart from both training and test."
    assert sorted(sentence in each for each in said) == [False, True], said


@pytest.mark.parametrize("has_it", [False, True])
def test_mixed_precision_is_used_only_where_the_hardware_has_it(monkeypatch, has_it):
    monkeypatch.setattr("torch.cpu.get_capabilities", lambda: {"avx512_bf16": has_it})
    mixed, plain = ours(mixed_precision=True), ours()
    assert np.array_equal(mixed, plain) != has_it
    assert np.corrcoef(mixed, plain)[0, 1] > 0.99
