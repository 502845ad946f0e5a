"""`wnn` and `mlp`, and the training that they share."""

import numpy as np
import pytest
import torch
from scipy.optimize import approx_fprime

from arena.plugins.classifiers import _network, mlp, wnn
from arena.plugins.classifiers._wavelets import WAVELETS

RANDOM = np.random.default_rng(0)
X = RANDOM.uniform(-1, 1, (300, 2))
XOR = np.where(X[:, 0] * X[:, 1] > 0, "N", "V")


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("morlet", lambda t: np.cos(1.75 * t) * np.exp(-(t**2) / 2)),
        ("mexican-hat", lambda t: (1 - t**2) * np.exp(-(t**2) / 2)),
        ("gaussian", lambda t: -t * np.exp(-(t**2) / 2)),
    ],
)
def test_wavelet_values(name, formula):
    t = np.linspace(-4.001, 4, 200)
    assert WAVELETS[name](torch.tensor(t))[0].numpy() == pytest.approx(formula(t), abs=1e-12)


def test_meyer_is_orthonormal_to_its_shifts_and_dilation():
    t = torch.arange(-8, 8, 1 / 64, dtype=torch.float64)

    def meyer(t):  # in its usual place, centred on 1/2
        return WAVELETS["meyer"]((t - 0.5).clamp(-8, 8))[0]

    products = [float(meyer(t) @ other) / 64 for other in (meyer(t), meyer(t - 1), meyer(2 * t))]
    assert products == pytest.approx([1, 0, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("network", "shapes"),
    [(wnn.WaveletNetwork(name), [(3, 2), (3, 1), (3, 1), (2, 3), (2, 1)]) for name in WAVELETS]
    + [(mlp.Perceptron(), [(3, 2), (3, 1), (2, 3), (2, 1)])],
)
def test_gradient_equals_finite_differences(network, shapes):
    random = np.random.default_rng(1)
    start = [random.uniform(0.5, 1.5, shape) for shape in shapes]
    targets, weights = random.random((20, 2)), random.random(20)
    error = _network.squared_error(network._forward, start, X[:20], targets, weights, torch.float64)
    vector = _network.joined(start)
    numerical = approx_fprime(vector, lambda v: error(v)[0], 1e-8)
    assert error(vector)[1] == pytest.approx(numerical, rel=1e-4, abs=1e-4)


def test_outputs_follow_equation_7():
    model = wnn.WaveletNetwork(epochs=5, random_state=0).fit(X, XOR)
    w, b1, a, v, b2 = model.parameters_
    t = (w @ model.scaler_(X).T - b1) / a
    expected = v @ (np.cos(1.75 * t) * np.exp(-(t**2) / 2)) - b2
    assert model.outputs(X) == pytest.approx(expected.T)


@pytest.mark.parametrize(("reading", "scale"), [("range", 0.2 * 2), ("sum", 0.2 * 4)])
def test_start_follows_equations_21_and_22(reading, scale):
    model = wnn.WaveletNetwork(initial_scale=reading, random_state=0)
    model.classes_ = np.array(["N", "V"])
    (weights, shifts, scales, *_), _ = model._start(np.array([[1.0], [3.0]]))
    assert shifts == pytest.approx(2 * weights)
    assert scales == pytest.approx(scale * weights)


@pytest.mark.parametrize(
    "model",
    [
        *(wnn.WaveletNetwork(name, epochs=150) for name in WAVELETS),
        wnn.WaveletNetwork(optimizer="gradient-descent", epochs=800),
        mlp.Perceptron(epochs=150),
    ],
    ids=repr,
)
def test_learns_exclusive_or(model):
    assert model.set_params(random_state=0).fit(X[:200], XOR[:200]).score(X[200:], XOR[200:]) > 0.85


@pytest.mark.parametrize("seed", range(6))
def test_every_seed_finds_a_rare_class_among_skewed_features(seed):
    # With inputs scaled to 0..1, some seeds shrank every scale to zero and called all rows N.
    rows = np.random.default_rng(0).lognormal(0, 0.5, (600, 5))
    labels = np.where((rows[:, 0] < 0.8) & (rows[:, 3] > 1.2), "V", "N")
    model = wnn.WaveletNetwork(epochs=150, random_state=seed).fit(rows, labels)
    assert (model.predict(rows)[labels == "V"] == "V").mean() > 0.85


def test_divergence_is_an_error():
    model = wnn.WaveletNetwork(optimizer="gradient-descent", learning_rate=50, random_state=0)
    with pytest.raises(ValueError, match="lower learning_rate"):
        model.fit(X, XOR)


def test_eight_classes_take_three_bits():
    corners = np.array([[k >> 2 & 1, k >> 1 & 1, k & 1] for k in range(8)], dtype=float)
    model = mlp.Perceptron(output="binary", optimizer="gradient-descent", random_state=0)
    model.fit(corners, list("abcdefgh"))
    assert (model.outputs(corners).round() == corners).all()
    assert "".join(model.predict(corners)) == "abcdefgh"
