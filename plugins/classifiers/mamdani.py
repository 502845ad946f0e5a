"""A Mamdani fuzzy classifier (Abdul-Jabbar and Hamad 2014, section 1.3).

Each class has an output from 0 to 1, which rules call unlikely, likely or highly likely. A row
takes the class with the highest centroid. The rules are read from a file, or learned.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from arena.contracts import Explanation, Floats, Labels, Membership, ModelSummary

from .._checks import require_choice, require_count
from ._base import ClassWeight, PaperClassifier
from ._rule_base import centroids, learn_rules
from ._rule_file import read_rules

SHIPPED_RULES = {"abdul-jabbar": Path(__file__).with_name("abdul-jabbar.rules")}
MOST_RULES_EXPLAINED = 5
CURVE_POINTS = 101


@dataclass(eq=False, repr=False)
class Mamdani(PaperClassifier):
    """`rules` is a file, or `abdul-jabbar` for the paper's six.

    Without it they are learned, with `terms` sets of the shape `membership` on each input.
    A row that fires no rule takes the commonest training class, and `predict` warns of it.
    """

    citation = (
        "Abdul-Jabbar JM, Hamad RW. Fuzzy classification of ECG signals using a QRS-like FIR "
        "filter bank with lattice structures. Al-Rafidain Engineering 22(2), 2014."
    )

    rules: str | Path | None = None
    terms: int = 5
    membership: str = "triangle"
    centroid: str = "summed"
    class_weight: ClassWeight = "balanced"

    def fit(self, X: Floats, y: Labels, feature_names: Sequence[str] | None = None) -> Self:
        require_count("terms", self.terms, least=2)
        require_choice("membership", self.membership, ("triangle", "gaussian"))
        require_choice("centroid", self.centroid, ("summed", "integrated"))
        X, codes = self._training_rows(X, y, feature_names)
        self.fallback_ = self.classes_[np.bincount(codes).argmax()]
        self.input_columns_ = list(range(X.shape[1]))
        classes = [str(name) for name in self.classes_]
        if self.rules is None:
            weights = self._row_weights(self.class_weight, codes)
            self.rule_base_ = learn_rules(
                X, codes, weights, self.columns_, classes, self.terms, self.membership
            )
        else:
            self._read(self.rules, classes)
        return self

    def _read(self, rules: str | Path, classes: Sequence[str]) -> None:
        """Inputs find their columns by name, or in order where the columns have no names."""
        if not isinstance(rules, str | Path):
            raise ValueError(f"rules must be the path of a file, not {rules!r}.")
        path = SHIPPED_RULES.get(str(rules), Path(rules))
        self.rule_base_, remarks = read_rules(path, self.columns_ if self._named else None, classes)
        for remark in remarks:
            warnings.warn(f"{remark} It is predicted all the same.", stacklevel=3)
        names = [each.name for each in self.rule_base_.inputs]
        if self._named:
            self.input_columns_ = [self.columns_.index(name) for name in names]
        elif len(names) != len(self.columns_):
            raise ValueError(f"{path}: has {len(names)} inputs for {len(self.columns_)} columns.")
        labels = dict(zip(classes, self.classes_, strict=True))
        self.classes_ = np.array([labels.get(name, name) for name in self.rule_base_.classes])

    def _inputs(self, X: Floats) -> Floats:
        return self._test_rows(X)[:, self.input_columns_]

    def outputs(self, X: Floats) -> Floats:
        """Each class's centroid, in the order of `classes_`; all 0.5 where no rule fires."""
        X = self._inputs(X)
        return centroids(self.rule_base_.levels(X), self.centroid)

    def decision_function(self, X: Floats) -> Floats:
        return self._margins(self.outputs(X))

    def predict(self, X: Floats) -> Labels:
        classes, fired = self._decide(self._inputs(X))
        if not fired.all():
            warnings.warn(
                f"{np.sum(~fired):,} of {len(fired):,} rows fire no rule, and take the commonest "
                f"training class, {self.fallback_}.",
                stacklevel=2,
            )
        return classes

    def _decide(self, inputs: Floats) -> tuple[Labels, np.ndarray]:
        levels = self.rule_base_.levels(inputs)
        fired = levels.max(axis=(1, 2)) > 0
        # Rounded, so that a tie goes to the first class whatever rows come with it.
        best = self.classes_[centroids(levels, self.centroid).round(12).argmax(axis=1)]
        return np.where(fired, best, self.fallback_), fired

    def explain(self, X: Floats, row: int) -> Explanation:
        values, rules = self._inputs(X)[[row]], self.rule_base_
        (name,), (fired,) = self._decide(values)
        outputs = centroids(rules.levels(values), self.centroid)[0]
        scores = ", ".join(f"{self.classes_[k]} {outputs[k]:.2f}" for k in np.argsort(-outputs))
        lines = [
            f"The rules together say class {name} ({scores})."
            if fired
            else f"No rule fires, so the class is the commonest in training, {name}."
        ]
        for each, value in zip(rules.inputs, values.T, strict=True):
            degrees = zip(each.terms, each.degrees(value)[:, 0], strict=True)
            terms = ", ".join(f"{t.name} {degree:.0%}" for t, degree in degrees if degree > 0.005)
            lines.append(f"{each.name} is {value[0]:.3g}: {terms or 'in no set'}.")
        strengths = rules.strengths(values)[:, 0]
        lines += [
            f"Rule {k + 1} fires at {strengths[k]:.0%}. {rules.sentence(k)}."
            for k in np.argsort(-strengths, kind="stable")[:MOST_RULES_EXPLAINED]
            if strengths[k] > 0
        ]
        return Explanation(lines)

    def summary(self) -> ModelSummary:
        rules, memberships = self.rule_base_, []
        for each in rules.inputs:
            # With the sets' own corners, which a skewed feature crowds into one end.
            corners = np.clip(np.concatenate([t.numbers for t in each.terms]), each.low, each.high)
            x = np.union1d(np.linspace(each.low, each.high, CURVE_POINTS), corners)
            memberships += [
                Membership(each.name, term.name, x.tolist(), degrees.round(4).tolist())
                for term, degrees in zip(each.terms, each.degrees(x), strict=True)
            ]
        sentences = [f"{rules.sentence(k)}." for k in range(len(rules.premises))]
        return ModelSummary(sentences, memberships)
