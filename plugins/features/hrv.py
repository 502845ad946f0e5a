"""Ordinary heart-rate variability of a segment, as a yardstick.

The usual time and frequency measures, and the shape of the intervals' distribution and sequence,
which tells ectopy from fibrillation. Every interval counts: none is dropped as ectopic.
"""

import numpy as np
import scipy.signal

from arena.contracts import ECG, Floats, Indices

BANDS_HZ = {"vlf": (0.003, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
GRID_HZ = 4.0
LONGEST_WINDOW_S = 300
LARGE_STEP_S = 0.05
QUANTILES = (5, 25, 75, 95)
LAGS = (1, 2, 3)
EARLY, LATE = 0.85, 1.05  # of the median interval
FEWEST_INTERVALS = 3


class Hrv:
    """Times are in seconds and powers in seconds squared; the rest have no unit."""

    columns = (
        *("mean_rr", "median_rr", "sdnn", "rmssd", "pnn50", "cv", "relative_rmssd"),
        *("median_step", "steady_step", "early_then_late"),
        *(f"rr_p{quantile}" for quantile in QUANTILES),
        *(f"correlation_{lag}" for lag in LAGS),
        *BANDS_HZ,
        *(f"{band}_share" for band in BANDS_HZ),
    )
    per_segment = True
    needs_signal = False

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        rr = intervals(beats, ecg.fs)
        if len(rr) < FEWEST_INTERVALS:
            row = np.zeros((1, len(self.columns)))
            row[0, :2] = rr.mean() if len(rr) else 0.0
            return row
        powers = band_powers(on_even_grid(beats, ecg.fs, rr, GRID_HZ)[1])
        shares = [ratio(power, sum(powers)) for power in powers]
        return np.array([[*time_domain(rr), *pattern(rr), *powers, *shares]])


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


def time_domain(rr: Floats) -> list[float]:
    steps = np.diff(rr)
    mean, sdnn, rmssd = rr.mean(), rr.std(ddof=1), np.sqrt(np.mean(steps**2))
    # Rounded, so that a step of exactly 50 ms is never taken for a larger one.
    pnn50 = float(np.mean(np.abs(steps).round(9) > LARGE_STEP_S))
    return [mean, float(np.median(rr)), sdnn, rmssd, pnn50, sdnn / mean, rmssd / mean]


def pattern(rr: Floats) -> list[float]:
    """Between ectopic beats the rhythm is steady, and after each comes a pause. Not so in AF."""
    relative = rr / np.median(rr)
    centred = relative - relative.mean()
    return [
        *np.percentile(np.abs(np.diff(relative)), (50, 25)),
        float(np.mean((relative[:-1] < EARLY) & (relative[1:] > LATE))),
        *np.percentile(relative, QUANTILES),
        *(ratio(centred[lag:] @ centred[:-lag], centred @ centred) for lag in LAGS),
    ]


def band_powers(even: Floats) -> list[float]:
    window = min(len(even), round(LONGEST_WINDOW_S * GRID_HZ))
    hertz, density = scipy.signal.welch(even, GRID_HZ, nperseg=window)
    power = density * GRID_HZ / window
    return [power[(hertz >= low) & (hertz < high)].sum() for low, high in BANDS_HZ.values()]
