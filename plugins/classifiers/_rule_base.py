"""Mamdani rules, learned and evaluated: minimum for `and`, maximum over rules, then centroid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import skfuzzy

from arena.contracts import Floats, Indices

from ._base import term_names

# How many numbers each shape takes, and its degree at x given them.
SHAPES = {
    "triangle": (3, skfuzzy.trimf),
    "trapezoid": (4, skfuzzy.trapmf),
    "gaussian": (2, lambda x, numbers: skfuzzy.gaussmf(x, *numbers)),
    "bell": (3, lambda x, numbers: skfuzzy.gbellmf(x, *numbers)),
}
# The sets of every class's output. Their feet are those that give Table 3's 0.13 and 0.87.
VERDICTS = {"unlikely": (0, 0, 0.4), "likely": (0.1, 0.5, 0.9), "highly_likely": (0.6, 1, 1)}
UNLIKELY, LIKELY, HIGHLY_LIKELY = range(3)
OUTPUT_AXIS = np.linspace(0, 1, 101)
UNDECIDED = 0.5  # every output of a row that fires no rule
ANY = -1  # in a premise: the rule does not look at this input
BLOCK = 250_000  # numbers worked on at once, to stay in the processor's cache

HALF_HEIGHT_SIGMAS = float(np.sqrt(2 * np.log(2)))


@dataclass(frozen=True)
class Term:
    name: str
    shape: str
    numbers: tuple[float, ...]

    def degree(self, x: Floats) -> Floats:
        return SHAPES[self.shape][1](x, self.numbers)


@dataclass(frozen=True)
class Input:
    name: str
    low: float
    high: float
    terms: Sequence[Term]

    def degrees(self, x: Floats) -> Floats:
        """One row per term. Values beyond the input's range are held at its ends."""
        held = np.clip(x, self.low, self.high)
        return np.array([term.degree(held) for term in self.terms])


@dataclass(frozen=True)
class RuleBase:
    """Per rule, `premises` picks a term of each input and `verdicts` one for each class."""

    inputs: Sequence[Input]
    classes: Sequence[str]
    premises: Indices
    verdicts: Indices

    def strengths(self, X: Floats) -> Floats:
        """One row per rule, one column per row of `X`."""
        return self._strengths(self._degrees(X))

    def _degrees(self, X: Floats) -> list[Floats]:
        # The row of ones at the end is what ANY picks.
        return [
            np.vstack([each.degrees(x), np.ones(len(X))])
            for each, x in zip(self.inputs, X.T, strict=True)
        ]

    def _strengths(self, degrees: Sequence[Floats]) -> Floats:
        strengths = degrees[0][self.premises[:, 0]]
        for each, terms in zip(degrees[1:], self.premises.T[1:], strict=True):
            np.minimum(strengths, each[terms], out=strengths)
        return strengths

    def levels(self, X: Floats) -> Floats:
        """The height at which each verdict is cut, by row of `X`, class and verdict."""
        kinds, kind_of = np.unique(self.verdicts, axis=0, return_inverse=True)
        members = [np.flatnonzero(kind_of.ravel() == k) for k in range(len(kinds))]
        degrees, strongest = self._degrees(X), np.zeros((len(kinds), len(X)))
        for block in _blocks(len(X), len(self.premises)):
            strengths = self._strengths([each[:, block] for each in degrees])
            strongest[:, block] = [strengths[rules].max(axis=0) for rules in members]
        levels = np.zeros((len(X), len(self.classes), len(VERDICTS)))
        for column, verdict in np.ndindex(levels.shape[1:]):
            concluding = strongest[kinds[:, column] == verdict]
            levels[:, column, verdict] = concluding.max(axis=0, initial=0)
        return levels

    def sentence(self, rule: int) -> str:
        """The rule as a rule file has it."""
        premise = " and ".join(
            f"{each.name} is {each.terms[term].name}"
            for each, term in zip(self.inputs, self.premises[rule], strict=True)
            if term != ANY
        )
        words, verdicts = list(VERDICTS), self.verdicts[rule]
        said = np.flatnonzero(verdicts != UNLIKELY).tolist() or range(len(self.classes))
        conclusion = " and ".join(f"{self.classes[k]} is {words[verdicts[k]]}" for k in said)
        return f"If {premise} then {conclusion}"


def centroids(levels: Floats, rule: str) -> Floats:
    """The centroid of the cut verdicts, `summed` over 101 points or `integrated` exactly."""
    flat = levels.reshape(-1, len(VERDICTS))
    results = np.full(len(flat), UNDECIDED)
    for block in _blocks(len(flat), len(OUTPUT_AXIS)):
        moment, area = (_summed if rule == "summed" else _integrated)(flat[block])
        np.divide(moment, area, out=results[block], where=area > 0)
    return results.reshape(levels.shape[:-1])


def _summed(levels: Floats) -> tuple[Floats, Floats]:
    heights = _outline(OUTPUT_AXIS, levels)
    return heights @ OUTPUT_AXIS, heights.sum(axis=1)


def _integrated(levels: Floats) -> tuple[Floats, Floats]:
    """The outline is straight between the sets' corners, their crossings and the cuts."""
    (_, _, fall), (start, peak, end), (rise, top, _) = VERDICTS.values()
    corners = [0, start, (start + fall) / 2, fall, peak, rise, (rise + end) / 2, end, top]
    sides = [(fall, 0), (start, peak), (end, peak), (rise, top)]
    cuts = [foot + (summit - foot) * levels for foot, summit in sides]
    x = np.sort(np.hstack([np.tile(corners, (len(levels), 1)), *cuts]))
    y = _outline(x, levels)
    x0, x1, y0, y1 = x[:, :-1], x[:, 1:], y[:, :-1], y[:, 1:]
    moment = np.vecdot(x1 - x0, y0 * (2 * x0 + x1) + y1 * (x0 + 2 * x1)) / 6
    return moment, np.vecdot(x1 - x0, y0 + y1) / 2


def _outline(x: Floats, levels: Floats) -> Floats:
    outline = np.zeros((len(levels), x.shape[-1]))
    for corners, level in zip(VERDICTS.values(), levels.T, strict=True):
        degrees = np.interp(x, OUTPUT_AXIS, skfuzzy.trimf(OUTPUT_AXIS, corners))
        np.maximum(outline, np.minimum(degrees, level[:, None]), out=outline)
    return outline


def _blocks(rows: int, numbers_per_row: int) -> list[slice]:
    size = max(BLOCK // numbers_per_row, 64)
    return [slice(start, start + size) for start in range(0, rows, size)]


def learn_rules(
    X: Floats,
    codes: Indices,
    weights: Floats,
    names: Sequence[str],
    classes: Sequence[str],
    terms: int,
    shape: str,
) -> RuleBase:
    """From examples, after Wang and Mendel. The best supported rules come first.

    Each row proposes the rule made of the terms that it fits best, to the degree that it fits them.
    Where proposals share a premise, the class with the most weighted degree wins.
    """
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
