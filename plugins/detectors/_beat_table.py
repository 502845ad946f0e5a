"""A lead as the house delineator sees it: for each beat, an average and the rhythm around it."""

from typing import NamedTuple

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import Floats, Indices

from ._search import Mask
from ._similar_beats import AFTER, BEFORE, MARGIN, NEIGHBOURS, RATE_HZ, average_similar

POINTS = ("p_on", "p_off", "qrs_on", "qrs_off", "t_peak", "t_end")  # in order of time
P_ON, P_OFF, QRS_ON, QRS_OFF, T_PEAK, T_END = range(len(POINTS))
COLUMNS = np.arange(BEFORE + AFTER)
BAND_HZ = (0.5, 60.0)
MAINS_HZ = (50.0, 60.0)
MAINS_QUALITY = 200.0
BESIDE_MAINS_HZ, HUM_RATIO = 3.0, 3.0  # hum is so many times stronger than the band so far below
ON_T_WAVE_S, ON_T_WAVE_RR = 0.4, 0.7
RATE_BEATS = 9
IRREGULAR = 0.1  # the median change from one interval to the next, as a share


class Rhythm(NamedTuple):
    """Each beat's intervals in seconds: the last, the next, and the usual one around it."""

    last: Floats
    next: Floats
    usual: Floats

    def at(self, rows: Indices) -> "Rhythm":
        return Rhythm(*(each[rows] for each in self))

    def irregular(self) -> Mask:
        change = np.abs(np.log(self.next / self.last))
        return scipy.ndimage.median_filter(change, RATE_BEATS) > IRREGULAR


def rhythm_of(beats: Indices) -> Rhythm:
    """An early beat on top of a T wave, or a T wave taken for a beat, does not cut it short."""
    last, own = dsp.rr_intervals(beats, RATE_HZ)
    following = np.r_[own[1:], own[-1]]
    cut_short = (own < ON_T_WAVE_S) & (own < ON_T_WAVE_RR * following)
    next_rr = np.where(cut_short, own + following, own)
    cycles = np.where(np.roll(cut_short, 1), np.roll(next_rr, 1), next_rr)
    return Rhythm(last, next_rr, scipy.ndimage.median_filter(cycles, RATE_BEATS))


def cleaned(ecg: Floats, of_hum: bool = True) -> Floats:
    ecg = dsp.bandpass(ecg, RATE_HZ, *BAND_HZ)
    ecg = _without_hum(ecg) if of_hum else ecg
    return np.pad(ecg / (np.ptp(ecg) or 1.0), MARGIN, mode="edge")


def averages(clean: Floats, beats: Indices, rhythm: Rhythm, rows: Indices) -> Floats:
    """Those of the beats in `rows`, which ascend."""
    around = rows[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS + 1)
    around = np.unique(around.clip(0, len(beats) - 1))
    waves = average_similar(clean, beats[around] + MARGIN, rhythm.next[around])
    return waves[np.searchsorted(around, rows)]


def _without_hum(ecg: Floats) -> Floats:
    """Notch only where there is hum: a notch rings around a sharp complex, which seems longer."""
    for hz in MAINS_HZ:
        hum, beside = (
            ecg - dsp.notch(ecg, RATE_HZ, at, MAINS_QUALITY) for at in (hz, hz - BESIDE_MAINS_HZ)
        )
        if hum.std() > HUM_RATIO * beside.std():
            ecg = ecg - hum
    return ecg
