"""What the papers from Tlemcen share: a filter, So and Chan's slope, and beats turned upright."""

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import Floats, Indices

from ._search import at, between, first, highest, twice_running

PAPER_HZ = 360.0  # the papers count in samples of MIT-BIH, so signals are brought to its rate
BAND_HZ = (0.05, 100.0)
MAINS_HZ = 50.0

STEEP = 8 / 16  # thresh_param / 16

# The papers give no windows; these are in samples at their rate.
BEFORE, AFTER = round(0.16 * PAPER_HZ), round(0.25 * PAPER_HZ)
BASELINE = round(0.05 * PAPER_HZ)  # the start of the window, which is taken as zero
R_REACH = round(0.02 * PAPER_HZ)
RISE_REACH = round(0.1 * PAPER_HZ)


def paper_filter(ecg: Floats) -> Floats:
    return dsp.notch(dsp.bandpass(ecg, PAPER_HZ, *BAND_HZ), PAPER_HZ, MAINS_HZ)


def five_point_slope(signal: Floats) -> Floats:
    """slope(n) = -2 x(n-2) - x(n-1) + x(n+1) + 2 x(n+2)."""
    return scipy.ndimage.correlate1d(signal, np.array([-2.0, -1, 0, 1, 2]), mode="nearest")


class Complexes:
    """One row per beat, with its main wave pointing up. `r` is that wave's column."""

    def __init__(self, ecg: Floats, beats: Indices) -> None:
        self.start = beats - BEFORE
        samples = self.start[:, None] + np.arange(BEFORE + AFTER)
        waves = ecg.take(samples, mode="clip")
        waves -= np.median(waves[:, :BASELINE], axis=1, keepdims=True)
        self.r = highest(np.abs(waves), BEFORE - R_REACH, BEFORE + R_REACH)
        polarity = np.sign(at(waves, self.r))
        self.waves = polarity * waves
        self.slopes = polarity * five_point_slope(ecg).take(samples, mode="clip")
        self.steepest = at(self.slopes, highest(self.slopes, self.r - RISE_REACH, self.r))

    def steep_rise(self) -> Indices:
        """The first of two successive slopes above the threshold, on the way up to R."""
        steep = twice_running(self.slopes > STEEP * self.steepest)
        return first(steep & between(self.slopes, self.r - RISE_REACH, self.r), self.r)
