"""Each beat replaced by the average of the neighbours that look like it."""

import numba
import numpy as np
import scipy.ndimage

from arena.contracts import Floats, Indices

RATE_HZ = 250.0


def samples(seconds: float) -> int:
    return round(seconds * RATE_HZ)


BEFORE, AFTER = samples(0.48), samples(0.8)  # an average has its beat in column BEFORE
CORE = samples(0.1)  # beats are compared this far to either side
SLACK = samples(0.06)  # and shifted by up to this much to align them
MARGIN = AFTER + SLACK
NEIGHBOURS = 10  # on each side
SHAPE_SCALE = 0.3  # neighbours whose complexes differ by this share of their energy weigh 1 / e
RR_SCALE = 0.25  # likewise for the next interval, which says where the next P wave falls


def smooth(waves: Floats, scale_s: float, derivative: int = 0) -> Floats:
    return scipy.ndimage.gaussian_filter1d(waves, scale_s * RATE_HZ, axis=1, order=derivative)


def heights(waves: Floats) -> Floats:
    """Of each row's complex, shaped to divide the table by."""
    return np.ptp(waves[:, BEFORE - CORE : BEFORE + CORE], axis=1, keepdims=True) + 1e-9


@numba.njit(cache=True)
def average_similar(ecg: Floats, beats: Indices, next_rr: Floats) -> Floats:
    """One row per beat. The signal must reach `MARGIN` samples beyond every beat."""
    averages = np.zeros((len(beats), BEFORE + AFTER))
    for row, beat in enumerate(beats):
        own = ecg[beat - CORE : beat + CORE]
        energy = own.var() + 1e-12
        total = 0.0
        for other in range(max(row - NEIGHBOURS, 0), min(row + NEIGHBOURS + 1, len(beats))):
            centre, difference = (beat, 0.0) if other == row else _align(ecg, own, beats[other])
            pace = np.log(next_rr[other] / next_rr[row]) / RR_SCALE
            weight = np.exp(-((difference / energy / SHAPE_SCALE) ** 2) - pace**2)
            for column in range(BEFORE + AFTER):
                averages[row, column] += weight * ecg[centre - BEFORE + column]
            total += weight
        averages[row] /= total
    return averages


@numba.njit(cache=True, fastmath=True)
def _align(ecg: Floats, own: Floats, near: int) -> tuple[int, float]:
    """The centre of the stretch most like `own`, and the variance of their difference."""
    best, least = near, 1e300
    for centre in range(near - SLACK, near + SLACK + 1):
        stretch = ecg[centre - CORE :]
        total, squares = 0.0, 0.0
        for column in range(len(own)):
            difference = stretch[column] - own[column]
            total += difference
            squares += difference * difference
        variance = squares / len(own) - (total / len(own)) ** 2
        if variance < least:
            best, least = centre, variance
    return best, least
