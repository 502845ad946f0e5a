"""Searches along the rows of a table of beat windows."""

import numpy as np
from numpy.typing import NDArray

from arena.contracts import Floats, Indices

Mask = NDArray[np.bool_]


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
