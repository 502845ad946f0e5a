import inspect
import sys

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.calibration import CalibratedClassifierCV
from sklearn.ensemble import VotingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import average_precision_score
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, KBinsDiscretizer, StandardScaler
from sklearn.utils import all_estimators
from torch import nn
from workbench import entry

from arena.runner.jobs.code import Code
from arena.runner.registry.building import Plugin
from arena.runner.registry.facts import facts_of
from arena.runner.registry.sources import Source
from arena.runner.steps import learning
from arena.runner.steps.outputs import Features

pytestmark = pytest.mark.filterwarnings("ignore")

CLASSES = ("V", "N", "F", "S")  # not in the order of sorting, and F never occurs
LABELS = np.tile(["N", "N", "S", "V"], 15)


def parts(numbers):
    """Each class is high in a column of its own. The last column is the patient's number."""
    for patient in numbers:
        noise = np.random.default_rng(patient).integers(0, 3, (len(LABELS), 3))
        X = np.c_[noise + 6 * (LABELS[:, None] == list("NSV")), np.full(len(LABELS), patient)]
        yield ([Features("t", tuple("abcd"), X.astype(float))], np.arange(len(X)), patient, patient)


@pytest.fixture
def answers(monkeypatch):
    def plugin(kind, target, parameters):
        monkeypatch.setattr(sys, kind, target, raising=False)
        made = Plugin(kind, kind, Source("", "sys"), Code(), parameters, target=kind)
        assert not facts_of(made).refused
        return made

    def of(classifier, transform=None, columns="abc", **parameters):
        transforms = [plugin("transform", transform, {})] if transform else []
        chosen = [plugin("classifier", classifier, parameters)]
        learner = learning.Learner(chosen, transforms, list(columns), None, CLASSES, 0)
        fitted = learning.fit(learner, list(parts(range(4))), [LABELS] * 4)
        return learning.predict(learner, fitted, list(parts([0, 9])))

    return of


def assert_right(said):
    assert (said.classes[1] == LABELS).mean() > 0.9
    if said.probabilities is not None:
        assert (np.array(CLASSES)[said.probabilities[1].argmax(axis=1)] == LABELS).mean() > 0.9
        assert not said.probabilities[1][:, 2].any()


# These take several targets a row, or two classes only.
OF_OTHER_PROBLEMS = {
    *("ClassifierChain", "MultiOutputClassifier"),
    *("FixedThresholdClassifier", "TunedThresholdClassifierCV"),
}
NEEDED = {
    "BernoulliNB": {"binarize": 4},
    "RadiusNeighborsClassifier": {"radius": 4},
    "DummyClassifier": {"strategy": "constant", "constant": "S"},
}


@pytest.mark.parametrize(
    "kind", [kind for name, kind in all_estimators("classifier") if name not in OF_OTHER_PROBLEMS]
)
def test_every_classifier_of_scikit_learn(answers, kind):
    parts = {"estimator": LogisticRegression(), "estimators": [["one", LogisticRegression()]]}
    asked = inspect.signature(kind).parameters
    given = {name: part for name, part in parts.items() if name in asked}
    given = {} if "n_estimators" in asked else given
    said = answers(kind, **given, **NEEDED.get(kind.__name__, {}))
    if kind.__name__ == "DummyClassifier":
        assert set(said.classes[1]) == {"S"}
    else:
        assert_right(said)


@pytest.mark.parametrize("name", ["xgboost.XGBClassifier", "lightgbm.LGBMClassifier"])
def test_boosting_libraries(answers, name):
    module, kind = name.split(".")
    said = answers(getattr(pytest.importorskip(module), kind), n_estimators=20)
    assert said.probabilities is not None
    assert_right(said)


def test_a_sparse_transform_and_a_function_in_a_pipeline(answers):
    assert_right(answers(LogisticRegression, KBinsDiscretizer(2, strategy="uniform")))
    logarithm = FunctionTransformer(lambda X: np.log1p(X))
    assert_right(answers(make_pipeline(logarithm, LogisticRegression())))
    assert_right(answers(LogisticRegression, make_pipeline(logarithm)))


class Strict(ClassifierMixin, BaseEstimator):
    """Scores 1 only if it `knows` the classes, on patients whom it was not fitted on."""

    def __init__(self, knows=False):
        self.knows = knows

    def fit(self, X, y):
        self.seen_, self.classes_ = set(X[:, -1]), np.unique(y)
        return self

    def score(self, X, y):
        return float(self.knows and not self.seen_ & set(X[:, -1]))

    def predict_proba(self, X):
        return np.eye(3)[self.knows * X[:, :3].argmax(axis=1)]

    def predict(self, X):
        return self.classes_[self.predict_proba(X).argmax(axis=1)]


@pytest.mark.parametrize(
    "wrapped",
    [
        lambda search: search,
        make_pipeline,
        lambda search: VotingClassifier([("one", make_pipeline(search))], voting="soft"),
        lambda search: CalibratedClassifierCV(search, cv=GroupKFold(2)),
    ],
)
def test_a_search_by_groups_is_given_the_patients(answers, wrapped):
    search = GridSearchCV(Strict(), {"knows": [False, True]}, cv=GroupKFold(2, shuffle=True))
    assert_right(answers(wrapped(search), columns="abcd"))


def test_a_network_of_skorch_is_given_float32(answers):
    def pipeline(*cast):
        def layers():
            return nn.Linear(3, 3)

        options = {"criterion": nn.CrossEntropyLoss, "train_split": None, "verbose": 0}
        net = pytest.importorskip("skorch").NeuralNetClassifier(layers, lr=0.5, **options)
        return make_pipeline(StandardScaler(), *cast, net)

    ours, control = answers(pipeline()), answers(pipeline(FunctionTransformer(np.float32)))
    assert_right(ours)
    assert np.allclose(ours.probabilities, control.probabilities, atol=1e-4)


def test_probabilities_are_stored_and_give_the_figures(bench):
    classifier = "sklearn.naive_bayes:GaussianNB"
    results = bench.run(bench.suite(entry("bayes", classifier=classifier), entry()))
    bayes, nearest = sorted(results["entries"], key=lambda each: each["name"])
    rows = bench.predictions(bayes)
    is_v, said = [r["reference"] == "V" for r in rows], [float(r["p_V"]) for r in rows]
    assert bayes["metrics"]["v_ap"] == pytest.approx(average_precision_score(is_v, said))
    assert "v_ap" not in nearest["metrics"]


def test_a_regressors_numbers_are_not_taken_for_classes(bench):
    result = bench.run(bench.suite(entry(classifier="sklearn.linear_model:Ridge")))["entries"][0]
    assert "Is it a regressor?" in result["error"]
