"""Jobs that fit and apply a classifier. Only `fit` is given labels, and only training ones."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import partial, reduce
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from arena.contracts import Explanation, Floats, Indices, Labels, Membership, ModelSummary
from arena.data.suite.training import Training
from arena.runner.jobs.job import stopwatch
from arena.runner.jobs.seeding import seed_generators
from arena.runner.registry import unpickling
from arena.runner.registry.building import Plugin, build, is_network, load_code, vouch_for
from arena.runner.registry.parts import Marks, marks_of
from arena.runner.steps import estimators
from arena.runner.steps.learned_state import Witness, witness
from arena.runner.steps.rows import Part, Rows, assembled, call

SEARCH_FOLDS = 3
WITNESS_ROWS = 32  # of each class

# What was learned, in the plugins' own objects and plain values: it is part of an exported model.
# `transforms` and `learned`, the classes seen; then `network`, or `classifier` and its `codes`.
Learned = dict[str, Any]


@dataclass(frozen=True)
class Learner:
    """All of an entry that comes after its features. `search` gives it several `candidates`."""

    candidates: list[Plugin]
    transforms: list[Plugin]
    columns: list[str]
    balance: str | int | None
    classes: tuple[str, ...]
    seed: int
    training: Training = field(default_factory=Training)

    @property
    def classifier(self) -> Plugin:
        return self.candidates[0]


@dataclass(frozen=True)
class FitReport(Marks):
    """What a fit shows of its method. A wrapper may make its parts only when it is fitted."""

    chosen: int = 0  # which of the learner's `candidates`
    losses: dict[str, list[float]] = field(default_factory=dict)  # of a network, by epoch
    parameter_count: int | None = None


@dataclass(frozen=True)
class Fitted:
    """`pickled` is opened by workers only. `rows` are the training rows that `fit` was given."""

    pickled: bytes
    rows: Indices
    report: FitReport
    witness: Witness | None = None


class Predicted(NamedTuple):
    """Part by part. `probabilities` have a column for each class, if the method gives any."""

    classes: list[Labels]
    probabilities: list[Floats] | None
    report: FitReport

    def of_part(self, at: int) -> tuple[Labels, Floats | None]:
        return self.classes[at], None if self.probabilities is None else self.probabilities[at]


def fit(learner: Learner, parts: Iterable[Part], labels: list[Labels]) -> Fitted:
    rows, y = assembled(parts, learner.columns), np.concatenate(labels)
    chosen = _best_on_training_patients(learner, rows, y) if learner.candidates[1:] else 0
    model, kept, report = _fit(learner, chosen, rows, y)
    return packed(model, lambda: partial(_answer, learner, rows.few(y, WITNESS_ROWS)), report, kept)


def packed(model: Any, question: Callable[[], Any], report: FitReport, rows: Indices) -> Fitted:
    pickled, report = cloudpickle.dumps(model), replace(report, **vars(marks_of(model)))
    return Fitted(pickled, rows, report, witness(pickled, question))


def predict(learner: Learner, fitted: Fitted, parts: Iterable[Part]) -> Predicted:
    """The classifier sees all parts in one call."""
    ends = np.cumsum([len(part[1]) for part in parts])
    if not ends[-1]:
        return Predicted([np.empty(0, str) for _ in parts], None, fitted.report)
    rows = assembled(parts, learner.columns)
    model = _opened(learner, fitted)
    classes, probabilities = _predict(learner, model, rows, with_probabilities=True)
    by_part = None if probabilities is None else np.split(probabilities, ends[:-1])
    return Predicted(np.split(classes, ends[:-1]), by_part, fitted.report)


def explain(
    learner: Learner, fitted: Fitted, parts: Iterable[Part], row: int
) -> Explanation | None:
    """Why `row` of these parts got its class, with training rows counted before balancing."""
    model = _opened(learner, fitted)
    if not hasattr(model.get("classifier"), "explain"):
        return None
    told = call(
        model["classifier"].explain, _prepared(model, assembled(parts, learner.columns)), row
    )
    behind = fitted.rows[np.asarray(told.training_rows, dtype=np.int64)]
    return Explanation([str(line) for line in told.lines], behind.tolist())


def summarise(learner: Learner, fitted: Fitted) -> ModelSummary | None:
    summarised = getattr(_opened(learner, fitted).get("classifier"), "summary", None)
    summary = summarised() if callable(summarised) else None
    if not isinstance(summary, ModelSummary):
        return None
    curves = [
        Membership(**{key: np.asarray(value).tolist() for key, value in asdict(each).items()})
        for each in summary.memberships
    ]
    return ModelSummary([str(rule) for rule in summary.rules], curves)


def unpickled(fitted: Fitted, plugins: list[Plugin], seed: int) -> Any:
    load_code(plugins)
    if fitted.witness:
        fitted.witness.check(fitted.pickled)
    model = unpickling.loads(fitted.pickled)
    vouch_for(model.get("classifier") if isinstance(model, dict) else model)
    seed_generators(seed)
    return model


def _opened(learner: Learner, fitted: Fitted) -> Learned:
    plugins = [*learner.transforms, learner.candidates[fitted.report.chosen]]
    return unpickled(fitted, plugins, learner.seed)


def _answer(learner: Learner, rows: Rows, model: Learned) -> Labels | Floats:
    labels, probabilities = _predict(learner, model, rows, True)
    return labels if probabilities is None else probabilities


def _fit(
    learner: Learner, chosen: int, rows: Rows, y: Labels
) -> tuple[Learned, Indices, FitReport]:
    transforms = [build(replace(plugin, seed=learner.seed)) for plugin in learner.transforms]
    plugin = replace(learner.candidates[chosen], seed=learner.seed)
    kept, report = _balanced(y, learner.balance, learner.seed), FitReport(chosen)
    rows, y = (rows.at(kept), y[kept]) if learner.balance else (rows, y)
    model: Learned = {"transforms": transforms, "learned": np.unique(y).tolist()}
    if trained_here := is_network(plugin):
        from arena.runner.steps import network
    with stopwatch("fit"):
        rows = rows if trained_here else rows.flattened()
        for transform in transforms:
            rows = estimators.transformed(estimators.fitted(transform, rows, y), rows)
        if trained_here:
            model["network"], losses, size = network.train(
                plugin, learner.training, rows, y, learner.classes
            )
            report = replace(report, losses=losses, parameter_count=size)
        else:
            model["classifier"], model["codes"] = estimators.fitted_classifier(
                lambda: build(plugin), rows, y
            )
    return model, kept, report


def _prepared(model: Learned, rows: Rows) -> Rows:
    rows = rows if "network" in model else rows.flattened()
    return reduce(lambda rows, each: estimators.transformed(each, rows), model["transforms"], rows)


def _predict(
    learner: Learner, model: Learned, rows: Rows, with_probabilities: bool = False
) -> tuple[Labels, Floats | None]:
    classes = learner.classes
    if "network" in model:
        from arena.runner.steps import network

        with stopwatch("predict"):
            device = learner.training.device
            probabilities = network.probabilities(
                model["network"], _prepared(model, rows), len(classes), device
            )
        return np.array(classes)[probabilities.argmax(axis=1)], probabilities
    classifier, codes = model["classifier"], model["codes"]
    with stopwatch("predict"):
        rows = _prepared(model, rows)
        labels = estimators.predicted(classifier, codes, rows, classes)
    if not with_probabilities:
        return labels, None
    return labels, estimators.probabilities(classifier, rows, model["learned"], codes, classes)


def _balanced(y: Labels, balance: str | int | None, seed: int) -> Indices:
    """The rows to train on, still in order of record and time."""
    if balance is None:
        return np.arange(len(y))
    random = np.random.default_rng(seed)
    members = [random.permutation(np.flatnonzero(y == name)) for name in np.unique(y)]
    sizes = [len(each) for each in members]
    size = {"undersample": min(sizes), "oversample": max(sizes)}.get(str(balance)) or int(balance)
    drawn = (np.resize(each, size) if balance == "oversample" else each[:size] for each in members)
    return np.sort(np.concatenate(list(drawn)))


def _best_on_training_patients(learner: Learner, rows: Rows, y: Labels) -> int:
    """The candidate with the best macro F1 over folds of the training patients."""
    from sklearn.metrics import f1_score
    from sklearn.model_selection import GroupKFold

    patients = len(np.unique(rows.groups))
    if patients < 2:
        raise ValueError("`search` needs at least two training patients.")
    folds = list(GroupKFold(min(SEARCH_FOLDS, patients)).split(y, y, rows.groups))

    def score(tried: int) -> float:
        predicted = np.empty(len(y), dtype=np.array(learner.classes).dtype)
        for train, held_out in folds:
            model = _fit(learner, tried, rows.at(train), y[train])[0]
            predicted[held_out] = _predict(learner, model, rows.at(held_out))[0]
        return float(f1_score(y, predicted, labels=np.unique(y), average="macro"))

    return max(range(len(learner.candidates)), key=score)
