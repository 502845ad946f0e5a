"""The beat itself: the signal around R, less its baseline, at a fixed number of points."""

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .._checks import require_count
from ._windows import median_row, windows_at


class BeatWindow:
    """`points` values in mV, from `before` seconds ahead of R until `after` seconds past it."""

    def __init__(
        self, before: float = 0.25, after: float = 0.45, points: int = 70, per_segment: bool = False
    ) -> None:
        if min(before, after) < 0 or not 0 < before + after < np.inf:
            raise ValueError(f"before and after must span some seconds, not {before} and {after}.")
        require_count("points", points)
        self.before = before
        self.after = after
        self.points = points
        self.per_segment = per_segment
        times_ms = np.linspace(-before, after, points, endpoint=False) * 1000
        self.columns = tuple(f"at_{time + 0:g}ms" for time in times_ms.round(2))

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        signal = dsp.remove_baseline(dsp.bridge_gaps(ecg.signal), ecg.fs)
        rows = windows_at(signal, ecg.fs, beats, self.before, self.after, self.points)
        return median_row(rows) if self.per_segment else rows
