"""Summaries that are the same for some values as for those values twice over."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from arena.contracts import Floats

TINY = 1e-6
DRAWS = 10  # about the beats of the shortest strip

Measures = dict[str, float]
Mask = NDArray[np.bool_]


def mean(values: Floats | Mask) -> float:
    return float(values.sum() / len(values)) if len(values) else 0.0


def quantiles(name: str, values: Floats, percents: Sequence[int]) -> Measures:
    """Each is one of the values: interpolation would depend on their number."""
    ordered = np.sort(values) if len(values) else np.zeros(1)
    ranks = ((percent * len(ordered) - 1) // 100 for percent in percents)
    return {f"{name}_p{p}": float(ordered[at]) for p, at in zip(percents, ranks, strict=True)}


def weights_of_least(count: int) -> Floats:
    """For so many ascending values, the probability that each is the least of `DRAWS` draws."""
    return -np.diff(np.linspace(1, 0, count + 1) ** DRAWS)


def extremes(name: str, values: Floats) -> Measures:
    """The expected least and greatest of `DRAWS` draws. The true extremes grow with the strip."""
    ordered, weights = np.sort(values), weights_of_least(len(values))
    return {f"{name}_low": float(weights @ ordered), f"{name}_high": float(weights @ ordered[::-1])}


def unit(rows: Floats) -> Floats:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    return centred / (np.linalg.norm(centred, axis=-1, keepdims=True) + TINY)


def correlations(rows: Floats, others: Floats) -> Floats:
    return (unit(rows) * unit(others)).sum(axis=-1)
