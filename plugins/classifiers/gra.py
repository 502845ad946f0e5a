"""Grey relational analysis (Lin 2008, section 3).

A row is compared with every template, and takes the class of the one with the highest grey
grade. For one row the grade falls with Euclidean distance alone, so that is the nearest template.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree
from sklearn.cluster import KMeans
from sklearn.utils.validation import check_consistent_length, check_is_fitted

from arena.contracts import Explanation, Floats, Indices, Labels

from .._checks import require_count, require_number
from ._base import PaperClassifier

TEMPLATES_EXPLAINED = 3
ADDED_LATER = -1  # in `template_rows_`: a template that no training row stands for


@dataclass(eq=False, repr=False)
class GreyRelational(PaperClassifier):
    """`templates` is the number of averages per class, one for all or by class name.

    By default, and for a class that the mapping leaves out, every training row is a template.
    """

    citation = (
        "Lin C-H. Frequency-domain features for ECG beat discrimination using grey relational "
        "analysis-based classifier. 2008."
    )

    templates: int | Mapping[str, int] | None = None
    xi: float = 5.0
    random_state: int | None = None

    def fit(self, X: Floats, y: Labels, feature_names: Sequence[str] | None = None) -> Self:
        require_number("xi", self.xi)
        X, codes = self._training_rows(X, y, feature_names)
        templates, rows = [], []
        for code, count in enumerate(self._counts()):
            members = np.flatnonzero(codes == code)
            averages, typical = _averages(X[members], count, self.random_state)
            templates.append(averages)
            rows.append(members[typical])
        self.templates_ = np.vstack(templates)
        self.template_rows_ = np.concatenate(rows)
        self.template_classes_ = self.classes_[codes[self.template_rows_]]
        return self

    def _counts(self) -> list[int | None]:
        if not isinstance(self.templates, Mapping):
            if self.templates is not None:
                require_count("templates", self.templates)
            return [self.templates] * len(self.classes_)
        for name, count in self.templates.items():
            require_count(f"templates of {name}", count)
        counts = [self.templates.get(name) for name in self.classes_]
        strangers = set(self.templates) - set(self.classes_)
        if strangers and None in counts:
            known = ", ".join(map(str, self.classes_))
            raise ValueError(f"templates names {min(strangers)!r}, but the classes are {known}.")
        return counts

    def predict(self, X: Floats) -> Labels:
        X = self._test_rows(X)
        return self.template_classes_[KDTree(self.templates_).query(X)[1]]

    def grades(self, X: Floats) -> Floats:
        """The grey grade of each row against each template (equations 5 to 9)."""
        grades = [self._grades(row) for row in self._test_rows(X)]
        return np.reshape(grades, (-1, len(self.templates_)))

    def _grades(self, row: Floats) -> Floats:
        deviations = np.abs(row - self.templates_)
        distances = np.linalg.norm(deviations, axis=1)
        spread = np.ptp(deviations)
        if spread == 0:  # the limit of equation 7
            return (distances == 0).astype(float)
        return np.exp(-self.xi * (distances / spread) ** 2)

    def add_templates(self, X: Floats, y: Labels) -> Self:
        """Append rows as templates, of known or new classes. Nothing is refitted."""
        X = self._test_rows(X)
        check_consistent_length(X, y)
        self.templates_ = np.vstack([self.templates_, X])
        self.template_rows_ = np.r_[self.template_rows_, np.full(len(X), ADDED_LATER)]
        self.template_classes_ = np.concatenate([self.template_classes_, y])
        self.classes_ = np.unique(self.template_classes_)
        return self

    def remove_templates(self, which: Sequence[int] | np.ndarray) -> Self:
        """Drop templates by position in `templates_`, or by a mask."""
        check_is_fitted(self)
        kept = np.delete(np.arange(len(self.templates_)), which)
        if not len(kept):
            raise ValueError("At least one template must remain.")
        self.templates_ = self.templates_[kept]
        self.template_rows_ = self.template_rows_[kept]
        self.template_classes_ = self.template_classes_[kept]
        self.classes_ = np.unique(self.template_classes_)
        return self

    def explain(self, X: Floats, row: int) -> Explanation:
        values = self._test_rows(X)[row]
        grades = self._grades(values)
        distances = np.linalg.norm(values - self.templates_, axis=1)
        order = np.argsort(distances, kind="stable")
        # Among equally near templates, the one that `predict` takes comes first.
        winner = KDTree(self.templates_).query(values)[1]
        order = np.r_[winner, order[order != winner]]
        nearest, classes = order[:TEMPLATES_EXPLAINED], self.template_classes_

        def described(k: int) -> str:
            return f"class {classes[k]}, grey grade {grades[k]:.4f}, distance {distances[k]:.3g}"

        lines = [f"Class {classes[winner]}, that of the nearest of {len(order):,} templates."]
        lines += [f"Template {k}: {described(k)}." for k in nearest]
        for rival in order[classes[order] != classes[winner]][:1]:
            column = np.abs(values - self.templates_[rival]).argmax()
            lines.append(
                f"The nearest of another class is template {rival}: {described(rival)}. It "
                f"differs most in {self.columns_[column]}: {self.templates_[rival, column]:.3g} "
                f"against {values[column]:.3g} here."
            )
        rows = self.template_rows_[nearest]
        return Explanation(lines, rows[rows != ADDED_LATER].tolist())


def _averages(rows: Floats, count: int | None, seed: int | None) -> tuple[Floats, Indices]:
    """The means of `count` groups of like rows, and the row nearest to each."""
    if count is None:
        return rows, np.arange(len(rows))
    distinct, first = np.unique(rows, axis=0, return_index=True)
    if len(distinct) <= count:
        return distinct, first
    means = KMeans(count, n_init=3, random_state=seed).fit(rows).cluster_centers_
    return means, KDTree(rows).query(means)[1]
