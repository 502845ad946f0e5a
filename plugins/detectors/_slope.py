"""So and Chan's slope and the filter before it, which the papers from Tlemcen share."""

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import Floats

PAPER_HZ = 360.0  # the papers count in samples of MIT-BIH, so signals are brought to its rate
BAND_HZ = (0.05, 100.0)
MAINS_HZ = 50.0


def paper_filter(ecg: Floats) -> Floats:
    return dsp.notch(dsp.bandpass(ecg, PAPER_HZ, *BAND_HZ), PAPER_HZ, MAINS_HZ)


def five_point_slope(signal: Floats) -> Floats:
    """slope(n) = -2 x(n-2) - x(n-1) + x(n+1) + 2 x(n+2)."""
    return scipy.ndimage.correlate1d(signal, np.array([-2.0, -1, 0, 1, 2]), mode="nearest")
