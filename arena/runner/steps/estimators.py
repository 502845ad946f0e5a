"""Meeting scikit-learn's estimators, and their relatives, on their own terms."""

import inspect
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import Floats, Labels, Validation
from arena.runner.jobs.progress import tell
from arena.runner.steps.outputs import BrokenContract, checked_labels
from arena.runner.steps.rows import Labelled, Rows, call, named_by

MOST_DENSE_CELLS = 50_000_000


def fitted_classifier(
    make: Callable[[], Any], rows: Rows, y: Any, valid: Labelled | None = None, **offered: Any
) -> dict[str, Any]:
    """The `classifier`, and what it turned out to need.

    That is `float32` rows, or whole numbers for labels: `codes` then has the class of each.
    """
    codes, single, refusal = None, False, None
    while True:
        estimator, given = make(), in_float32(rows) if single else rows
        if valid:
            own = in_float32(valid[0]) if single else valid[0]
            offered["valid"] = Validation(own.X, _coded(valid[1], codes), own.groups, own.tensor())
        try:
            fitted(estimator, given, _coded(y, codes), **{"valid": None} | offered)
            return {"classifier": estimator, "codes": codes, "float32": single}
        except Exception as error:
            if not single and isinstance(error, RuntimeError) and "double" in str(error).lower():
                single, refusal = True, None  # torch's word for float64
            elif codes or not isinstance(error, TypeError | ValueError):
                raise refusal or error from None
            elif hasattr(estimator, "get_params"):
                codes, refusal = np.unique(y).tolist(), error
            else:
                raise


def in_float32(rows: Rows) -> Rows:
    return replace(rows, X=rows.X.astype(np.float32))


def _coded(y: Labels, codes: list[str] | None) -> Any:
    """A class that training lacks is -1."""
    return y if codes is None else np.where(np.isin(y, codes), np.searchsorted(codes, y), -1)


def fitted(estimator: Any, rows: Rows, y: Any, **offered: Any) -> Any:
    _split_by_patient(estimator, rows, y)
    inner = estimator.get_params() if hasattr(estimator, "get_metadata_routing") else {}
    grouped = any(name.endswith("__cv") and _goes_by_groups(cv) for name, cv in inner.items())
    if grouped and not named_by(estimator.fit, groups=None):
        # A wrapper may fit its search on a part of the rows, so only it can pass their groups on.
        with sys.modules["sklearn"].config_context(enable_metadata_routing=True):
            estimator.fit(rows.X, y, groups=rows.groups)
    else:
        call(estimator.fit, rows, y, **offered)
    return estimator


def transformed(transform: Any, rows: Rows) -> Rows:
    X = transform.transform(rows.X)
    if hasattr(X, "toarray"):  # sparse, which not every classifier takes
        X = X.toarray() if np.prod(X.shape) <= MOST_DENSE_CELLS else X.tocsr()
    else:
        X = np.asarray(X)
    if X.ndim != 2 or X.shape[0] != len(rows):
        raise BrokenContract(f"transform must return {len(rows)} rows, not shape {X.shape}.")
    try:
        names = list(map(str, transform.get_feature_names_out(rows.feature_names)))
    except (AttributeError, TypeError, ValueError):  # it, or a step of it, names none
        names = []
    names = names if len(names) == X.shape[1] else [f"x{index}" for index in range(X.shape[1])]
    return replace(rows, X=X, feature_names=names)


def predicted(
    classifier: Any, codes: list[str] | None, rows: Rows, classes: Sequence[str]
) -> Labels:
    said = call(classifier.predict, rows)
    if codes:
        if not np.isin(said, range(len(codes))).all():
            raise BrokenContract(
                "predict must return classes, not other numbers. Is it a regressor?"
            )
        said = np.array(codes)[np.asarray(said, dtype=np.int64)]
    return checked_labels(said, len(rows), classes)


def probabilities(
    classifier: Any,
    rows: Rows,
    learned: Sequence[str],
    codes: list[str] | None,
    classes: Sequence[str],
) -> Floats | None:
    """A column for each of `classes`. They are an extra, so a fault does not fail the entry."""
    if not hasattr(classifier, "predict_proba"):
        return None
    try:
        given = np.asarray(call(classifier.predict_proba, rows), dtype=float)
        order = getattr(classifier, "classes_", None)
        names = learned if order is None else [codes[int(n)] if codes else str(n) for n in order]
        if given.shape != (len(rows), len(names)) or not ((given >= 0) & (given < 1.001)).all():
            raise BrokenContract(f"expected {len(rows)} rows of {len(names)} numbers from 0 to 1.")
        table = np.zeros((len(rows), len(classes)))
        table[:, [classes.index(name) for name in names]] = given
    except Exception as error:
        warnings.warn(f"No probabilities are kept: predict_proba failed: {error}", stacklevel=2)
        return None
    return table


def _split_by_patient(estimator: Any, rows: Rows, y: Any) -> None:
    """A `cv` that goes by groups, as GroupKFold does, is given the training patients."""
    steps = getattr(estimator, "steps", None)
    for _, step in steps if isinstance(steps, list) else ():
        _split_by_patient(step, rows, y)
    splitter = getattr(estimator, "cv", None)
    asks = hasattr(estimator, "fit") and "groups" in inspect.signature(estimator.fit).parameters
    if _goes_by_groups(splitter) and not asks:
        estimator.cv = list(splitter.split(rows.X, y, rows.groups))  # type: ignore[union-attr]


def _goes_by_groups(splitter: Any) -> bool:
    return "Group" in type(splitter).__name__


def fitted_classifiers(
    make: Callable[[], Any], rows: Rows, y: Floats, valid: Labelled | None, **offered: Any
) -> dict[str, Any]:
    """For the task `multilabel`: given all labels, or one at a time.

    `by_label` has each fit with its column or columns. Any other label has its `prevalence`.
    """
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
        fit = fitted_classifier(make, rows, y[:, columns], watched, **offered)
        by_label.append((columns, fit))
    first = by_label[0][1]["classifier"] if by_label else None
    return {"by_label": by_label, "prevalence": y.mean(axis=0, dtype=float), "classifier": first}


def probabilities_by_label(model: dict[str, Any], rows: Rows) -> Floats:
    table = np.tile(model["prevalence"], (len(rows), 1))
    for columns, fit in model["by_label"]:
        own = in_float32(rows) if fit["float32"] else rows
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
