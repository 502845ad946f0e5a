"""Statistics of a centred, sliding window of odd width, reflected at the ends.

They equal those of `scipy.ndimage`, which would take a quarter of the detector's time.
"""

from functools import reduce

import numba
import numpy as np

from arena.contracts import Floats


def running_maximum(values: Floats, width: int) -> Floats:
    return reduce(np.maximum, _shifted(values, width))


def running_minimum(values: Floats, width: int) -> Floats:
    return reduce(np.minimum, _shifted(values, width))


@numba.njit(cache=True)
def running_mean(values: Floats, width: int) -> Floats:
    padded, means = _reflected(values, width), np.empty_like(values)
    total = 0.0
    for i in range(len(padded)):
        total += padded[i]
        if i >= width - 1:
            means[i - width + 1] = total * (1 / width)
            total -= padded[i - width + 1]
    return means


@numba.njit(cache=True, fastmath={"nnan", "nsz"})
def running_median(values: Floats, width: int) -> Floats:
    padded, medians = _reflected(values, width), np.empty_like(values)
    if not len(values):
        return medians
    # The window is kept sorted, with an infinity after it. It starts as copies of one value.
    window = np.full(width + 1, padded[0], values.dtype)
    window[width] = np.inf
    for i in range(len(padded)):
        leaving, entering = padded[max(i - width, 0)], padded[i]
        # One pass takes out one value and puts in the other, with no branch to mispredict.
        floor = entering
        for j in range(width):
            kept = window[j] if window[j] < leaving else window[j + 1]
            window[j] = min(floor, kept)
            floor = max(entering, kept)
        if i >= width - 1:
            medians[i - width + 1] = window[width // 2]
    return medians


def _shifted(values: Floats, width: int) -> list[Floats]:
    padded = _reflected(values, width)
    return [padded[shift : shift + len(values)] for shift in range(width)]


@numba.njit(cache=True)
def _reflected(values: Floats, width: int) -> Floats:
    reach, count = width // 2, len(values)
    padded = np.empty(count + 2 * reach if count else 0, values.dtype)
    inside = padded[reach:]
    for i in range(count):
        inside[i] = values[i]
    # In this order, a short series is reflected again and again.
    for i in range(reach if count else 0):
        padded[reach - 1 - i] = padded[reach + i]
        padded[reach + count + i] = padded[reach + count - 1 - i]
    return padded
