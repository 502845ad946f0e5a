"""So and Chan's slope, on which three of the papers build."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats

PAPER_HZ = 360.0  # the papers count in samples of MIT-BIH, so signals are brought to its rate


def five_point_slope(signal: Floats) -> Floats:
    """slope(n) = -2 x(n-2) - x(n-1) + x(n+1) + 2 x(n+2)."""
    return scipy.ndimage.correlate1d(signal, np.array([-2.0, -1, 0, 1, 2]), mode="nearest")
