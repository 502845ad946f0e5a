"""Where ANFIS starts: a grid of rules, or one rule per cluster. Features are scaled to 0..1."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
from sklearn.cluster import KMeans

from arena.contracts import Floats, Indices

from .._checks import require_count
from ._base import UnitRange

Terms = int | Sequence[int | Sequence[float]] | None

# The papers took their 2 x 3 x 2 starting points from a physician, and show them only in a figure.
CLINICAL_CENTRES = {
    "rr_prev": (0.45, 0.85),  # s: crossing at 92 beats a minute
    "rr_ratio": (0.6, 1.0, 1.6),  # after a pause, in rhythm, premature
    "qrs_duration": (0.08, 0.16),  # s: crossing at the 120 ms that defines a wide complex
}
OTHER_TERMS = 2
LARGEST_DEFAULT_GRID, LARGEST_GRID = 64, 1024
DEFAULT_CLUSTERS = 8
NARROWEST = 0.1  # a cluster's least half width


@dataclass(frozen=True)
class InitialRules:
    """Each set's feature, centre and half width, and which sets each rule uses."""

    inputs: Indices
    centres: Floats
    widths: Floats
    premises: Floats


def starting_rules(
    X: Floats,
    weights: Floats,
    names: Sequence[str],
    scale: UnitRange,
    terms: Terms,
    clusters: int | None,
    seed: int | None,
) -> InitialRules:
    if clusters is not None:
        require_count("clusters", clusters)
        if terms is not None:
            raise ValueError("Give terms, for a grid of rules, or clusters, but not both.")
        return _clustered(X, weights, clusters, seed)
    centres = [
        _centres(each, low, span)
        for each, low, span in zip(_per_input(terms, names), scale.low, scale.span, strict=True)
    ]
    size = prod(map(len, centres))
    if terms is None and size > LARGEST_DEFAULT_GRID:
        return _clustered(X, weights, DEFAULT_CLUSTERS, seed)
    if size > LARGEST_GRID:
        raise ValueError(f"terms gives {size:,} rules, over {LARGEST_GRID:,}. Use clusters.")
    return _grid(centres)


def _per_input(terms: Terms, names: Sequence[str]) -> Sequence[int | Sequence[float]]:
    if terms is None:
        return [CLINICAL_CENTRES.get(name, OTHER_TERMS) for name in names]
    if not isinstance(terms, Sequence):
        return [terms] * len(names)
    if len(terms) != len(names):
        raise ValueError(f"terms needs one item for each of {', '.join(names)}, not {terms!r}.")
    return terms


def _centres(terms: int | Sequence[float], low: float, span: float) -> Floats:
    """A constant feature gets a single set, which multiplies no rules."""
    if isinstance(terms, Sequence) and not isinstance(terms, str):
        given = np.array(terms, dtype=float)
        if not len(given) or not np.isfinite(given).all() or (np.diff(given) <= 0).any():
            raise ValueError(f"The centres in terms must ascend, not {terms!r}.")
        return (given - low) / span if span > 0 else np.zeros(1)
    require_count("terms", terms)
    return np.linspace(0, 1, int(terms) if span > 0 else 1)


def _grid(centres: Sequence[Floats]) -> InitialRules:
    """Neighbouring sets cross near half height."""
    inputs = np.repeat(np.arange(len(centres)), [len(each) for each in centres])
    widths = [np.gradient(each) / 2 if len(each) > 1 else np.ones(1) for each in centres]
    choices = np.array(list(product(*(np.flatnonzero(inputs == k) for k in range(len(centres))))))
    premises = np.eye(len(inputs))[choices].sum(axis=1)
    return InitialRules(inputs, np.concatenate(centres), np.concatenate(widths), premises)


def _clustered(X: Floats, weights: Floats, count: int, seed: int | None) -> InitialRules:
    """Each rule has a set of its own on every input, as wide as its cluster."""
    count, features = min(count, len(np.unique(X, axis=0))), X.shape[1]
    found = KMeans(count, n_init=3, random_state=seed).fit(X, sample_weight=weights)
    squares = (X - found.cluster_centers_[found.labels_]) ** 2
    shares = np.eye(count)[found.labels_].T * weights
    spreads = np.sqrt(shares @ squares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-12))
    return InitialRules(
        np.tile(np.arange(features), count),
        found.cluster_centers_.ravel(),
        np.maximum(2 * spreads, NARROWEST).ravel(),
        np.repeat(np.eye(count), features, axis=1),
    )
