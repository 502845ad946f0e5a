"""Hadj Slimane's QRS detector, as Benali et al. (2010) describe it in equations 1 to 6.

The product of three successive changes of slope is large only at the sharp corners of a QRS
complex. It is clipped, integrated and compared with a threshold. Both thresholds are a fraction of
the highest peak in the first two seconds.
"""

from dataclasses import dataclass

import numpy as np
import scipy.ndimage
import scipy.signal

from arena import dsp
from arena.contracts import Floats, Indices

from .._checks import require_choice, require_number
from .._guided import DS1
from ._recording import detect_readable
from ._search import REFRACTORY_S, Mask, running_peak
from ._slope import PAPER_HZ, five_point_slope, paper_filter

LEARNING_S = 2.0
INTEGRATION_S = 0.15  # "the widest possible QRS"


@dataclass
class HadjSlimane:
    """`threshold` is `initial`, as in the paper, or `running`, to follow the signal's size.

    `fraction` sets Ts and Tq, which the paper puts at "less than ten percent". With
    `one_per_stretch`, each stretch that equation 6 lets through is one complex, however long.
    """

    citation = (
        "Hadj Slimane and Bereksi Reguig (2005), as described by Benali, Bereksi Reguig and Hadj "
        "Slimane (2010), Automatic classification of heartbeats using wavelet neural network"
    )
    guided = DS1  # what the paper leaves open

    threshold: str = "initial"
    fraction: float = 0.03
    one_per_stretch: bool = False

    def __post_init__(self) -> None:
        require_choice("threshold", self.threshold, ("initial", "running"))
        require_number("fraction", self.fraction, below=1)

    def detect(self, signal: Floats, fs: float) -> Indices:
        return detect_readable(self._find_beats, signal, fs, PAPER_HZ)

    def _find_beats(self, ecg: Floats) -> Indices:
        ecg = paper_filter(ecg)
        slope = five_point_slope(ecg)
        y2 = triple_product(np.diff(slope, prepend=slope[0]))
        y3 = np.where(y2 > self._level(y2), y2, 0.0)
        width = round(INTEGRATION_S * PAPER_HZ)
        y4 = scipy.ndimage.correlate1d(y3, np.ones(width) / width, mode="constant")
        gate = y4 > self._level(y4)
        qrs = np.where(gate, np.abs(dsp.remove_baseline(ecg, PAPER_HZ)), 0.0)
        if self.one_per_stretch:
            qrs = _largest_of_each_stretch(qrs, gate)
        # Of two deflections within the refractory time, the larger is the beat.
        return scipy.signal.find_peaks(qrs, distance=REFRACTORY_S * PAPER_HZ)[0]

    def _level(self, curve: Floats) -> Floats:
        if self.threshold == "running":
            return self.fraction * running_peak(curve, PAPER_HZ)
        return self.fraction * curve[: round(LEARNING_S * PAPER_HZ)].max()


def triple_product(y1: Floats) -> Floats:
    """Equation 3, centred: the size of the product of three neighbours of one sign, else 0."""
    before, here, after = y1[:-2], y1[1:-1], y1[2:]
    same_sign = (before * here > 0) & (here * after > 0)
    return np.pad(np.where(same_sign, np.abs(before * here * after), 0.0), 1)


def _largest_of_each_stretch(qrs: Floats, gate: Mask) -> Floats:
    """Zero everywhere else."""
    largest = np.zeros_like(qrs)
    for start, stop in np.flatnonzero(np.diff(gate, prepend=False, append=False)).reshape(-1, 2):
        peak = start + qrs[start:stop].argmax()
        largest[peak] = qrs[peak]
    return largest
