"""The house delineator: wave boundaries read off an average of similar neighbouring beats.

Averaging removes the noise that hides a boundary, and keeps ectopic beats apart from the rest.
The QRS complex ends, on either side, where slope and curvature have died down. The T wave ends
where movement gives way to rest, at about the time that the heart rate suggests. Where a boundary
is in doubt, the candidates are averaged instead of one being picked. Nothing depends on polarity
or gain.
"""

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import Floats, Indices

from ._qrs_bounds import qrs_bounds
from ._recording import locate_points
from ._similar_beats import BEFORE, MARGIN, NEIGHBOURS, RATE_HZ, average_similar
from ._t_wave import t_end, t_peak

POINTS = ("qrs_on", "qrs_off", "t_peak", "t_end")
BAND_HZ = (0.5, 60.0)
MAINS_HZ = (50.0, 60.0)
MAINS_QUALITY = 200.0
BESIDE_MAINS_HZ, HUM_RATIO = 3.0, 3.0  # hum is so many times stronger than the band so far below
ON_T_WAVE_S, ON_T_WAVE_RR = 0.4, 0.7
RATE_BEATS = 9
BATCH = 2000  # beats, to bound memory


class HouseDelineator:
    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(_locate, POINTS, signal, fs, beats, RATE_HZ)


def _locate(ecg: Floats, beats: Indices) -> dict[str, Floats]:
    ecg = _without_hum(dsp.bandpass(ecg, RATE_HZ, *BAND_HZ))
    ecg = np.pad(ecg / (np.ptp(ecg) or 1.0), MARGIN, mode="edge")
    next_rr, usual_rr = _rhythm(beats)
    columns = np.empty((len(POINTS), len(beats)))
    for start in range(0, len(beats), BATCH):
        rows = slice(start, start + BATCH)
        around = slice(max(start - NEIGHBOURS, 0), start + BATCH + NEIGHBOURS)
        waves = average_similar(ecg, beats[around] + MARGIN, next_rr[around])
        waves = waves[start - around.start :][:BATCH]
        onset, end = qrs_bounds(waves)
        wave_end = t_end(waves, onset, end, next_rr[rows], usual_rr[rows])
        columns[:, rows] = onset, end, t_peak(waves, end, wave_end), wave_end
    return dict(zip(POINTS, columns + beats - BEFORE, strict=True))


def _without_hum(ecg: Floats) -> Floats:
    """Notch only where there is hum: a notch rings around a sharp complex, which seems longer."""
    for hz in MAINS_HZ:
        hum, beside = (
            ecg - dsp.notch(ecg, RATE_HZ, at, MAINS_QUALITY) for at in (hz, hz - BESIDE_MAINS_HZ)
        )
        if hum.std() > HUM_RATIO * beside.std():
            ecg = ecg - hum
    return ecg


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
