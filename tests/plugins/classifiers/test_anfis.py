import numpy as np
import pytest
import skfuzzy
from scipy.optimize import approx_fprime

from arena.plugins.classifiers._anfis_start import _grid
from arena.plugins.classifiers._sugeno import SHAPES, Sugeno, initial_sets
from arena.plugins.classifiers.anfis import Anfis

NAMES = ["rr_prev", "rr_ratio", "qrs_duration"]
BEATS = np.random.default_rng(0).uniform([0.3, 0.4, 0.06], [1.1, 2.0, 0.2], (600, 3))
WIDE = np.where(BEATS[:, 2] > 0.14, "V", "N")


def small_network(shape, order):
    start = _grid([np.array([0.1, 0.8]), np.array([0.1, 0.45, 0.9])])
    sets = initial_sets(shape, start.centres, start.widths)
    random = np.random.default_rng(1)
    sets += random.normal(0, 0.03, sets.shape)
    return Sugeno(shape, order, start.inputs, start.premises), sets, random.random((2, 80))


def test_shapes_equal_scikit_fuzzy():
    x = np.linspace(-3, 3, 61)
    cases = [
        ("bell", [1.5, 4], skfuzzy.gbellmf(x, 1.5, 2, 0)),
        ("gaussian", [np.sqrt(2 * np.log(2)) * 0.7], skfuzzy.gaussmf(x, 0, 0.7)),
        ("trapezoid", [1.5, 1, 2], skfuzzy.trapmf(x, [-2, -1, 0.5, 2.5])),
    ]
    for name, numbers, expected in cases:
        assert np.exp(SHAPES[name](x, *np.log(numbers))[0]) == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_gradient_equals_finite_differences(shape, order):
    network, sets, data = small_network(shape, order)
    rows = (data, np.array([np.sin(5 * data[0]) * data[1], data[0] ** 2]), data[1] + 0.1, 1e-3)
    numerical = approx_fprime(
        sets.ravel(), lambda v: network.hybrid_pass(v.reshape(sets.shape), *rows)[0], 1e-7
    )
    analytic = network.hybrid_pass(sets, *rows)[2].ravel()
    assert analytic == pytest.approx(numerical, rel=1e-3, abs=1e-5)


def test_first_order_consequents_recover_a_plane_in_one_pass():
    network, sets, data = small_network("bell", 1)
    plane = 2 * (data[:1] - 0.5) - 3 * (data[1:] - 0.5) + 1
    consequents = network.hybrid_pass(sets, data, plane, np.ones(80), 1e-12)[1]
    assert consequents.reshape(6, 3) == pytest.approx(np.tile([1, 2, -3], (6, 1)), abs=1e-5)


def test_outputs_follow_equations_9_to_13():
    model = Anfis(1, terms=2, epochs=5).fit(BEATS[:, 1:], WIDE)
    x = model.range_(BEATS[:, 1:])[5]
    mu = [
        1 / (1 + abs((x[k // 2] - c) / np.exp(a)) ** np.exp(b))
        for k, (c, a, b) in enumerate(model.sets_)
    ]
    w = np.array([mu[i] * mu[j] for i in (0, 1) for j in (2, 3)])
    f = np.r_[1, x - 0.5] @ model.consequents_.reshape(4, 3, 2)
    assert model.outputs(BEATS[:, 1:])[5] == pytest.approx(w @ f / w.sum(), abs=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_learns_a_boundary_that_least_squares_alone_cannot_reach(shape):
    X = np.random.default_rng(2).random((900, 2))
    y = np.where((X[:, 0] > 0.8) != (X[:, 1] > 0.25), "V", "N")
    before, after = (
        Anfis(membership=shape, epochs=epochs).fit(X[:600], y[:600]).score(X[600:], y[600:])
        for epochs in (0, 300)
    )
    assert before < 0.87 and after > 0.95


def test_the_papers_twelve_rules_in_words_and_seconds():
    model = Anfis(codes=["N", "V"]).fit(BEATS, WIDE, feature_names=NAMES)
    summary = model.summary()
    assert len(summary.rules) == 12
    for rule in summary.rules:
        assert ("qrs_duration is high" in rule) == ("then class V" in rule)
    low, high = (each for each in summary.memberships if each.feature == "qrs_duration")

    def crossing(first, second):
        return low.x[np.argmax(np.greater(second, first))]

    assert crossing(low.before, high.before) == pytest.approx(0.12, abs=0.003)
    assert crossing(low.after, high.after) == pytest.approx(0.14, abs=0.003)


def test_one_output_is_rounded_to_the_given_codes():
    x = np.linspace(0, 1, 90)[:, None]
    model = Anfis(terms=3, codes=["N", "A", "V"]).fit(x, np.repeat(["N", "A", "V"], 30))
    probes = [[0.1], [0.5], [0.9]]
    assert model.outputs(probes).ravel() == pytest.approx([1, 2, 3], abs=0.1)
    assert list(model.predict(probes)) == ["N", "A", "V"]


def test_row_between_all_trapezoids():
    x = np.r_[np.linspace(0, 0.1, 20), np.linspace(0.9, 1, 20)][:, None]
    model = Anfis(membership="trapezoid", clusters=2, epochs=0, random_state=0)
    model.fit(x, np.repeat(["N", "V"], 20))
    assert model.outputs([[0.5]])[0] == pytest.approx([0.5, 0.5], abs=0.01)
    assert "No rule fires" in model.explain([[0.5]], 0).lines[1]
    assert "No rule fires" not in " ".join(model.explain([[0.05]], 0).lines)


def test_a_grid_that_would_explode_becomes_clusters():
    X = np.random.default_rng(3).random((100, 30))
    model = Anfis(epochs=2, random_state=0).fit(X, WIDE[:100])
    assert len(model.summary().rules) == 8
