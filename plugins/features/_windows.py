"""Cutting the signal: which leads, and beat windows of a fixed number of points at any rate."""

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

PAPER_RATE_HZ = 360  # MIT-BIH's, at which the papers count their samples
KEPT_BAND = 0.4  # of the windows' own rate


def chosen_first(ecg: ECG) -> list[int]:
    return sorted(range(ecg.leads.shape[1]), key=lambda lead: lead != ecg.lead)


def windows_at(
    signal: Floats, fs: float, beats: Indices, before: float, after: float, points: int
) -> Floats:
    """As `dsp.beat_windows`, without aliasing where the points are sparser than the samples."""
    if not len(beats) or not len(signal):
        return np.zeros((len(beats), points))
    rate = points / (before + after)
    if round(rate) < round(fs):
        signal = dsp.bandpass(signal, fs, None, KEPT_BAND * rate, order=4)
    return dsp.beat_windows(signal, fs, beats, before, after, points)


def median_row(rows: Floats) -> Floats:
    """One row for a whole segment: the median of its beats' rows, or zeros if it has none."""
    return np.median(rows, axis=0, keepdims=True) if len(rows) else np.zeros((1, rows.shape[1]))
