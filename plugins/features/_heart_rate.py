"""What the heart-rate variability features share."""

import numpy as np

from arena.contracts import Floats, Indices


def intervals(beats: Indices, fs: float) -> Floats:
    """The RR intervals in seconds. Marks on one sample count as one beat."""
    return np.diff(np.unique(beats)).astype(float) / fs


def ratio(numerator: float, denominator: float) -> float:
    """0 where a rhythm is too steady, or too short, for the ratio to exist."""
    return float(numerator / denominator) if denominator > 1e-12 else 0.0


def on_even_grid(
    beats: Indices, fs: float, values: Floats, grid_hz: float
) -> tuple[Floats, Floats]:
    """Times at `grid_hz`, and there the `values`, each of which belongs to an interval's end."""
    times = np.unique(beats)[1:] / fs
    grid = np.arange(times[0], times[-1] + 0.5 / grid_hz, 1 / grid_hz)
    return grid, np.interp(grid, times, values)
