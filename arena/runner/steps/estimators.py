"""Meeting scikit-learn's estimators, and their relatives, on their own terms."""

import inspect
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import Floats, Labels, Validation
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
