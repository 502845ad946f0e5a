"""ANFIS, a Sugeno fuzzy system that learns (Benali et al. 2010; Benali and Chikh 2009).

Every epoch is one pass of Jang's hybrid rule: least squares finds what the rules conclude, and a
gradient step then moves the fuzzy sets. The length of the step adapts for each parameter (Rprop).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from arena.contracts import Explanation, Floats, Labels, ModelSummary

from .._checks import require_choice, require_count
from . import _anfis_words
from ._anfis_start import Terms, starting_rules
from ._base import ClassWeight, PaperClassifier, UnitRange
from ._sugeno import SHAPES, Sugeno, initial_sets

RIDGE_ROWS = 0.01  # the pull on each consequent, as a number of training rows
# Each parameter's step, with features scaled to 0..1, grows until its gradient changes sign.
FIRST_STEP, LONGEST_STEP, GROWTH, CUT = 0.005, 0.05, 1.2, 0.5
MOST_STRETCH = 10.0  # a width or slope stays within this factor of its start
# Training has converged when this many epochs lower the error by less than this share of it.
PATIENCE, TOLERANCE = 25, 1e-3


@dataclass(eq=False, repr=False)
class Anfis(PaperClassifier):
    """`terms` gives each input's sets, as a number of them or as their centres.

    The rules are every combination of those sets, or one per cluster of training rows if
    `clusters` is given or the grid would be too large. With `codes`, the classes in order, there
    is one output that is rounded to a class; otherwise one output per class.
    """

    citation = (
        "Benali R, Dib N, Bereksi Reguig F. Cardiac arrhythmia diagnosis using a neuro-fuzzy "
        "approach. 2010."
    )

    order: int = 0
    membership: str = "bell"
    terms: Terms = None
    clusters: int | None = None
    codes: Sequence[str] | None = None
    epochs: int = 500
    class_weight: ClassWeight = None
    random_state: int | None = None

    def fit(self, X: Floats, y: Labels, feature_names: Sequence[str] | None = None) -> Self:
        require_choice("order", self.order, (0, 1))
        require_choice("membership", self.membership, SHAPES)
        require_count("epochs", self.epochs, least=0)
        X, codes = self._training_rows(X, y, feature_names)
        weights = self._row_weights(self.class_weight, codes)
        self.targets_ = self._class_targets()
        self.range_ = UnitRange.of(X)
        X = self.range_(X)
        start = starting_rules(
            X, weights, self.columns_, self.range_, self.terms, self.clusters, self.random_state
        )
        self.network_ = Sugeno(self.membership, self.order, start.inputs, start.premises)
        self.initial_sets_ = initial_sets(self.membership, start.centres, start.widths)
        self._learn(
            *(np.ascontiguousarray(a.T, np.float32) for a in (X, self.targets_[codes], weights))
        )
        return self

    def _class_targets(self) -> Floats:
        """What the outputs should be for each class."""
        if self.codes is None:
            return np.eye(len(self.classes_))
        order = [] if isinstance(self.codes, str) else list(self.codes)
        if len(set(order)) < len(order) or not set(self.classes_) <= set(order):
            known = ", ".join(map(str, self.classes_))
            raise ValueError(f"codes must list each of {known} once, not {self.codes!r}.")
        return np.array([[order.index(name) + 1.0] for name in self.classes_])

    def _learn(self, data: Floats, targets: Floats, weights: Floats) -> None:
        """Keeps the best epoch. `errors_` has the lowest error so far, at each."""
        sets, bounds = self.initial_sets_, _bounds(self.initial_sets_)
        steps, heading = np.full(sets.shape, FIRST_STEP), np.zeros(sets.shape)
        self.errors_: list[float] = []
        while len(self.errors_) <= self.epochs and not _converged(self.errors_):
            error, consequents, gradient = self.network_.hybrid_pass(
                sets, data, targets, weights, RIDGE_ROWS / len(weights)
            )
            if not self.errors_ or error < self.errors_[-1]:
                self.sets_, self.consequents_ = sets, consequents
            self.errors_.append(min([error, *self.errors_[-1:]]))
            agreement = np.sign(gradient) * heading
            steps *= np.select([agreement > 0, agreement < 0], [GROWTH, CUT], 1)
            steps = np.minimum(steps, LONGEST_STEP)
            heading = np.where(agreement < 0, 0, np.sign(gradient))
            sets = np.clip(sets - steps * heading, *bounds)

    def outputs(self, X: Floats) -> Floats:
        """Layer 5: one column per class, or one in all with `codes`, which count from 1."""
        X = self._test_rows(X)
        data = self.range_(X).T
        strengths = self.network_.strengths(self.network_.log_memberships(self.sets_, data)[0])
        return self.network_.design(strengths, data).T @ self.consequents_

    def predict(self, X: Floats) -> Labels:
        return self.classes_of(self.outputs(X))

    def decision_function(self, X: Floats) -> Floats:
        return self._margins(-np.square(self.outputs(X)[:, None] - self.targets_).sum(axis=2))

    def classes_of(self, outputs: Floats) -> Labels:
        """The class with the nearest target: the highest output, or the nearest code."""
        distances = np.linalg.norm(outputs[:, None] - self.targets_, axis=2)
        return self.classes_[distances.argmin(axis=1)]

    def explain(self, X: Floats, row: int) -> Explanation:
        return _anfis_words.explain(self, self._test_rows(X)[row])

    def summary(self) -> ModelSummary:
        return _anfis_words.summary(self)


def _bounds(start: Floats) -> tuple[Floats, Floats]:
    """Centres stay among the data, so that a rule can still be read."""
    low, high = start - np.log(MOST_STRETCH), start + np.log(MOST_STRETCH)
    low[:, 0], high[:, 0] = np.minimum(start[:, 0], 0), np.maximum(start[:, 0], 1)
    return low, high


def _converged(errors: Sequence[float]) -> bool:
    return len(errors) > PATIENCE and errors[-1] >= (1 - TOLERANCE) * errors[-1 - PATIENCE]
