"""So and Chan's QRS detector, as Benali et al. (2010) describe it in equations 1 to 5.

A complex begins where two successive slopes exceed a fraction of `maxi`, and its R peak is the
maximum that follows. `maxi` moves towards each beat's height above its onset.
"""

import numpy as np

from arena import dsp
from arena.contracts import Floats, Indices

from .._guided import DS1
from ._recording import detect_readable
from ._search import REFRACTORY_S, running_peak
from ._slope import PAPER_HZ, five_point_slope, paper_filter

LEARNING_S = 2.0
R_WINDOW_S = 0.1


class SoChanDetector:
    """The threshold is `thresh_param` / 16 of `maxi`, which moves 1 / `filter_param` a beat."""

    citation = (
        "So and Chan (1997), as described by Benali, Dib and Bereksi Reguig (2010), Cardiac "
        "arrhythmia diagnosis using a neuro-fuzzy approach"
    )
    guided = DS1  # what the paper leaves open

    def __init__(self, thresh_param: float = 8, filter_param: float = 16) -> None:
        if not 0 < thresh_param <= 16:
            raise ValueError(f"thresh_param must be above 0 and at most 16, not {thresh_param}")
        if not filter_param >= 1:
            raise ValueError(f"filter_param must be at least 1, not {filter_param}")
        self.thresh_param = thresh_param
        self.filter_param = filter_param

    def detect(self, signal: Floats, fs: float) -> Indices:
        return detect_readable(self._find_beats, signal, fs, PAPER_HZ)

    def _find_beats(self, ecg: Floats) -> Indices:
        ecg = _upright(paper_filter(ecg))
        slope = five_point_slope(ecg)
        lesser_of_two = np.minimum(slope[:-1], slope[1:])
        maxi = slope[: round(LEARNING_S * PAPER_HZ)].max()
        beats = []
        position, stride = 0, round(PAPER_HZ)
        while position < len(lesser_of_two):
            steep = lesser_of_two[position : position + stride] > self.thresh_param / 16 * maxi
            if not steep.any():
                position += stride
                continue
            onset = position + int(steep.argmax())
            r = onset + int(ecg[onset : onset + round(R_WINDOW_S * PAPER_HZ)].argmax())
            maxi += (ecg[r] - ecg[onset] - maxi) / self.filter_param
            beats.append(r)
            position = r + round(REFRACTORY_S * PAPER_HZ)
        return np.array(beats, dtype=np.int64)


def _upright(ecg: Floats) -> Floats:
    """The rule looks for a rise, so a lead whose beats mostly point down is turned over."""
    waves = dsp.bandpass(ecg, PAPER_HZ, 2.0, None)
    up, down = (np.median(running_peak(side, PAPER_HZ)) for side in (waves, -waves))
    return ecg if up >= down else -ecg
