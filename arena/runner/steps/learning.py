"""Jobs that fit and apply a classifier. Only `fit` is given labels, and never the test side's."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from arena.contracts import Explanation, Floats, Indices, Labels, Membership, ModelSummary
from arena.runner.jobs.job import stopwatch
from arena.runner.jobs.seeding import seed_generators
from arena.runner.registry import pickling, unpickling
from arena.runner.registry.building import (
    Plugin,
    asked_by_fit,
    build,
    is_network,
    load_code,
    vouch_for,
)
from arena.runner.registry.parts import Marks, marks_of, parts_of
from arena.runner.steps import devices, estimators
from arena.runner.steps.epochs import Curves
from arena.runner.steps.learned_state import Witness, witness
from arena.runner.steps.learner import Learner
from arena.runner.steps.rows import Labelled, Part, Rows, assembled, call

SEARCH_FOLDS = 3
WITNESS_ROWS = 32  # of each class

# What was learned, in the plugins' own objects and plain values: it is part of an exported model.
# `transforms`; `learned`, the classes seen; `shaped`, if signals stay apart from the columns; then
# `network`, or what `fitted_classifier` or `fitted_classifiers` gives.
Learned = dict[str, Any]


@dataclass(frozen=True)
class FitReport(Marks):
    """What a fit shows of its method. A wrapper may make its parts only when it is fitted."""

    chosen: int = 0  # which of the learner's `candidates`
    losses: dict[str, list[float]] = field(default_factory=dict)  # and other figures, by epoch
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


def fit(
    learner: Learner,
    parts: Iterable[Part],
    labels: list[Labels],
    valid: tuple[Any, Any] | None = None,  # the parts and labels of that side
) -> Fitted:
    rows, y = assembled(parts, learner.columns), np.concatenate(labels)
    valid = valid and (assembled(valid[0], learner.columns), np.concatenate(valid[1]))
    with devices.cores(learner.training.threads):
        chosen = _best_candidate(learner, rows, y, valid) if learner.candidates[1:] else 0
        model, kept, report = _fit(learner, chosen, rows, y, valid)
    report = replace(report, **vars(marks_of(report, [t.marks for t in next(iter(parts))[0]])))
    return packed(model, lambda: partial(_answer, learner, rows.few(y, WITNESS_ROWS)), report, kept)


def packed(model: Any, question: Callable[[], Any], report: FitReport, rows: Indices) -> Fitted:
    pickled, report = pickling.dumps(model), replace(report, **vars(marks_of(model, report)))
    if report.losses and report.parameter_count is None and (torch := sys.modules.get("torch")):
        own = (p for p in parts_of(model, shared=False) if isinstance(p, torch.nn.Parameter))
        report = replace(report, parameter_count=sum(each.numel() for each in own) or None)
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


def as_given(probabilities: Floats) -> Predicted:
    """Another program's, with a row for each record."""
    return Predicted([], list(probabilities[:, None]), FitReport())


def explain(
    learner: Learner, fitted: Fitted, parts: Iterable[Part], row: int
) -> Explanation | None:
    """Why `row` of these parts got its class, with training rows counted before balancing."""
    model = _opened(learner, fitted)
    if not hasattr(model.get("classifier"), "explain"):
        return None
    rows = _prepared(model, assembled(parts, learner.columns))
    told = call(model["classifier"].explain, rows, row)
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


def weights_and_input(learner: Learner, fitted: Fitted) -> tuple[bytes, dict[str, Any]]:
    """Of a network: its `state_dict` as torch saves it, and what it must be given."""
    from arena.runner.steps.network import saved_weights

    network = _opened(learner, fitted)["network"]
    return saved_weights(network), network["input"]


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
    learner: Learner, chosen: int, rows: Rows, y: Any, valid: Labelled | None
) -> tuple[Learned, Indices, FitReport]:
    plugin, training = replace(learner.candidates[chosen], seed=learner.seed), learner.training
    if trained_here := is_network(plugin):
        from arena.runner.steps.trainer import train
    asked = ("signals", "valid", "device") if trained_here else asked_by_fit(plugin)
    transforms = [build(replace(each, seed=learner.seed)) for each in learner.transforms]
    kept = _balanced(y, learner.balance, learner.seed)
    rows, y = (rows.at(kept), y[kept]) if learner.balance else (rows, y)
    model: Learned = {"transforms": transforms, "learned": np.unique(y).tolist()}
    model["shaped"] = "signals" in asked
    with devices.taken(training.device if "device" in asked else "cpu") as device, stopwatch("fit"):
        rows = rows if model["shaped"] else rows.flattened()
        for transform in transforms:
            rows = estimators.transformed(estimators.fitted(transform, rows, y), rows)
        valid = (_prepared(model, valid[0]), valid[1]) if valid and "valid" in asked else None
        if trained_here:
            done = train(replace(learner, candidates=[plugin]), (rows, y), valid, device)
            model["network"], marks = done.forward.network, vars(marks_of(done.parts))
            size = sum(each.numel() for each in done.forward.module.parameters())
            return model, kept, FitReport(chosen, done.curves.by_name, size, **marks)
        curves = Curves()

        def make() -> Any:
            curves.by_name.clear()  # of an attempt that was refused
            return build(plugin)

        offered = {"device": device, "report_epoch": curves.report_epoch}
        fits = estimators.fitted_classifiers if learner.multilabel else estimators.fitted_classifier
        model |= fits(make, rows, y, valid, **offered)
    return model, kept, FitReport(chosen, curves.by_name)


def _prepared(model: Learned, rows: Rows) -> Rows:
    rows = rows if model.get("shaped", "network" in model) else rows.flattened()
    rows = reduce(lambda rows, each: estimators.transformed(each, rows), model["transforms"], rows)
    return estimators.in_float32(rows) if model.get("float32") else rows


def _predict(
    learner: Learner, model: Learned, rows: Rows, with_probabilities: bool = False
) -> tuple[Labels, Floats | None]:
    classes = learner.classes
    with stopwatch("predict"):
        rows = _prepared(model, rows)
        if "network" in model:
            from arena.runner.steps import network

            device = devices.present(learner.training.device)
            probabilities = network.probabilities(model["network"], rows, len(classes), device)
            return np.array(classes)[probabilities.argmax(axis=1)], probabilities
        if learner.multilabel:
            return np.full(len(rows), ""), estimators.probabilities_by_label(model, rows)
        classifier, codes = model["classifier"], model["codes"]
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


def _best_candidate(learner: Learner, rows: Rows, y: Any, valid: Labelled | None) -> int:
    """By macro F1, or with several labels by macro AUROC, over folds of training patients."""
    from sklearn.metrics import f1_score, roc_auc_score
    from sklearn.model_selection import GroupKFold

    patients = len(np.unique(rows.groups))
    if patients < 2:
        raise ValueError("`search` needs at least two training patients.")
    folds = list(GroupKFold(min(SEARCH_FOLDS, patients)).split(y, y, rows.groups))

    def score(tried: int) -> float:
        predicted = np.empty(y.shape, float if learner.multilabel else object)
        for train, held_out in folds:
            model = _fit(learner, tried, rows.at(train), y[train], valid)[0]
            predicted[held_out] = _predict(learner, model, rows.at(held_out))[learner.multilabel]
        if learner.multilabel:
            varying = np.ptp(y, axis=0) > 0
            return float(roc_auc_score(y[:, varying], predicted[:, varying]))
        return float(f1_score(y, predicted.astype(str), labels=np.unique(y), average="macro"))

    return max(range(len(learner.candidates)), key=score)
