"""Meeting scikit-learn's estimators, and their relatives, on their own terms."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import Floats, Labels
from arena.runner.steps.outputs import BrokenContract, checked_labels
from arena.runner.steps.rows import Rows, call

MOST_DENSE_CELLS = 50_000_000


def fitted_classifier(
    make: Callable[[], Any], rows: Rows, y: Labels
) -> tuple[Any, list[str] | None]:
    """The classifier and, if it takes only whole numbers for labels, the class of each number."""
    try:
        return fitted(make(), rows, y), None
    except (TypeError, ValueError) as refusal:
        if not hasattr(again := make(), "get_params"):
            raise
        names, codes = np.unique(y, return_inverse=True)
        try:
            return fitted(again, rows, codes), names.tolist()
        except Exception:
            raise refusal from None


def fitted(estimator: Any, rows: Rows, y: Any) -> Any:
    _split_by_patient(estimator, rows, y)
    call(estimator.fit, rows, y)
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
    if "Group" in type(splitter).__name__ and not asks:
        estimator.cv = list(splitter.split(rows.X, y, rows.groups))  # type: ignore[union-attr]
