"""From the middle of a QRS complex to its main peak, at the signal's own rate."""

import numba
import numpy as np
from scipy import ndimage

from arena.contracts import Floats, Indices

REACH_S = 0.08  # under half the refractory period, so beats keep their order
POLARITY_BEATS = 61
# The other direction must be this much taller to win, or marks would hop between R and S.
POLARITY_BIAS = 2.0


def place_on_peaks(
    signal: Floats, slope: Floats, beats: Indices, step: int, rate: float
) -> Indices:
    """`beats` index `slope`, which has one value to `step` samples of `signal`."""
    crests, rises, dips, falls = _deflections(slope, beats, int(REACH_S * rate))
    mostly_up = ndimage.uniform_filter1d((rises - falls) / (rises + falls), POLARITY_BEATS) > 0
    up = np.where(mostly_up, POLARITY_BIAS * rises > falls, rises > POLARITY_BIAS * falls)
    return _refine(signal, np.where(up, crests, dips), np.where(up, 1.0, -1.0), step)


@numba.njit(cache=True)
def _deflections(
    slope: Floats, beats: Indices, reach: int
) -> tuple[Indices, Floats, Indices, Floats]:
    """Where, and by how much, each beat is furthest above and below the chord across it."""
    crests, dips = beats.copy(), beats.copy()
    rises, falls = np.empty(len(beats)), np.empty(len(beats))
    for index, beat in enumerate(beats):
        start = max(beat - reach, 0)
        steps = slope[start : beat + reach + 1]
        drift = steps.sum() / np.float32(len(steps))
        height = np.float32(0)
        top, bottom = np.float32(1e-30), np.float32(-1e-30)
        crest = dip = beat - start
        for i in range(len(steps)):
            height += steps[i] - drift
            crest, top = (i if height > top else crest), max(top, height)
            dip, bottom = (i if height < bottom else dip), min(bottom, height)
        crests[index], rises[index] = start + crest, top
        dips[index], falls[index] = start + dip, -bottom
    return crests, rises, dips, falls


@numba.njit(cache=True)
def _refine(signal: Floats, coarse: Indices, signs: Floats, step: int) -> Indices:
    """The extreme among the samples behind each coarse position and their nearest neighbours."""
    peaks = np.empty_like(coarse)
    for index in range(len(coarse)):
        start = max(coarse[index] * step - step // 2, 0)
        values = signal[start : (coarse[index] + 1) * step + step // 2]
        peak, top = 0, -np.inf
        for i in range(len(values)):
            value = signs[index] * values[i]
            peak, top = (i if value > top else peak), max(top, value)
        peaks[index] = start + peak
    return peaks
