"""What the papers' classifiers share: checks, scaling and class weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from arena.contracts import Floats, Indices, Labels

from .._checks import require_number

ClassWeight = str | Mapping[str, float] | None

OUTLYING_SHARE = 0.005  # of the training rows, at each end of each feature
TERM_NAMES = {
    1: ("any",),
    2: ("low", "high"),
    3: ("low", "medium", "high"),
    4: ("very_low", "low", "high", "very_high"),
    5: ("very_low", "low", "medium", "high", "very_high"),
}


class PaperClassifier(ClassifierMixin, BaseEstimator):
    def _training_rows(
        self, X: Floats, y: Labels, feature_names: Sequence[str] | None = None
    ) -> tuple[Floats, Indices]:
        """Checked rows, and each one's position in `classes_`."""
        X, y = validate_data(self, X, y, dtype=float)
        check_classification_targets(y)
        self.classes_, codes = np.unique(y, return_inverse=True)
        if feature_names is None:
            feature_names = getattr(self, "feature_names_in_", None)
        self._named = feature_names is not None
        if feature_names is None:
            feature_names = [f"x{k + 1}" for k in range(X.shape[1])]
        if len(feature_names) != X.shape[1]:
            raise ValueError(f"{len(feature_names)} feature names for {X.shape[1]} columns.")
        self.columns_ = [str(name) for name in feature_names]
        return X, codes

    def _test_rows(self, X: Floats) -> Floats:
        check_is_fitted(self)
        return validate_data(self, X, dtype=float, reset=False, ensure_min_samples=0)

    def _margins(self, scores: Floats) -> Floats:
        """As scikit-learn has a `decision_function`: of two classes, the second's lead."""
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def _row_weights(self, class_weight: ClassWeight, codes: Indices) -> Floats:
        """Each row's share of the training set; they sum to 1."""
        if isinstance(class_weight, Mapping):
            for name, weight in class_weight.items():
                require_number(f"class_weight of {name}", weight)
            class_weight = dict(class_weight)
        elif class_weight not in (None, "balanced"):
            raise ValueError(
                f"class_weight must be 'balanced' or a weight per class, not {class_weight!r}."
            )
        labels = self.classes_[codes]
        weights = compute_class_weight(class_weight, classes=self.classes_, y=labels)[codes]
        return weights / weights.sum()


@dataclass(frozen=True)
class UnitRange:
    """Maps each feature's usual training range to 0..1, and holds the rest at its ends.

    One pause of ten seconds would otherwise squeeze every other RR interval into a corner.
    """

    low: Floats
    span: Floats

    @classmethod
    def of(cls, X: Floats) -> Self:
        low = np.quantile(X, OUTLYING_SHARE, axis=0, method="lower")
        high = np.quantile(X, 1 - OUTLYING_SHARE, axis=0, method="higher")
        # A feature that only a few rows set is all outliers, and keeps its full range.
        rare = low == high
        low, high = np.where(rare, X.min(axis=0), low), np.where(rare, X.max(axis=0), high)
        return cls(low, high - low)

    def __call__(self, X: Floats) -> Floats:
        """A feature that was constant in training is always 0."""
        return np.clip((X - self.low) / np.where(self.span > 0, self.span, np.inf), 0, 1)


@dataclass(frozen=True)
class Standardized:
    """Held within the usual range, then given mean 0 and variance 1."""

    unit: UnitRange
    mean: Floats
    deviation: Floats

    @classmethod
    def of(cls, X: Floats) -> Self:
        unit = UnitRange.of(X)
        held = unit(X)
        return cls(unit, held.mean(axis=0), np.where(unit.span > 0, held.std(axis=0), 1))

    def __call__(self, X: Floats) -> Floats:
        return (self.unit(X) - self.mean) / self.deviation


def term_names(count: int) -> Sequence[str]:
    """Words for the fuzzy sets of one input, from its lowest to its highest."""
    return TERM_NAMES.get(count) or [f"level_{k + 1}" for k in range(count)]
