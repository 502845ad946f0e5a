"""ANFIS, a Sugeno fuzzy system that learns (Benali et al. 2010; Benali and Chikh 2009).

Every epoch is one pass of Jang's hybrid rule: least squares finds what the rules conclude, and a
gradient step then moves the fuzzy sets. The length of the step adapts for each parameter (Rprop).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from arena.contracts import Explanation, Floats, Labels, Membership, ModelSummary

from .._checks import require_choice, require_count
from ._anfis_start import Terms, starting_rules
from ._base import ClassWeight, PaperClassifier, UnitRange, term_names
from ._sugeno import FAINTEST, SHAPES, Sugeno, initial_sets

RIDGE_ROWS = 0.01  # the pull on each consequent, as a number of training rows
# Each parameter's step, with features scaled to 0..1, grows until its gradient changes sign.
FIRST_STEP, LONGEST_STEP, GROWTH, CUT = 0.005, 0.05, 1.2, 0.5
MOST_STRETCH = 10.0  # a width or slope stays within this factor of its start
# Training has converged when this many epochs lower the error by less than this share of it.
PATIENCE, TOLERANCE = 25, 1e-3
FAINT_SHARE = 0.01  # rules with less of a say are left out of an explanation
MOST_RULES, CURVE_POINTS = 5, 101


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

    def summary(self) -> ModelSummary:
        """Here and in `explain`, every number is in its feature's own units."""
        network, scale, names = self.network_, self.range_, self._set_names()
        axis = np.linspace(0, 1, CURVE_POINTS)
        data = np.tile(axis, (self.n_features_in_, 1))
        before, after = (
            np.exp(network.log_memberships(sets, data)[0]).round(4)
            for sets in (self.initial_sets_, self.sets_)
        )
        memberships = [
            Membership(
                self.columns_[column],
                names[k],
                (scale.low[column] + scale.span[column] * axis).tolist(),
                after[k].tolist(),
                before[k].tolist(),
            )
            for k, column in enumerate(network.inputs)
        ]
        rules = [f"{self._rule(k, names)}." for k in range(len(network.premises))]
        return ModelSummary(rules, memberships)

    def explain(self, X: Floats, row: int) -> Explanation:
        values, network, names = self._test_rows(X)[row], self.network_, self._set_names()
        data = self.range_(values)[:, None]
        logs = network.log_memberships(self.sets_, data)[0]
        degrees, shares = np.exp(logs[:, 0]), network.strengths(logs)[:, 0]
        fired = [k for k in np.argsort(-shares)[:MOST_RULES] if shares[k] >= FAINT_SHARE]
        shown = network.premises[fired].any(axis=0)

        lines = [f"The rules together say {self._verdict(self.outputs(values[None])[0])}."]
        if (network.premises @ (degrees < 2 * FAINTEST)).all():
            lines.append("No rule fires, so those that come nearest decide.")
        for column, name in enumerate(self.columns_):
            held = self.range_.low[column] + self.range_.span[column] * data[column, 0]
            note = "" if np.isclose(held, values[column]) else f", taken as {held:.3g}"
            sets = np.flatnonzero(shown & (network.inputs == column))
            terms = ", ".join(f"{names[k]} {degrees[k]:.0%}" for k in sets)
            lines.append(f"{name} is {values[column]:.3g}{note}: {terms}.")
        lines += [
            f"Rule {k + 1} has {shares[k]:.0%} of the say. {self._rule(k, names, data)}."
            for k in fired
        ]
        return Explanation(lines)

    def _set_names(self) -> list[str]:
        """Named by where training left them: by rank in a grid, by centre in a cluster."""
        inputs, scale = self.network_.inputs, self.range_
        centres = scale.low[inputs] + scale.span[inputs] * self.sets_[:, 0]
        names = [f"about {centre:.3g}" for centre in centres]
        counts = np.bincount(inputs)
        if np.prod(counts, dtype=float) == len(self.network_.premises):
            for column, count in enumerate(counts):
                sets = np.flatnonzero(inputs == column)
                for k, name in zip(sets[np.argsort(centres[sets])], term_names(count), strict=True):
                    names[k] = name
        return names

    def _rule(self, rule: int, names: list[str], data: Floats | None = None) -> str:
        """At `data`, or at its centre: a first-order rule concludes something else everywhere."""
        network = self.network_
        sets = np.flatnonzero(network.premises[rule])
        premise = " and ".join(f"{self.columns_[network.inputs[k]]} is {names[k]}" for k in sets)
        where = "" if not network.order else ", at its centre," if data is None else ", here,"
        point = np.clip(self.sets_[sets, :1], 0, 1) if data is None else data
        coefficients = np.split(self.consequents_, len(network.premises))[rule]
        outputs = network.terms(point)[:, 0] @ coefficients
        return f"If {premise} then{where} {self._verdict(outputs)}"

    def _verdict(self, outputs: Floats) -> str:
        name = self.classes_of(outputs[None])[0]
        if self.codes is not None:
            return f"class {name} (output {outputs[0]:z.2f})"
        best = np.argsort(-outputs)[:2]
        scores = ", ".join(f"{self.classes_[k]} {outputs[k]:z.2f}" for k in best)
        return f"class {name} ({scores})"


def _bounds(start: Floats) -> tuple[Floats, Floats]:
    """Centres stay among the data, so that a rule can still be read."""
    low, high = start - np.log(MOST_STRETCH), start + np.log(MOST_STRETCH)
    low[:, 0], high[:, 0] = np.minimum(start[:, 0], 0), np.maximum(start[:, 0], 1)
    return low, high


def _converged(errors: Sequence[float]) -> bool:
    return len(errors) > PATIENCE and errors[-1] >= (1 - TOLERANCE) * errors[-1 - PATIENCE]
