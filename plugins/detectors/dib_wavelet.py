"""R peaks from the wavelet details that hold the QRS complex (Dib et al., section 2.2.1).

Details 3 to 6 of an eight-level db4 decomposition, about 3 to 45 Hz, are added and squared. Peaks
above an adaptive threshold are beats.
"""

import numpy as np
import pywt
import scipy.signal

from arena.contracts import Floats, Indices

from .._checks import require_number
from .._guided import DS1
from ._recording import detect_readable
from ._search import REFRACTORY_S, running_peak
from ._slope import PAPER_HZ

WAVELET = "db4"
QRS_DETAILS = (3, 4, 5, 6)


class DibWavelet:
    """The paper does not define its threshold. Here it is `fraction` of the usual peak nearby."""

    citation = (
        "Dib, Benali, Hadj Slimane and Bereksi-Reguig, Delineation of the complex QRS and the "
        "T-end using wavelet transform and surface indicator"
    )
    guided = DS1  # what the paper leaves open

    def __init__(self, fraction: float = 0.15) -> None:
        require_number("fraction", fraction, below=1)
        self.fraction = fraction

    def detect(self, signal: Floats, fs: float) -> Indices:
        return detect_readable(self._find_beats, signal, fs, PAPER_HZ)

    def _find_beats(self, ecg: Floats) -> Indices:
        energy = qrs_details(ecg) ** 2
        threshold = self.fraction * running_peak(energy, PAPER_HZ)
        return scipy.signal.find_peaks(energy, threshold, distance=REFRACTORY_S * PAPER_HZ)[0]


def qrs_details(ecg: Floats) -> Floats:
    """D3 + D4 + D5 + D6. Levels 7 and 8 only split what is dropped, so they are not computed."""
    deepest = max(QRS_DETAILS)
    shortest = pywt.Wavelet(WAVELET).dec_len * 2**deepest
    padded = np.pad(ecg, (0, max(shortest - len(ecg), 0)), mode="edge")
    approximation, *details = pywt.wavedec(padded, WAVELET, level=deepest)
    kept = [
        detail * (level in QRS_DETAILS)
        for level, detail in zip(range(deepest, 0, -1), details, strict=True)
    ]
    return pywt.waverec([np.zeros_like(approximation), *kept], WAVELET)[: len(ecg)]
