"""Searches for peaks and crossings: along the rows of a table of beat windows, or in one curve."""

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from arena.contracts import Floats, Indices

Mask = NDArray[np.bool_]

REFRACTORY_S = 0.2  # no heart beats twice within this
BLOCK_S = 2.0  # holds a beat at 30 a minute
BLOCKS = 5


def between(windows: Floats, start: Indices | int, stop: Indices | int) -> Mask:
    """The columns from `start` to `stop` of each row, both included."""
    columns = np.broadcast_to(np.arange(windows.shape[1]), windows.shape)
    return (columns >= np.reshape(start, (-1, 1))) & (columns <= np.reshape(stop, (-1, 1)))


def first(mask: Mask, otherwise: Indices | int) -> Indices:
    return np.where(mask.any(axis=1), mask.argmax(axis=1), otherwise)


def last(mask: Mask, otherwise: Indices | int) -> Indices:
    return np.where(mask.any(axis=1), mask.shape[1] - 1 - mask[:, ::-1].argmax(axis=1), otherwise)


def highest(windows: Floats, start: Indices | int, stop: Indices | int) -> Indices:
    return np.where(between(windows, start, stop), windows, -np.inf).argmax(axis=1)


def lowest(windows: Floats, start: Indices | int, stop: Indices | int) -> Indices:
    return highest(-windows, start, stop)


def at(windows: Floats, columns: Indices) -> Floats:
    """Each row's value in its own column, shaped to broadcast against the table."""
    return np.take_along_axis(windows, columns[:, None], axis=1)


def twice_running(mask: Mask) -> Mask:
    """True where this column and the next both are."""
    both = np.zeros_like(mask)
    both[:, :-1] = mask[:, :-1] & mask[:, 1:]
    return both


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
