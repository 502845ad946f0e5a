"""Classification by a fuzzy equivalence relation (Acharya et al. 2004, section 5).

Similarity is made transitive over training and test rows together, and a test row takes the class
of the training row to which it is then most similar. The max-min closure between two rows is the
weakest link on their best path, and a minimum spanning tree holds the best path of every pair.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from arena.contracts import Explanation, Floats, Indices, Labels

from ._base import PaperClassifier
from ._spanning_tree import parents

MOST_STEPS_SHOWN = 8


@dataclass(frozen=True)
class _Paths:
    """Over the distinct test rows: `node` maps rows to them, and `row` maps back."""

    node: Indices
    row: Indices
    step: Indices  # the next node; itself, if the next is a training row
    similarity: Floats  # of that step
    nearest: Indices  # the nearest training row


class FuzzyEquivalence(PaperClassifier):
    """`q` is the order of the Minkowski distance.

    Many training rows are often equally similar; the one at which the path arrives is taken.
    """

    citation = (
        "Acharya UR, Kumar A, Bhat PS, et al. Classification of cardiac abnormalities using heart "
        "rate signals. Med Biol Eng Comput 42(3):288-293, 2004."
    )
    transductive = True

    rows_: Floats  # the distinct training rows
    row_numbers_: Indices
    labels_: Labels

    def __init__(self, q: float = 2) -> None:
        self.q = q

    def fit(self, X: Floats, y: Labels, feature_names: Sequence[str] | None = None) -> Self:
        if not isinstance(self.q, Real) or not float(self.q) >= 1:
            raise ValueError(f"q must be a number from 1, not {self.q!r}.")
        X, codes = self._training_rows(X, y, feature_names)
        self.rows_, self.row_numbers_ = np.unique(X, axis=0, return_index=True)
        self.labels_ = self.classes_[codes]
        return self

    def predict(self, X: Floats) -> Labels:
        arrivals = self.closest(X)[0]
        return self.labels_[arrivals]

    def closest(self, X: Floats) -> tuple[Indices, Floats]:
        """Step 4: for each row, the training row most similar in the closure, and how similar."""
        X = self._test_rows(X)
        if not len(X):
            return np.empty(0, np.int64), np.empty(0)
        paths = self._paths(X)
        last, weakest = paths.step, paths.similarity
        for _ in range(len(last).bit_length()):  # each pass doubles the stretch covered
            last, weakest = last[last], np.minimum(weakest, weakest[last])
        return paths.nearest[last[paths.node]], weakest[paths.node]

    def _paths(self, X: Floats) -> _Paths:
        """Steps 2 and 3."""
        tests, row, node = np.unique(X, axis=0, return_index=True, return_inverse=True)
        largest = np.maximum(np.abs(self.rows_).max(axis=0), np.abs(tests).max(axis=0))
        known, tests = (rows / np.where(largest > 0, largest, 1) for rows in (self.rows_, tests))
        to_known, nearest = KDTree(known).query(tests, p=self.q)
        step = parents(tests, to_known, self.q)
        arrives = step == len(tests)
        step[arrives] = np.flatnonzero(arrives)
        lengths = np.where(arrives, to_known, np.linalg.norm(tests - tests[step], self.q, axis=1))
        similarity = 1 - lengths / X.shape[1] ** (1 / self.q)
        return _Paths(node.ravel(), row, step, similarity, self.row_numbers_[nearest])

    def explain(self, X: Floats, row: int) -> Explanation:
        """The path runs through the other test rows, so `X` must be all that `predict` had."""
        X = self._test_rows(X)
        paths = self._paths(X)
        path = [paths.node[row]]
        while paths.step[path[-1]] != path[-1]:
            path.append(paths.step[path[-1]])
        arrival, links = int(paths.nearest[path[-1]]), paths.similarity[path]
        known = self.rows_[self.row_numbers_ == arrival][0]

        stops = [("a test row", X[paths.row[node]]) for node in path[1:]]
        stops.append(("the training row", known))
        route = "directly" if len(path) == 1 else f"by a path of {len(path)} links"
        lines = [
            f"Class {self.labels_[arrival]}, that of the training row reached {route}. "
            f"The weakest link has similarity {links.min():.4f}, and no path does better.",
            f"From {self._described(X[row])}.",
        ]
        ends = MOST_STEPS_SHOWN // 2
        shown = [k for k in range(len(path)) if min(k, len(path) - 1 - k) < ends]
        for k in sorted({*shown, int(links.argmin())}):
            kind, values = stops[k]
            lines.append(
                f"Link {k + 1}, similarity {links[k]:.4f}, to {kind}: {self._described(values)}."
            )
        return Explanation(lines, [arrival])

    def _described(self, values: Floats) -> str:
        return ", ".join(f"{n} {v:.3g}" for n, v in zip(self.columns_, values, strict=True))
