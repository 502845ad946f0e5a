"""Fuzzy rules from examples, after Wang and Mendel.

Each row proposes the rule made of the terms that it fits best, to the degree that it fits them.
Where proposals share a premise, the class with the most weighted degree wins.
"""

from collections.abc import Sequence

import numpy as np

from arena.contracts import Floats, Indices

from ._base import term_names
from ._rule_base import HIGHLY_LIKELY, UNLIKELY, Input, RuleBase, Term

HALF_HEIGHT_SIGMAS = float(np.sqrt(2 * np.log(2)))


def learn_rules(
    X: Floats,
    codes: Indices,
    weights: Floats,
    names: Sequence[str],
    classes: Sequence[str],
    terms: int,
    shape: str,
) -> RuleBase:
    """The best supported rules come first."""
    inputs = [_input(name, x, weights, terms, shape) for name, x in zip(names, X.T, strict=True)]
    degrees = [each.degrees(x) for each, x in zip(inputs, X.T, strict=True)]
    proposals = np.column_stack([each.argmax(axis=0) for each in degrees])
    fit = np.prod([each.max(axis=0) for each in degrees], axis=0)
    premises, proposed = np.unique(proposals, axis=0, return_inverse=True)
    support = np.zeros((len(premises), len(classes)))
    np.add.at(support, (proposed.ravel(), codes), fit * weights)
    wins = support.argmax(axis=1)[:, None] == np.arange(len(classes))
    order = np.argsort(-support.max(axis=1), kind="stable")
    verdicts = np.where(wins, HIGHLY_LIKELY, UNLIKELY)
    return RuleBase(inputs, classes, premises[order], verdicts[order])


def _input(name: str, x: Floats, weights: Floats, count: int, shape: str) -> Input:
    """Terms that hold equal shares of the weighted rows, so a skewed feature needs no transform."""
    shares = (np.arange(count) + 0.5) / count
    peaks = np.unique(np.quantile(x, shares, weights=weights, method="inverted_cdf"))
    if len(peaks) == 1:
        peaks = np.unique([x.min(), peaks[0], x.max()])
    if shape == "triangle":
        feet = np.r_[peaks[0], peaks, peaks[-1]]
        numbers = np.column_stack([feet[:-2], peaks, feet[2:]])
    else:
        # Wide enough to reach half height halfway to the farther neighbour.
        gaps = np.pad(np.diff(peaks), 1, mode="edge") if len(peaks) > 1 else np.ones(2)
        numbers = np.column_stack([peaks, np.maximum(gaps[:-1], gaps[1:]) / 2 / HALF_HEIGHT_SIGMAS])
    words = term_names(len(peaks))
    terms = [Term(word, shape, tuple(row)) for word, row in zip(words, numbers, strict=True)]
    return Input(name, peaks[0], peaks[-1], terms)
