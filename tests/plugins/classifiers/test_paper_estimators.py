"""What all of the papers' classifiers must do."""

import pickle
import re

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from arena.plugins.classifiers.anfis import Anfis
from arena.plugins.classifiers.fuzzy_equivalence import FuzzyEquivalence
from arena.plugins.classifiers.gra import GreyRelational
from arena.plugins.classifiers.lda import WeightedLda
from arena.plugins.classifiers.mamdani import Mamdani
from arena.plugins.classifiers.mlp import Perceptron
from arena.plugins.classifiers.wnn import WaveletNetwork
from arena.plugins.features.pca import PrincipalComponents

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:.*fire no rule")

SHORT = {"epochs": 60, "random_state": 0}
MODELS = {
    "gra": GreyRelational(),
    "gra-averaged": GreyRelational(3, random_state=0),
    "lda": WeightedLda(),
    "fuzzy-equivalence": FuzzyEquivalence(),
    "mamdani": Mamdani(),
    "mamdani-gaussian": Mamdani(membership="gaussian", centroid="integrated"),
    "wnn": WaveletNetwork(**SHORT),
    "wnn-meyer": WaveletNetwork("meyer", **SHORT),
    "mlp": Perceptron(**SHORT),
    "mlp-binary": Perceptron(output="binary", **SHORT),
    "anfis": Anfis(**SHORT),
    "anfis-trapezoid": Anfis(membership="trapezoid", codes=["N", "S", "V", "F"], **SHORT),
    "anfis-clustered": Anfis(1, "gaussian", clusters=3, **SHORT),
}


@pytest.fixture(params=MODELS)
def model(request):
    return clone(MODELS[request.param])


def blobs(seed=0, each=30):
    centres = np.repeat([[1.0, 1.0], [4.0, 1.0], [4.0, 4.0]], each, axis=0)
    X = centres + np.random.default_rng(seed).normal(0, 0.25, centres.shape)
    X.flags.writeable = False
    return X, np.repeat(["N", "S", "V"], each)


def test_works_in_a_pipeline(model):
    pipeline = make_pipeline(PrincipalComponents(2), model)
    assert cross_val_score(pipeline, *blobs(), cv=2).min() > 0.9


def test_units_do_not_matter(model):
    (X, y), (test, truth) = blobs(), blobs(1)
    assert model.fit(X * 1e-7, y).score(test * 1e-7, truth) > 0.95


def test_same_seed_and_pickle_give_the_same_answers(model):
    anywhere = np.random.default_rng(2).uniform(0, 5, (200, 2))
    twin = pickle.loads(pickle.dumps(clone(model).fit(*blobs())))
    assert (model.fit(*blobs()).predict(anywhere) == twin.predict(anywhere)).all()


def test_constant_feature(model):
    (X, y), (test, truth) = blobs(), blobs(1)
    model.fit(np.c_[X, np.full(len(X), 0.1)], y)
    assert model.score(np.c_[test, np.full(len(test), 0.1)], truth) > 0.95


def test_only_constant_features(model):
    y = np.array(["N"] * 4 + ["V"])
    assert set(model.fit(np.zeros((5, 2)), y).predict(blobs()[0])) <= {"N", "V"}


def test_class_of_one_example(model):
    X, y = blobs()
    model.fit(np.r_[X, [[1.0, 4.0]]], np.r_[y, ["F"]])
    assert list(model.classes_) == ["F", "N", "S", "V"]
    assert model.score(*blobs(1)) > 0.9


def test_class_absent_from_training(model):
    X, y = blobs()
    predicted = model.fit(X[:60], y[:60]).predict(X)
    assert set(predicted) == {"N", "S"}
    assert (predicted[:60] == y[:60]).all()


@pytest.mark.parametrize("rows", [1, 30])
def test_one_class(model, rows):
    X, y = blobs()
    assert set(model.fit(X[:rows], y[:rows]).predict(X)) == {"N"}


def test_rows_far_from_training(model):
    far = np.array([[1e12, -1e12], [0, 0], [-1e-30, 1e30]])
    assert set(model.fit(*blobs()).predict(far)) <= {"N", "S", "V"}
    for method in ("outputs", "predict_proba", "grades"):
        if hasattr(model, method):
            assert np.isfinite(getattr(model, method)(far)).all()


def test_no_test_rows(model):
    assert model.fit(*blobs()).predict(np.empty((0, 2))).shape == (0,)


def test_bad_rows_are_refused(model):
    with pytest.raises(NotFittedError):
        model.predict(np.ones((1, 2)))
    model.fit(*blobs())
    with pytest.raises(ValueError, match="NaN"):
        model.predict([[np.nan, 1]])
    with pytest.raises(ValueError, match="features"):
        model.predict(np.ones((1, 3)))


@pytest.mark.parametrize("name", [name for name in MODELS if hasattr(MODELS[name], "explain")])
def test_explanation_opens_with_the_predicted_class(name):
    model = clone(MODELS[name]).fit(*blobs(), feature_names=["width", "height"])
    anywhere = np.random.default_rng(3).uniform(0, 5, (25, 2))
    for row, predicted in enumerate(model.predict(anywhere)):
        lines = model.explain(anywhere, row).lines
        assert re.search(r"(?:[Cc]lass|in training,) ([NSV])\b", lines[0])[1] == predicted
        assert "width" in " ".join(lines) or "height" in " ".join(lines)


@pytest.mark.parametrize("name", ["wnn", "mlp", "anfis", "mamdani"])
def test_class_weight_decides_between_identical_rows(name):
    X, y = np.repeat([[0.0], [1.0]], 8, axis=0), np.array(["N"] * 14 + ["V"] * 2)
    for weight, expected in [(None, "N"), ("balanced", "V"), ({"N": 1, "V": 9, "Q": 1}, "V")]:
        model = clone(MODELS[name]).set_params(class_weight=weight).fit(X, y)
        assert list(model.predict([[0.0], [1.0]])) == ["N", expected]


@pytest.mark.parametrize(
    ("name", "parameter", "value"),
    [
        ("gra", "xi", 0),
        ("gra", "templates", 0),
        ("gra", "templates", {"n": 2}),
        ("lda", "class_cap", -1),
        ("fuzzy-equivalence", "q", 0.5),
        ("mamdani", "centroid", "mean"),
        ("mamdani", "terms", 1),
        ("mamdani", "class_weight", "even"),
        ("wnn", "wavelet", "haar"),
        ("wnn", "hidden", 2.5),
        ("wnn", "class_weight", {"V": -1}),
        ("wnn", "class_weight", {"v": 2}),
        ("mlp", "hidden", [4, 0]),
        ("anfis", "order", 2),
        ("anfis", "terms", [2]),
        ("anfis", "terms", [2, [3, 1]]),
        ("anfis", "terms", 40),
        ("anfis", "codes", ["N", "V"]),
        ("anfis-clustered", "terms", 2),
    ],
)
def test_bad_parameter_is_named(name, parameter, value):
    with pytest.raises(ValueError, match=parameter):
        clone(MODELS[name]).set_params(**{parameter: value}).fit(*blobs())
