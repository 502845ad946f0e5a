"""The onset and end of averaged P waves: the feet of the plainest hump before the complex.

Every pair of columns is a candidate. It is scored by how far the signal between them stands off
the line that joins them, and by how little the signal moves just outside them.
"""

import numpy as np
import scipy.special

from arena.contracts import Floats

from ._search import Mask
from ._similar_beats import RATE_HZ, heights, samples, smooth

SCALE_S = 0.008
LAG = samples(0.008)  # smoothing rounds the last corner of the wave
# Candidates, in samples: how long the wave lasts, and how long before the complex it ends.
LENGTHS = np.arange(samples(0.064), samples(0.168), 2)[:, None]
GAPS = np.arange(samples(0.008), samples(0.24), 2)
OUTSIDE, MOVING = samples(0.02), 0.5
LENGTH_S, LENGTH_SPREAD = 0.105, 0.2  # the spreads are SDs of logarithms
PR_S, PR_SPREAD = 0.165, 0.25
DOUBT = 0.12  # a candidate that scores this share less than the best weighs 1 / e of it
ON_T_WAVE = samples(0.04)  # it may begin so long before the last T wave ends
# Its mean height, as a share of the complex's. Fibrillation leaves small humps in an average.
LEAST_HUMP, LEAST_IF_IRREGULAR = 0.005, 0.04
TINY = 1e-12


def p_bounds(
    waves: Floats, qrs_on: Floats, last_t_end: Floats, irregular: Mask
) -> tuple[Floats, Floats]:
    """NaN where no hump stands between the last T wave and the complex."""
    level, rows = smooth(waves, SCALE_S), np.arange(len(waves))[:, None, None]
    area = np.cumsum(level, axis=1)
    ends = np.rint(qrs_on).astype(np.int64)[:, None, None] - GAPS
    starts = ends - LENGTHS
    possible = starts >= np.maximum(last_t_end - ON_T_WAVE, OUTSIDE)[:, None, None]
    starts, ends = np.maximum(starts, OUTSIDE), np.maximum(ends, OUTSIDE)

    first, last = level[rows, starts], level[rows, ends]
    hump = np.abs((area[rows, ends] - area[rows, starts]) / LENGTHS - (first + last) / 2) * possible
    beyond = level[rows, ends + np.minimum(OUTSIDE, GAPS - GAPS[0])]
    moving = np.abs(first - level[rows, starts - OUTSIDE]) + np.abs(last - beyond)
    best = np.maximum(hump.max(axis=(1, 2), keepdims=True), TINY)
    odds = (hump - MOVING * moving) / best / DOUBT + _log_odds()
    weights = scipy.special.softmax(np.where(possible, odds, -np.inf).clip(-1 / TINY), axis=(1, 2))
    onset, end, height = ((weights * each).sum(axis=(1, 2)) for each in (starts, ends, hump))
    least = np.where(irregular, LEAST_IF_IRREGULAR, LEAST_HUMP) * heights(waves)[:, 0]
    return np.where(height > least, onset, np.nan), np.where(height > least, end - LAG, np.nan)


def _log_odds() -> Floats:
    length = np.log(LENGTHS / RATE_HZ / LENGTH_S) / LENGTH_SPREAD
    pr = np.log((LENGTHS + GAPS) / RATE_HZ / PR_S) / PR_SPREAD
    return -0.5 * (length**2 + pr**2)
