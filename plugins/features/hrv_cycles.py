"""Slow swings of the heart rate around each beat, over one minute and over several.

In sleep apnea the rate falls with each halt of breathing and leaps at its end, once or twice a
minute. One minute holds too little of that to tell, so this looks at the minutes around too.
"""

from itertools import pairwise

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .hrv import intervals, on_even_grid

GRID_HZ = 2.0
BAND_EDGES_HZ = (0.004, 0.01, 0.018, 0.032, 0.056, 0.1, 0.18, 0.4)
FILTER_ORDER = 4  # the bands are less than an octave wide
WINDOWS_S = (60, 300, 900)
OUTLIER_BEATS, OUTLIER_SHARE = 5, 0.25
QUIETEST_POWER = 1e-8
MEASURES = (
    *(f"{kind}_{edge:g}hz" for kind in ("power", "share") for edge in BAND_EDGES_HZ[:-1]),
    "level",
    "skew",
    "outliers",
)


class HrvCycles:
    """Bands are named by their lower edge. Powers and shares are logarithms."""

    columns = tuple(f"{measure}_{window}s" for window in WINDOWS_S for measure in MEASURES)
    transductive = True  # levels are against the whole record's median
    needs_signal = False

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        rr = intervals(beats, ecg.fs)
        if len(rr) < OUTLIER_BEATS:
            return np.zeros((len(beats), len(self.columns)))
        # A missed or false beat would swamp every band.
        usual = scipy.ndimage.median_filter(rr, OUTLIER_BEATS, mode="mirror")
        odd = np.abs(rr - usual) > OUTLIER_SHARE * usual
        level = np.log(np.where(odd, usual, rr) / np.median(rr))
        grid, even = on_even_grid(beats, ecg.fs, level, GRID_HZ)
        outliers = on_even_grid(beats, ecg.fs, odd.astype(float), GRID_HZ)[1]
        edges = pairwise(BAND_EDGES_HZ)
        bands = np.array([dsp.bandpass(even, GRID_HZ, *band, FILTER_ORDER) for band in edges])
        rows = np.vstack([_around(even, bands, outliers, window) for window in WINDOWS_S])
        return np.column_stack([np.interp(beats / ecg.fs, grid, row) for row in rows])


def _around(level: Floats, bands: Floats, outliers: Floats, seconds: float) -> Floats:
    """`MEASURES` in a moving window, one row each."""

    def mean(series: Floats) -> Floats:
        return scipy.ndimage.uniform_filter1d(series, round(seconds * GRID_HZ))

    power = np.maximum(mean(bands**2), QUIETEST_POWER)
    swing = bands.sum(axis=0)
    skew = mean(swing**3) / np.maximum(mean(swing**2), QUIETEST_POWER) ** 1.5
    shares = power / power.sum(axis=0)
    return np.vstack([np.log(power), np.log(shares), mean(level), skew, mean(outliers)])
