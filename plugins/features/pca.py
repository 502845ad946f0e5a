"""Principal components of the training rows (Dalal and Birok, equations 1 to 6)."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.decomposition import PCA
from sklearn.utils.validation import check_is_fitted, validate_data

from arena.contracts import Floats

from .._checks import require_count


class PrincipalComponents(TransformerMixin, BaseEstimator):
    """Keeps `components` of them, or as many as the rows and columns allow."""

    def __init__(self, components: int = 6) -> None:
        self.components = components

    def fit(self, X: Floats, y: Any = None) -> Self:
        require_count("components", self.components)
        X = validate_data(self, X, dtype=float)
        solver = "covariance_eigh" if len(X) > X.shape[1] else "full"  # both exact
        # Rows that do not vary have no shares of variance, which nothing here reads.
        with np.errstate(invalid="ignore", divide="ignore"):
            self.pca_ = PCA(min(self.components, *X.shape), svd_solver=solver).fit(X)
        return self

    def transform(self, X: Floats) -> Floats:
        check_is_fitted(self)
        return self.pca_.transform(validate_data(self, X, dtype=float, reset=False))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        return np.array([f"pc{k + 1}" for k in range(self.pca_.n_components_)], dtype=object)
