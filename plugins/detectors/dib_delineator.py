"""Q by slope, S by minimum and T end by a surface indicator (Dib et al., sections 2.2.2 to 2.2.4).

With the QRS complexes removed, the area between the signal and its latest value, over a sliding
window, is greatest at the end of the T wave. The paper bounds the complex by Q and S, so these
are also given as its onset and end.
"""

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import Floats, Indices

from ._recording import locate_points
from ._search import at, highest, lowest
from ._slope import PAPER_HZ, Complexes
from .dib_wavelet import DibWavelet

POINTS = ("qrs_on", "q", "s", "qrs_off", "t_end")

# The paper gives none of these.
BAND_HZ = (0.5, 45.0)  # up to the top of its third detail
S_WINDOW_S = 0.08
AREA_WINDOW_S = 0.128
REMOVED_MARGIN_S = 0.03  # removed with the complex, since Q and S lie inside it
T_FROM_S, T_UNTIL_S = 0.2, 0.6  # after R
T_UNTIL_RR = 0.7


class DibDelineator:
    citation = DibWavelet.citation

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(_locate, POINTS, signal, fs, beats, PAPER_HZ)


def _locate(ecg: Floats, beats: Indices) -> dict[str, Floats | Indices]:
    ecg = dsp.bandpass(ecg, PAPER_HZ, *BAND_HZ)
    qrs = Complexes(ecg, beats)
    q = qrs.start + qrs.steep_rise()
    s = qrs.start + lowest(qrs.waves, qrs.r, qrs.r + round(S_WINDOW_S * PAPER_HZ))
    t_end = _t_end(_without_complexes(ecg, q, s), beats)
    return {"qrs_on": q, "q": q, "s": s, "qrs_off": s, "t_end": t_end}


def _without_complexes(ecg: Floats, q: Indices, s: Indices) -> Floats:
    margin = round(REMOVED_MARGIN_S * PAPER_HZ)
    holed = ecg.copy()
    for start, stop in zip(np.maximum(q - margin, 0), np.maximum(s + margin, 0), strict=True):
        holed[start:stop] = np.nan
    return dsp.bridge_gaps(holed)


def surface_indicator(ecg: Floats, width: int) -> Floats:
    """A(t): the sum of ecg(tau) - ecg(t) over the `width` samples that end at t."""
    mean = scipy.ndimage.uniform_filter1d(ecg, width, mode="nearest", origin=(width - 1) // 2)
    return width * (mean - ecg)


def _t_end(ecg: Floats, beats: Indices) -> Floats:
    """The indicator's maximum; for an inverted T wave, that of its mirror image."""
    samples = beats[:, None] + np.arange(round(T_UNTIL_S * PAPER_HZ))
    _, next_rr = dsp.rr_intervals(beats, PAPER_HZ)
    start, stop = round(T_FROM_S * PAPER_HZ), (T_UNTIL_RR * next_rr * PAPER_HZ).astype(np.int64)
    waves = dsp.remove_baseline(ecg, PAPER_HZ).take(samples, mode="clip")
    polarity = np.sign(at(waves, highest(np.abs(waves), start, stop)))
    area = surface_indicator(ecg, round(AREA_WINDOW_S * PAPER_HZ)).take(samples, mode="clip")
    return np.where(stop > start, beats + highest(polarity * area, start, stop), np.nan)
