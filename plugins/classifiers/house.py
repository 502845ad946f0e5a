"""The project's own beat classifier, made for the `house` features."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.ensemble import ExtraTreesClassifier

from arena.contracts import Floats, Labels

MOST_ROWS_PER_CLASS = 12_000


class HouseClassifier(ClassifierMixin, BaseEstimator):
    def __init__(self, random_state: int = 0) -> None:
        self.random_state = random_state

    def fit(self, X: Floats, y: Labels) -> Self:
        X, y = np.asarray(X), np.asarray(y)
        random = np.random.default_rng(self.random_state)
        self.classes_ = np.unique(y)
        rows = np.concatenate(
            [
                random.permutation(np.flatnonzero(y == name))[:MOST_ROWS_PER_CLASS]
                for name in self.classes_
            ]
        )
        self.model_ = ExtraTreesClassifier(60, min_samples_leaf=2, random_state=self.random_state)
        self.model_.fit(X[rows], y[rows])
        return self

    def predict_proba(self, X: Floats) -> Floats:
        return self.model_.predict_proba(X)

    def predict(self, X: Floats) -> Labels:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]
