"""The end and the peak of averaged T waves.

Every column is a candidate for the end, and is scored by two signs that fail on different shapes.
Each sign gives the mean of the candidates, weighted by their score and by how likely their QT is.
"""

import numpy as np
import scipy.ndimage
import scipy.special

from arena.contracts import Floats, Indices

from ._search import at, between, highest
from ._similar_beats import RATE_HZ, samples, smooth

ST_START = samples(0.02)  # after the end of the QRS complex
PR_LEVEL = samples(0.012)  # before its onset
SIDE = samples(0.08)  # a candidate is judged by this much signal on either side
UNTIL_RR, UNTIL_LEAD_S = 0.8, 0.02  # from QRS onset: the search stops before the next P wave
LAG = samples(0.01)  # smoothing rounds the last corner of the wave, and both signs find it late
TINY = 1e-12

# The expected QT is QT_S * RR ** QT_POWER, plus a share of what the complex is wider than usual.
QT_S, QT_POWER, QT_SPREAD = 0.445, 0.2, 0.15  # the spread is the SD of its logarithm
USUAL_QRS_S, QRS_SHARE = 0.096, 0.4

# For each sign, a candidate that scores DOUBT less than another weighs 1 / e of it.
MOVEMENT_SCALE_S, MOVEMENT_AFTER, MOVEMENT_DOUBT = 0.012, 1.5, 0.15
AREA_SCALE_S, AREA_AFTER, AREA_OFF_LEVEL, AREA_DOUBT = 0.008, 2.0, 0.7, 0.25
AREA_AHEAD = samples(0.06)


def t_end(waves: Floats, onset: Floats, end: Floats, next_rr: Floats, usual_rr: Floats) -> Floats:
    columns = np.arange(waves.shape[1])
    j_point = end.astype(np.int64)
    st_t = np.take_along_axis(waves, np.maximum(columns, j_point[:, None] + ST_START), axis=1)
    st_t -= at(waves, onset.astype(np.int64) - PR_LEVEL)

    earliest = j_point + SIDE
    latest = (onset + (UNTIL_RR * next_rr - UNTIL_LEAD_S) * RATE_HZ).astype(np.int64)
    span = (earliest, np.maximum(latest, earliest))
    prior = np.where(between(waves, *span), _qt_log_odds(columns, onset, end, usual_rr), -np.inf)

    def estimate(merit: Floats, fault: Floats, doubt: float) -> Floats:
        best = np.maximum(at(merit, highest(merit, *span)), TINY)
        return scipy.special.softmax((merit - fault) / best / doubt + prior, axis=1) @ columns

    by_movement = estimate(*_movement(st_t), MOVEMENT_DOUBT)
    by_area = estimate(*_area(st_t), AREA_DOUBT)
    return (by_movement + by_area) / 2 - LAG


def _qt_log_odds(columns: Indices, onset: Floats, end: Floats, usual_rr: Floats) -> Floats:
    start = onset + QRS_SHARE * (end - onset - USUAL_QRS_S * RATE_HZ)
    qt = np.maximum(columns - start[:, None], 1) / RATE_HZ
    return -0.5 * (np.log(qt / (QT_S * usual_rr[:, None] ** QT_POWER)) / QT_SPREAD) ** 2


def _movement(st_t: Floats) -> tuple[Floats, Floats]:
    """For: the signal has just moved. Against: it moves on."""
    # The root lets the gentle last limb of a biphasic wave count beside its steep middle.
    movement = np.sqrt(np.abs(smooth(st_t, MOVEMENT_SCALE_S, derivative=1)))
    ramp = np.r_[np.linspace(0, 2 / SIDE, SIDE), np.zeros(SIDE + 1)]
    past = scipy.ndimage.correlate1d(movement, ramp, axis=1, mode="nearest")
    future = scipy.ndimage.correlate1d(movement, ramp[::-1], axis=1, mode="nearest")
    return past, MOVEMENT_AFTER * future


def _area(st_t: Floats) -> tuple[Floats, Floats]:
    """For: a wave lies behind. Against: one lies ahead, or the signal is off the PR level."""
    level = smooth(st_t, AREA_SCALE_S)
    mean = scipy.ndimage.uniform_filter1d
    behind = mean(level, SIDE, axis=1, mode="nearest", origin=(SIDE - 1) // 2) - level
    ahead = mean(level, AREA_AHEAD, axis=1, mode="nearest", origin=-(AREA_AHEAD // 2)) - level
    return np.abs(behind), AREA_AFTER * np.abs(ahead) + AREA_OFF_LEVEL * np.abs(level)


def t_peak(waves: Floats, qrs_end: Floats, wave_end: Floats) -> Indices:
    """The point farthest from the straight line between the ends of the two waves."""
    start, stop = qrs_end.astype(np.int64) + ST_START, wave_end.astype(np.int64)
    along = (np.arange(waves.shape[1]) - start[:, None]) / (stop - start)[:, None]
    line = at(waves, start) + along * (at(waves, stop) - at(waves, start))
    return highest(np.abs(waves - line), start, stop - 1)
