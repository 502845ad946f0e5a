"""R peaks as maxima of the absolute, baseline-corrected signal (Lin 2008, section 4.1).

From a local maximum the search looks on, for one window, for a larger value. If it finds none, that
maximum is an R peak, and the scan resumes where the search ended.
"""

import numpy as np
import scipy.signal

from arena import dsp
from arena.contracts import Floats, Indices

from .._checks import require_number
from .._guided import DS1
from ._recording import detect_readable
from ._search import running_peak
from ._slope import PAPER_HZ


class WindowMax:
    """`window` is in seconds. Maxima below `floor` times the usual beat's height are ignored.

    The paper gives no length for the window, and has no floor.
    """

    citation = (
        "Lin C-H. Frequency-domain features for ECG beat discrimination using grey relational "
        "analysis-based classifier. 2008."
    )
    guided = DS1  # what the paper leaves open

    def __init__(self, window: float = 0.5, floor: float = 0.0) -> None:
        require_number("window", window)
        if not 0 <= floor < 1:
            raise ValueError(f"floor must be at least 0 and below 1, not {floor}")
        self.window = window
        self.floor = floor

    def detect(self, signal: Floats, fs: float) -> Indices:
        return detect_readable(self._find_beats, signal, fs, PAPER_HZ)

    def _find_beats(self, ecg: Floats) -> Indices:
        height = np.abs(dsp.remove_baseline(ecg, PAPER_HZ))
        maxima, _ = scipy.signal.find_peaks(height, self.floor * running_peak(height, PAPER_HZ))
        beats: list[int] = []
        top, deadline = 0.0, -1.0
        for sample, value in zip(maxima.tolist(), height[maxima].tolist(), strict=True):
            if sample > deadline:
                beats.append(sample)
            elif value > top:
                beats[-1] = sample
            else:
                continue
            top, deadline = value, sample + self.window * PAPER_HZ
        return np.array(beats, dtype=np.int64)
