"""The spectrum of the QRS complex (Lin 2008, equations 1 and 2, section 4.1).

A complex that leaves the conduction path is wide, and so poor in high frequencies.
"""

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from ._windows import PAPER_RATE_HZ, windows_at

WINDOW_POINTS = 100  # at the paper's rate: 278 ms, centred on R
HALF_WINDOW_S = WINDOW_POINTS / 2 / PAPER_RATE_HZ


class Spectrum:
    """Magnitudes 1 to `components`, over the largest of the beat's whole spectrum.

    The paper calls them 1 to 12 Hz, but the bins of its transform are 3.6 Hz apart.
    With `hertz`, the window is padded with zeros so that they are 1 Hz apart.
    """

    citation = (
        "Lin C-H. Frequency-domain features for ECG beat discrimination using grey relational "
        "analysis-based classifier. 2008."
    )

    def __init__(self, components: int = 12, hertz: bool = False) -> None:
        self._length = PAPER_RATE_HZ if hertz else WINDOW_POINTS
        if not isinstance(components, int) or not 1 <= components <= self._length // 2:
            raise ValueError(f"components must be 1 to {self._length // 2}, not {components!r}.")
        self.components = components
        self.hertz = hertz
        step_hz = PAPER_RATE_HZ / self._length
        self.columns = tuple(f"fft_{k * step_hz:g}hz" for k in range(1, components + 1))

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        signal = dsp.remove_baseline(dsp.bridge_gaps(ecg.signal), ecg.fs)
        complexes = windows_at(signal, ecg.fs, beats, HALF_WINDOW_S, HALF_WINDOW_S, WINDOW_POINTS)
        magnitudes = np.abs(np.fft.rfft(complexes, self._length))
        largest = magnitudes.max(axis=1, keepdims=True)
        return magnitudes[:, 1 : self.components + 1] / np.where(largest > 0, largest, 1)
