"""The house delineator: wave boundaries read off an average of similar neighbouring beats.

Averaging removes the noise that hides a boundary, and keeps ectopic beats apart from the rest.
The QRS complex ends, on either side, where slope and curvature have died down. The T wave ends
where movement gives way to rest, at about the time that the heart rate suggests. Where a boundary
is in doubt, the candidates are averaged instead of one being picked. Nothing depends on polarity
or gain.
"""

import numpy as np
import scipy.ndimage
import scipy.special

from arena import dsp
from arena.contracts import Floats, Indices

from ._recording import locate_points
from ._search import at, between, first, highest, last, lowest
from ._similar_beats import NEIGHBOURS, average_similar

POINTS = ("qrs_on", "qrs_off", "t_peak", "t_end")
RATE_HZ = 250.0
BAND_HZ = (0.5, 60.0)
MAINS_HZ = (50.0, 60.0)
MAINS_QUALITY = 200.0  # a wider notch rings around a sharp complex, which then seems longer
BATCH = 2000  # beats, to bound memory


def _samples(seconds: float) -> int:
    return round(seconds * RATE_HZ)


BEFORE, AFTER = _samples(0.28), _samples(0.8)
CORE, SLACK = _samples(0.1), _samples(0.06)  # compared between beats, and shifted to align them

STROKE_SCALE_S = 0.01
STROKE = 0.4  # of the steepest slope: a stroke so steep belongs to the complex
PEAK_REACH = _samples(0.08)
STROKES_BEFORE, STROKES_AFTER = _samples(0.152), _samples(0.12)
CURVATURE_S = 0.012  # turns curvature into a slope, so that the tip of a wave is not at rest
REST = _samples(0.02)
REST_LEVELS = 0.08 * np.array([0.6, 0.8, 1.0, 1.25, 1.67])  # of the steepest slope
BOUND_REACH = _samples(0.1)

T_SCALE_S = 0.012
T_SIDE = _samples(0.08)  # movement is measured for so long before and after a candidate
T_REST_WEIGHT = 2.0
T_DOUBT = 0.15  # a candidate that scores this much less weighs 1 / e
T_UNTIL_RR, PR_S = 0.8, 0.06
QTC_S, QT_SPREAD = 0.44, 0.15  # Fridericia's corrected QT, and the SD of its logarithm
USUAL_QRS_S = 0.096
ON_T_WAVE_S, ON_T_WAVE_RR = 0.4, 0.7
RATE_BEATS = 9


class HouseDelineator:
    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(_locate, POINTS, signal, fs, beats, RATE_HZ)


def _locate(ecg: Floats, beats: Indices) -> dict[str, Floats]:
    ecg = dsp.bandpass(ecg, RATE_HZ, *BAND_HZ)
    for hz in MAINS_HZ:
        ecg = dsp.notch(ecg, RATE_HZ, hz, MAINS_QUALITY)
    margin = AFTER + SLACK
    ecg = np.pad(ecg / (np.ptp(ecg) or 1.0), margin, mode="edge")
    next_rr, usual_rr = _rhythm(beats)
    columns = np.empty((len(POINTS), len(beats)))
    for start in range(0, len(beats), BATCH):
        rows = slice(start, start + BATCH)
        around = slice(max(start - NEIGHBOURS, 0), start + BATCH + NEIGHBOURS)
        waves = average_similar(
            ecg, beats[around] + margin, next_rr[around], BEFORE, AFTER, CORE, SLACK
        )[start - around.start :][:BATCH]
        onset, end = _qrs_bounds(waves)
        t_end = _t_end(waves, onset, end, next_rr[rows], usual_rr[rows])
        columns[:, rows] = onset, end, _t_peak(waves, end, t_end), t_end
    return dict(zip(POINTS, columns + beats - BEFORE, strict=True))


def _rhythm(beats: Indices) -> tuple[Floats, Floats]:
    """Each beat's next interval and the usual one around it, in seconds.

    An early beat on top of a T wave, or a T wave taken for a beat, does not cut that wave short.
    """
    _, own = dsp.rr_intervals(beats, RATE_HZ)
    following = np.r_[own[1:], own[-1]]
    cut_short = (own < ON_T_WAVE_S) & (own < ON_T_WAVE_RR * following)
    next_rr = np.where(cut_short, own + following, own)
    cycles = np.where(np.roll(cut_short, 1), np.roll(next_rr, 1), next_rr)
    return next_rr, scipy.ndimage.median_filter(cycles, RATE_BEATS)


def _slope(waves: Floats, scale_s: float) -> Floats:
    return np.abs(scipy.ndimage.gaussian_filter1d(waves, scale_s * RATE_HZ, axis=1, order=1))


def _qrs_bounds(waves: Floats) -> tuple[Floats, Floats]:
    """Going outwards from the complex's steep strokes, where the signal first comes to rest."""
    waves = waves[:, : 2 * BEFORE]
    near = (BEFORE - PEAK_REACH, BEFORE + PEAK_REACH)
    coarse = _slope(waves, STROKE_SCALE_S)
    main = highest(coarse, *near)
    strokes = coarse > STROKE * at(coarse, main)
    strokes &= between(waves, BEFORE - STROKES_BEFORE, BEFORE + STROKES_AFTER)
    left, right = first(strokes, main), last(strokes, main)

    slope = np.gradient(waves, axis=1)
    activity = np.hypot(slope, CURVATURE_S * RATE_HZ * np.gradient(slope, axis=1))
    activity = scipy.ndimage.maximum_filter1d(activity, REST, axis=1)
    steepest = at(np.abs(slope), highest(np.abs(slope), *near))
    rests = [activity < level * steepest for level in REST_LEVELS]
    before, after = (left - BOUND_REACH, left), (right, right + BOUND_REACH)
    onsets = [last(rest & between(rest, *before), lowest(activity, *before)) for rest in rests]
    ends = [first(rest & between(rest, *after), lowest(activity, *after)) for rest in rests]
    # A stretch of rest begins half its length from its middle.
    onset, end = np.mean(onsets, axis=0) + REST // 2, np.mean(ends, axis=0) - REST // 2
    return np.minimum(onset, main - 1), np.maximum(end, main + 1)


def _t_end(waves: Floats, onset: Floats, end: Floats, next_rr: Floats, usual_rr: Floats) -> Floats:
    """The mean of all candidates, weighted by the drop in movement there and by a likely QT."""
    columns = np.arange(waves.shape[1])
    j_point = end.astype(np.int64)
    after_qrs = np.take_along_axis(waves, np.maximum(columns, j_point[:, None] + REST), axis=1)
    # The root lets the gentle last limb of a biphasic wave count beside its steep middle.
    movement = np.sqrt(_slope(after_qrs, T_SCALE_S))
    ramp = np.r_[np.linspace(0, 2 / T_SIDE, T_SIDE), np.zeros(T_SIDE + 1)]
    past = scipy.ndimage.correlate1d(movement, ramp, axis=1, mode="nearest")
    future = scipy.ndimage.correlate1d(movement, ramp[::-1], axis=1, mode="nearest")

    earliest = j_point + T_SIDE
    before_next_p = BEFORE + ((T_UNTIL_RR * next_rr - PR_S) * RATE_HZ).astype(np.int64)
    latest = np.maximum(before_next_p, earliest)
    liveliest = np.maximum(at(past, highest(past, earliest, latest)), 1e-12)
    score = (past - T_REST_WEIGHT * future) / liveliest / T_DOUBT

    # A wide complex delays the T wave by about half its excess.
    start = onset + (end - onset - USUAL_QRS_S * RATE_HZ) / 2
    qt = np.maximum(columns - start[:, None], 1) / RATE_HZ
    surprise = np.log(qt / (QTC_S * np.cbrt(usual_rr[:, None]))) / QT_SPREAD
    odds = np.where(between(waves, earliest, latest), score - surprise**2 / 2, -np.inf)
    return scipy.special.softmax(odds, axis=1) @ columns


def _t_peak(waves: Floats, qrs_end: Floats, t_end: Floats) -> Indices:
    """The point farthest from the straight line between the ends of the two waves."""
    start, stop = qrs_end.astype(np.int64) + REST, t_end.astype(np.int64)
    along = (np.arange(waves.shape[1]) - start[:, None]) / (stop - start)[:, None]
    line = at(waves, start) + along * (at(waves, stop) - at(waves, start))
    return highest(np.abs(waves - line), start, stop - 1)
