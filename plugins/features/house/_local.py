"""Statistics of each beat's neighbours in time."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats, Indices

TINY = 1e-6


def shifted(values: Floats, by: int) -> Floats:
    """The value `by` beats later, or earlier if negative. The ends are held."""
    return values.take(np.arange(len(values)) + by, axis=0, mode="clip")


def quantile(values: Floats, reach: int, percent: float = 50) -> Floats:
    """A percentile of the values up to `reach` beats either side."""
    if values.ndim > 1:
        return np.column_stack([quantile(column, reach, percent) for column in values.T])
    padded = np.pad(values, reach, mode="symmetric")
    return scipy.ndimage.percentile_filter(padded, percent, 2 * reach + 1)[reach:-reach]


def nearest(chosen: np.ndarray) -> Indices:
    """For each beat, the rank among the chosen beats of the last one up to it."""
    return np.maximum(np.cumsum(chosen) - 1, 0)


def quantile_of(values: Floats, chosen: np.ndarray, reach: int, percent: float = 50) -> Floats:
    """The same among the `chosen` beats, or among all if none is."""
    if not chosen.any():
        return quantile(values, reach, percent)
    return quantile(values[chosen], reach, percent)[nearest(chosen)]


def mean_of(values: Floats, chosen: np.ndarray, reach: int) -> Floats:
    """The mean of the `reach` chosen beats either side, without the beat itself."""
    if chosen.sum() < 2:
        only = values[chosen] if chosen.any() else values
        return np.broadcast_to(only.mean(axis=0), values.shape)
    sums = np.cumsum(values[chosen], axis=0, dtype=float)
    sums = np.concatenate([np.zeros_like(sums[:1]), sums])
    before = np.cumsum(chosen) - chosen
    first, last = np.maximum(before - reach, 0), np.minimum(before + chosen + reach, len(sums) - 1)
    column = (-1,) + (1,) * (values.ndim - 1)
    total = sums[last] - sums[first] - values * chosen.reshape(column)
    return (total / (last - first - chosen).reshape(column)).astype(values.dtype)


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...t,...t->...", a, b)


def power(waves: Floats) -> Floats:
    return dot(waves, waves) / waves.shape[-1] + TINY


def correlation(a: Floats, b: Floats) -> Floats:
    return dot(a, b) / a.shape[-1] / np.sqrt(power(a) * power(b))
