"""QRS width after Pan and Tompkins: the rising edge of the moving-window integral.

The integral rises for as long as the complex is entering its window (Tompkins, Biomedical Digital
Signal Processing, figure 12.24). Benali and Chikh (2009) took their QRS duration from a program
based on that detector.
"""

import numpy as np
import scipy.signal

from arena.contracts import Floats, Indices

from .._checks import require_number
from ._recording import locate_points
from ._search import at, between, highest, last, lowest
from .pan_tompkins import INTEGRATION, RATE_HZ, PanTompkins, band_and_slope

POINTS = ("qrs_on", "qrs_off")
REACH = len(INTEGRATION)  # on each side of R: the window is as long as the widest complex


class PanTompkinsDelineator:
    """The edge has no sharp ends, so it is timed from `margin` of its height to 1 - `margin`.

    Both points therefore lie inside the true complex.
    """

    citation = PanTompkins.citation

    def __init__(self, margin: float = 0.1) -> None:
        require_number("margin", margin, below=0.5)
        self.margin = margin

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(self._locate, POINTS, signal, fs, beats, RATE_HZ)

    def _locate(self, ecg: Floats, beats: Indices) -> dict[str, Floats]:
        _, slope = band_and_slope(ecg)
        # The window trails, so that the edge rises while the complex lasts.
        integral = scipy.signal.lfilter(INTEGRATION, 1, slope**2)
        edges = integral.take(beats[:, None] + np.arange(-REACH, REACH + 1), mode="clip")
        shares = (self.margin, 1 - self.margin)
        return {
            name: beats - REACH + _time_to_rise(edges, share)
            for name, share in zip(POINTS, shares, strict=True)
        }


def _time_to_rise(edges: Floats, share: float) -> Floats:
    """The column, between samples, at which each edge passes `share` of its height."""
    foot, top = lowest(edges, 0, REACH), highest(edges, REACH, 2 * REACH)
    level = at(edges, foot) + share * (at(edges, top) - at(edges, foot))
    before = last((edges < level) & between(edges, foot, top), 0)
    low, high = at(edges, before), at(edges, before + 1)
    passes = (low < level) & (level <= high)
    return before + ((level - low) / np.where(passes, high - low, np.nan)).ravel()
