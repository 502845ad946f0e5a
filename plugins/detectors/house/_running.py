"""Statistics of a centred, sliding window of odd width, reflected at the ends.

They equal those of `scipy.ndimage`, which would take a quarter of the detector's time.
"""

import numba
import numpy as np

from arena.contracts import Floats


@numba.njit(cache=True, fastmath={"nnan", "nsz"})
def running_maximum(values: Floats, width: int) -> Floats:
    padded, highest = _reflected(values, width), values.copy()
    for shift in range(width):
        shifted = padded[shift:]
        for i in range(len(highest)):
            highest[i] = max(highest[i], shifted[i])
    return highest


def running_minimum(values: Floats, width: int) -> Floats:
    return -running_maximum(-values, width)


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


@numba.njit(cache=True, fastmath={"nnan", "nsz"})
def medians_of_five(values: Floats) -> Floats:
    """Every fifth value of the running median of five, without the work for the others."""
    padded, medians = _reflected(values, 5), np.empty_like(values[::5])
    for i in range(len(medians)):
        a, b, c, d, e = padded[5 * i : 5 * i + 5]
        low, high = max(min(a, b), min(c, d)), min(max(a, b), max(c, d))
        medians[i] = max(min(low, high), min(max(low, high), e))
    return medians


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
