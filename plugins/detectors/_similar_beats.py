"""Each beat replaced by the average of the neighbours that look like it."""

import numba
import numpy as np

from arena.contracts import Floats, Indices

NEIGHBOURS = 10  # on each side
LIKENESS = 0.3  # neighbours whose complexes differ by this share of their energy weigh 1 / e
RR_LIKENESS = 0.25  # likewise for the next interval, which says where the next P wave falls


@numba.njit(cache=True)
def average_similar(
    ecg: Floats, beats: Indices, next_rr: Floats, before: int, after: int, core: int, slack: int
) -> Floats:
    """One row per beat. Beats are compared within `core` samples and shifted by up to `slack`.

    The signal must reach `before + slack` samples before every beat, and `after + slack` after.
    """
    averages = np.zeros((len(beats), before + after))
    for row, beat in enumerate(beats):
        own = ecg[beat - core : beat + core]
        energy = own.var() + 1e-300
        total = 0.0
        for other in range(max(row - NEIGHBOURS, 0), min(row + NEIGHBOURS + 1, len(beats))):
            centre, difference = _best_match(ecg, own, beats[other], slack)
            pace = np.log(next_rr[other] / next_rr[row]) / RR_LIKENESS
            weight = np.exp(-((difference / energy / LIKENESS) ** 2) - pace**2)
            for column in range(before + after):
                averages[row, column] += weight * ecg[centre - before + column]
            total += weight
        averages[row] /= total
    return averages


@numba.njit(cache=True, fastmath=True)
def _best_match(ecg: Floats, own: Floats, near: int, slack: int) -> tuple[int, float]:
    """The centre of the stretch most like `own`, and the variance of their difference."""
    best, least = near, 1e300
    for centre in range(near - slack, near + slack + 1):
        stretch = ecg[centre - len(own) // 2 :]
        total, squares = 0.0, 0.0
        for column in range(len(own)):
            difference = stretch[column] - own[column]
            total += difference
            squares += difference * difference
        variance = squares / len(own) - (total / len(own)) ** 2
        if variance < least:
            best, least = centre, variance
    return best, least
