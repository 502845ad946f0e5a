"""A scikit-learn classifier in the task `multilabel`: given all labels, or one at a time."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from arena.contracts import Floats
from arena.runner.jobs.progress import tell
from arena.runner.steps import estimators
from arena.runner.steps.outputs import BrokenContract
from arena.runner.steps.rows import Labelled, Rows, call, named_by


def fitted_classifiers(
    make: Callable[[], Any], rows: Rows, y: Floats, valid: Labelled | None, **offered: Any
) -> dict[str, Any]:
    """`by_label` has each fit with its column or columns. Any other label has its `prevalence`."""
    method, varying = make(), np.flatnonzero(np.ptp(y, axis=0)).tolist()
    groups: list[Any] = varying
    if getattr(method, "multilabel", named_by(method.fit, signals=None)):
        groups = [list(range(y.shape[1]))]
    elif len(varying) > 1 and _takes_a_matrix(method):
        groups = [varying]
    by_label = []
    for at, columns in enumerate(groups):
        if groups[1:]:
            tell(f"label {at + 1} of {len(groups)}")
        watched = valid and (valid[0], valid[1][:, columns])
        fit = estimators.fitted_classifier(make, rows, y[:, columns], watched, **offered)
        by_label.append((columns, fit))
    first = by_label[0][1]["classifier"] if by_label else None
    return {"by_label": by_label, "prevalence": y.mean(axis=0, dtype=float), "classifier": first}


def probabilities(model: dict[str, Any], rows: Rows) -> Floats:
    table = np.tile(model["prevalence"], (len(rows), 1))
    for columns, fit in model["by_label"]:
        own = estimators.in_float32(rows) if fit["float32"] else rows
        name, given = _scores(fit["classifier"], own, np.ndim(columns) == 0)
        shape = len(rows), np.size(columns)
        if given.shape != shape or not (np.abs(given - 0.5) < 0.501).all():
            raise BrokenContract(
                f"{name} must give {shape[0]} rows of {shape[1]} numbers from 0 to 1, one for each "
                f"label. It gave the shape {given.shape}, from {given.min():g} to {given.max():g}."
            )
        table[:, np.atleast_1d(columns)] = given.clip(0, 1)
    return table


def _takes_a_matrix(method: Any) -> bool:
    if not hasattr(method, "__sklearn_tags__"):
        return False
    tags = method.__sklearn_tags__()
    return tags.target_tags.multi_output or getattr(tags.classifier_tags, "multi_label", False)


def _scores(classifier: Any, rows: Rows, is_of_one: bool) -> tuple[str, Floats]:
    """The finest that it gives, and the method that gave them."""
    names = "predict_proba", "decision_function", "predict"
    name = next(each for each in names if hasattr(classifier, each))
    given = call(getattr(classifier, name), rows)
    if isinstance(given, list) and np.ndim(given[0]) == 2:  # for each label, absent and present
        given = np.transpose([np.asarray(each)[:, -1] for each in given])
    given = np.asarray(given, dtype=float)
    given = given.reshape(len(given), -1)
    if is_of_one and given.shape[1] == 2:
        given = given[:, [list(getattr(classifier, "classes_", (0, 1))).index(1)]]
    if name == "decision_function":
        warnings.warn("Its scores order the records, and are no probabilities.", stacklevel=2)
        given = (1 + given / (1 + np.abs(given))) / 2  # a sigmoid would tie all large scores
    elif name == "predict":
        if not np.isin(given, (0, 1)).all():
            raise BrokenContract("predict must give 0 or 1. Is it a regressor?")
        warnings.warn("It gives only yes or no, so its AUROC rests on one point.", stacklevel=2)
    return name, given
