"""The spectrum of the QRS complex (Lin 2008, equations 1 and 2, section 4.1).

A complex that leaves the conduction path is wide, and so poor in high frequencies.
"""

from dataclasses import dataclass

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .._checks import require_count
from ._windows import PAPER_RATE_HZ, windows_at

WINDOW_POINTS = 100  # at the paper's rate: 278 ms, centred on R
HALF_WINDOW_S = WINDOW_POINTS / 2 / PAPER_RATE_HZ
FLAT = 1e-9  # a spectrum below this is rounding error, and is not blown up


@dataclass
class Spectrum:
    """`components` magnitudes from bin `first` on, over the largest of the beat's whole spectrum.

    The paper calls them 1 to 12 Hz, but the bins of its transform are 3.6 Hz apart. With `hertz`,
    the window is padded with zeros so that they are 1 Hz apart. The values that it prints for
    record 119 fit `first=0` and one scale for all beats, which `normalize=False` gives.
    """

    citation = (
        "Lin C-H. Frequency-domain features for ECG beat discrimination using grey relational "
        "analysis-based classifier. 2008."
    )

    components: int = 12
    first: int = 1
    hertz: bool = False
    normalize: bool = True

    def __post_init__(self) -> None:
        self._length = PAPER_RATE_HZ if self.hertz else WINDOW_POINTS
        require_count("first", self.first, least=0, most=self._length // 2)
        require_count("components", self.components, most=self._length // 2 - self.first + 1)
        self._bins = range(self.first, self.first + self.components)
        self.columns = tuple(f"fft_{k * PAPER_RATE_HZ / self._length:g}hz" for k in self._bins)

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        signal = dsp.remove_baseline(dsp.bridge_gaps(ecg.signal), ecg.fs)
        complexes = windows_at(signal, ecg.fs, beats, HALF_WINDOW_S, HALF_WINDOW_S, WINDOW_POINTS)
        magnitudes = np.abs(np.fft.rfft(complexes, self._length))
        scale = magnitudes.max(axis=1, keepdims=True) if self.normalize else WINDOW_POINTS
        return magnitudes[:, self._bins] / np.maximum(scale, FLAT)
