"""Q, R, S and T peaks found through principal components (Dalal and Birok).

The paper does not say how components yield peaks. Here each beat is rebuilt from the leading
components of its own record's beats, which drops most noise, and the peaks are read off that.
"""

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .._checks import require_count
from ._windows import median_row, windows_at

BEFORE_S, AFTER_S, POINTS = 0.2, 0.5, 175
TIMES_S = np.linspace(-BEFORE_S, AFTER_S, POINTS, endpoint=False)
R_REACH_S = 0.05  # either side of the beat's mark
Q_REACH_S = 0.08  # before R
S_REACH_S = 0.1  # after R
T_SPAN_S = (0.14, 0.45)  # after R
T_SHARE_OF_RR = 0.7  # keeps the next beat out of the search for T


class QrstPeaks:
    """Heights in mV over the baseline, and times in seconds from the beat's mark."""

    citation = "Dalal S, Birok R. Analysis of ECG signals using hybrid classifier."
    transductive = True  # the components are those of the test record
    columns = tuple(f"{wave}_{what}" for what in ("height", "time") for wave in "qrst")

    def __init__(self, components: int = 3, per_segment: bool = False) -> None:
        require_count("components", components)
        self.components = components
        self.per_segment = per_segment

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        rows: Floats = np.empty((0, len(self.columns)))
        if len(beats):
            signal = dsp.remove_baseline(dsp.bridge_gaps(ecg.signal), ecg.fs)
            windows = windows_at(signal, ecg.fs, beats, BEFORE_S, AFTER_S, POINTS)
            rows = _peaks(_rebuilt(windows, self.components), dsp.rr_intervals(beats, ecg.fs)[1])
        return median_row(rows) if self.per_segment else rows


def _rebuilt(windows: Floats, components: int) -> Floats:
    """Equations 1 to 6, and back."""
    mean = windows.mean(axis=0)
    deviations = windows - mean
    leading = np.linalg.eigh(deviations.T @ deviations).eigenvectors[:, -components:]
    return mean + deviations @ leading @ leading.T


def _peaks(beats: Floats, next_rr: Floats) -> Floats:
    """R is the largest deflection; Q and S oppose it on either side; T may have either sign."""
    each = np.arange(len(beats))
    r = _highest(np.abs(beats), np.abs(TIMES_S) <= R_REACH_S)
    since_r = TIMES_S - TIMES_S[r, None]
    opposed = -np.sign(beats[each, r])[:, None] * beats
    q = _highest(opposed, (since_r >= -Q_REACH_S) & (since_r < 0))
    s = _highest(opposed, (since_r > 0) & (since_r <= S_REACH_S))
    t_limit = np.clip(T_SHARE_OF_RR * next_rr, T_SPAN_S[0] + R_REACH_S, T_SPAN_S[1])[:, None]
    t = _highest(np.abs(beats), (since_r >= T_SPAN_S[0]) & (since_r <= t_limit))
    peaks = np.column_stack([q, r, s, t])
    return np.hstack([beats[each[:, None], peaks], TIMES_S[peaks]])


def _highest(values: Floats, allowed: np.ndarray) -> Indices:
    return np.where(allowed, values, -np.inf).argmax(axis=1)
