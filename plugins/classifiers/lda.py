"""A weighted linear discriminant, in the manner of de Chazal et al. 2004.

Classes are Gaussians with one shared covariance. No class counts for more than a few hundred
rows, in that covariance or in the priors, so normal beats do not drown the rest.
"""

from typing import Self

import numpy as np
from scipy.special import softmax

from arena.contracts import Floats, Labels

from .._checks import require_count
from ._base import PaperClassifier

RIDGE = 1e-6  # of each feature's variance: keeps constant and duplicate features harmless


class WeightedLda(PaperClassifier):
    """`class_cap` is the most rows that a class counts for; None gives the plain discriminant."""

    citation = (
        "de Chazal P, O'Dwyer M, Reilly RB. Automatic classification of heartbeats using ECG "
        "morphology and heartbeat interval features. IEEE Trans Biomed Eng 51(7):1196-1206, 2004."
    )

    def __init__(self, class_cap: int | None = 400) -> None:
        self.class_cap = class_cap

    def fit(self, X: Floats, y: Labels) -> Self:
        if self.class_cap is not None:
            require_count("class_cap", self.class_cap)
        X, codes = self._training_rows(X, y)
        sizes = np.bincount(codes)
        counted = np.minimum(sizes, self.class_cap or len(X))
        priors = counted / counted.sum()
        self.centre_ = X.mean(axis=0)
        self.scale_ = np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf)
        X = (X - self.centre_) / self.scale_
        means = np.array([X[codes == code].mean(axis=0) for code in range(len(sizes))])
        within = X - means[codes]
        covariance = (within.T * (priors / sizes)[codes]) @ within + RIDGE * np.eye(X.shape[1])
        self.directions_ = np.linalg.solve(covariance, means.T)
        self.offsets_ = np.log(priors) - (means * self.directions_.T).sum(axis=1) / 2
        return self

    def predict_proba(self, X: Floats) -> Floats:
        X = (self._test_rows(X) - self.centre_) / self.scale_
        return softmax(X @ self.directions_ + self.offsets_, axis=1)

    def predict(self, X: Floats) -> Labels:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]
