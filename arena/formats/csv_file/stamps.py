"""Fitting an even rate to time stamps, and telling a gap from a row that only came late."""

from dataclasses import dataclass

import numpy as np

from arena.contracts import Floats, Indices

SLOPE_SPAN, LOOK_AHEAD = 8, 64  # stamps


@dataclass(frozen=True)
class LineFit:
    """One slope through all runs of rows. `tolerance` is how far it may be off, as a share of it.

    `off` is each stamp's distance from its line.
    """

    run_rows: Indices
    step: float
    tolerance: float
    off: Floats
    mean_row: Floats
    mean_time: Floats

    def lags(self, step: float) -> Floats:
        """By how many rows each run begins later than it would without gaps."""
        lag = self.mean_time / step - self.mean_row
        return lag - lag[0]


def fit(rows: Floats, times: Floats, run_rows: Indices) -> LineFit:
    run = np.searchsorted(run_rows, rows, side="right") - 1
    mean_row, mean_time = (np.bincount(run, each) / np.bincount(run) for each in (rows, times))
    across, along = rows - mean_row[run], times - mean_time[run]
    step = float(across @ along / (across @ across)) if across.any() else 0.0
    off = np.abs(along - step * across)
    tolerance = 2 * float(off.std() + off.mean()) / (step * np.ptp(across)) if step > 0 else 0.0
    return LineFit(run_rows, step, tolerance, off, mean_row, mean_time)


def lasting_delays(rows: Floats, times: Floats, least: float) -> Indices:
    """The stamps after which the rows fall behind by more than `least`, and never catch up."""
    span = max(min(SLOPE_SPAN, len(rows) // 4), 1)
    step = np.median((times[span:] - times[:-span]) / (rows[span:] - rows[:-span]))
    lag = times - step * rows
    ahead = np.lib.stride_tricks.sliding_window_view(
        np.r_[lag[1:], np.full(LOOK_AHEAD - 1, np.inf)], LOOK_AHEAD
    ).min(axis=1)
    jitter = float(np.percentile(np.abs(np.diff(lag)), 75, method="lower"))
    enough = np.full(len(ahead), max(least, 4 * jitter, 1.5 * step))
    enough[-2:] *= 3  # the last rows have had no time to catch up
    return np.flatnonzero(ahead - lag[:-1] > enough)
