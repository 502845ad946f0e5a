"""From the middle of a QRS complex to its main peak, at the signal's own rate."""

import numba
import numpy as np

from arena.contracts import Floats, Indices

from ._running import running_mean

REACH_S = 0.08  # no more than half the shortest interval, so that beats keep their order
POLARITY_BEATS = 61
# The other direction must be this much taller to win, or marks would hop between R and S.
POLARITY_BIAS = 2.0
LEVEL_MV = 2e-4  # on a top that is flat to within this, rounding must not move the mark


def place_on_peaks(
    signal: Floats, slope: Floats, beats: Indices, step: int, rate: float
) -> Indices:
    """`beats` index `slope`, which has one value to `step` samples of `signal`."""
    crests, rises, dips, falls = _deflections(slope, beats, int(REACH_S * rate))
    mostly_up = running_mean((rises - falls) / (rises + falls), POLARITY_BEATS) > 0
    up = np.where(mostly_up, POLARITY_BIAS * rises > falls, rises > POLARITY_BIAS * falls)
    return _refine(signal, np.where(up, crests, dips), np.where(up, 1.0, -1.0), step)


@numba.njit(cache=True, fastmath={"nnan", "nsz"}, error_model="numpy")
def _deflections(
    slope: Floats, beats: Indices, reach: int
) -> tuple[Indices, Floats, Indices, Floats]:
    """Where, and by how much, each beat is furthest above and below the chord across it."""
    crests, dips = beats.copy(), beats.copy()
    rises, falls = np.empty(len(beats), np.float32), np.empty(len(beats), np.float32)
    for index, beat in enumerate(beats):
        start = max(beat - reach, 0)
        steps = slope[start : beat + reach + 1]
        drift = np.float32(0)
        for i in range(len(steps)):
            drift += steps[i]
        drift /= np.float32(len(steps))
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


@numba.njit(cache=True, fastmath={"nnan", "nsz"})
def _refine(signal: Floats, coarse: Indices, signs: Floats, step: int) -> Indices:
    """The extreme among the samples behind each coarse position and their nearest neighbours."""
    peaks, tops = np.zeros_like(coarse), np.full(len(coarse), -np.inf)
    # With beats in the inner loop and no branch, the processor fetches many of them at once.
    for offset in range(-(step // 2), step + step // 2):
        for i in range(len(coarse)):
            sample = min(max(coarse[i] * step + offset, 0), len(signal) - 1)
            value = signs[i] * signal[np.uint64(sample)]
            peaks[i] = max(peaks[i], sample * (value > tops[i] + LEVEL_MV))
            tops[i] = max(tops[i], value)
    return peaks
