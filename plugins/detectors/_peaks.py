"""Peak picking that several detectors share."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats, Indices

REFRACTORY_S = 0.2  # no heart beats twice within this
BLOCK_S = 2.0  # holds a beat at 30 a minute
BLOCKS = 5


def running_peak(curve: Floats, fs: float) -> Floats:
    """The usual height of a beat around each sample: the median of five two-second maxima."""
    block = round(BLOCK_S * fs)
    # The last block takes the remainder too, which alone might hold no beat.
    starts = np.arange(max(len(curve) // block, 1)) * block
    usual = scipy.ndimage.median_filter(np.maximum.reduceat(curve, starts), BLOCKS, mode="mirror")
    return np.repeat(usual, np.diff(np.r_[starts, len(curve)]))


def largest_near(curve: Floats, centres: Indices, reach: int) -> Indices:
    """Where the curve is highest within `reach` samples of each centre."""
    samples = np.clip(centres[:, None] + np.arange(-reach, reach + 1), 0, len(curve) - 1)
    return samples[np.arange(len(centres)), curve[samples].argmax(axis=1)]
