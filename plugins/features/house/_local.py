"""Statistics of each beat's neighbours in time. Beats run along the first axis."""

from functools import lru_cache

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from arena.contracts import Floats, Indices

Mask = NDArray[np.bool_]


def shifted(values: np.ndarray, by: int) -> np.ndarray:
    """The value `by` beats later, or earlier if negative. The ends are held."""
    return values.take(np.arange(len(values)) + by, axis=0, mode="clip")


def neighbours(count: int, reach: int) -> Indices:
    """A row per beat: the `reach` beats before it and after it, mirrored at the ends."""
    offsets = np.r_[-reach:0, 1 : reach + 1]
    return _mirrored(np.arange(count)[:, None] + offsets, count)


def _mirrored(places: Indices, count: int) -> Indices:
    period = max(2 * count - 2, 1)
    return np.minimum(places % period, -places % period)


def percentile(values: Floats, reach: int, percent: float = 50) -> Floats:
    """A percentile, by default the median, of the values up to `reach` beats either side."""
    # Columns go end to end, each with its own margins, since the filter is fast in one dimension.
    padded = values[_with_margins(len(values), reach)].T
    filtered = scipy.ndimage.percentile_filter(padded.ravel(), percent, 2 * reach + 1)
    return filtered.reshape(padded.shape).T[reach:-reach]


@lru_cache(maxsize=64)
def _with_margins(count: int, reach: int) -> Indices:
    return _mirrored(np.arange(-reach, count + reach), count)


def percentile_of(values: Floats, chosen: Mask, reach: int, percent: float = 50) -> Floats:
    """The same among the nearest `chosen` beats, or among all if none is."""
    if not chosen.any():
        return percentile(values, reach, percent)
    return percentile(values[chosen], reach, percent)[np.maximum(np.cumsum(chosen) - 1, 0)]


def mean_of(values: Floats, chosen: Mask, reach: int) -> Floats:
    """The mean of the `reach` chosen beats either side, without the beat itself if it can be."""
    if chosen.sum() < 2:
        only = values[chosen] if chosen.any() else values
        return np.broadcast_to(only.mean(axis=0), values.shape)
    sums = np.zeros((chosen.sum() + 1, *values.shape[1:]))
    np.cumsum(values[chosen], axis=0, dtype=float, out=sums[1:])
    before: Indices = np.cumsum(chosen) - chosen
    first, last = np.maximum(before - reach, 0), np.minimum(before + chosen + reach, len(sums) - 1)
    column = (-1,) + (1,) * (values.ndim - 1)
    total = (sums[last] - sums[first]).astype(values.dtype) - values * chosen.reshape(column)
    return total / (last - first - chosen).astype(values.dtype).reshape(column)
