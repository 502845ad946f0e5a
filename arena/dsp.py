"""Signal helpers for plugin authors. Times are in seconds, and no filter adds a delay."""

from fractions import Fraction

import numpy as np
import scipy.ndimage
import scipy.signal

from arena.contracts import Floats, Indices

__all__ = [
    "bandpass",
    "beat_windows",
    "bridge_gaps",
    "notch",
    "remove_baseline",
    "resample",
    "rr_intervals",
]

_HIGHEST_EDGE = 0.95  # of the Nyquist frequency
_BASELINE_WINDOWS_S = (0.2, 0.6)  # wider than a QRS complex, then than a T wave
_LONE_BEAT_RR_S = 1.0
_SETTLING_CYCLES, _LONGEST_SETTLING_S = 1.0, 600.0  # a high-pass needs a run-up at each end


def bridge_gaps(signal: Floats) -> Floats:
    """Replace invalid samples by straight lines. With no valid sample, the result is flat."""
    signal = np.asarray(signal, dtype=float)
    valid = np.isfinite(signal)
    if valid.all():
        return signal
    if not valid.any():
        return np.zeros_like(signal)
    bridged = signal.copy()
    bridged[~valid] = np.interp(np.flatnonzero(~valid), np.flatnonzero(valid), signal[valid])
    return bridged


def bandpass(
    signal: Floats, fs: float, low: float | None, high: float | None, order: int = 2
) -> Floats:
    """Butterworth filter, run both ways. An edge that is None or beyond the rate is left open."""
    edges = {"highpass": low, "lowpass": high}
    sections = [
        scipy.signal.butter(order, edge, kind, fs=fs, output="sos")
        for kind, edge in edges.items()
        if edge and edge < _HIGHEST_EDGE * fs / 2
    ]
    return _both_ways(sections, signal, fs, max(_SETTLING_CYCLES / low if low else 0, 1.0))


def notch(signal: Floats, fs: float, hz: float, quality: float = 30.0) -> Floats:
    """Remove mains hum at `hz`, if the rate is high enough to hold it."""
    if hz >= fs / 2:
        return np.array(signal, dtype=float)
    return _both_ways([scipy.signal.tf2sos(*scipy.signal.iirnotch(hz, quality, fs))], signal, fs)


def _both_ways(
    sections: list[Floats], signal: Floats, fs: float, settling_s: float = 1.0
) -> Floats:
    if not sections or len(signal) < 2:
        return np.array(signal, dtype=float)
    padding = round(min(settling_s, _LONGEST_SETTLING_S) * fs)
    padded = np.pad(signal, padding, mode="reflect")
    return scipy.signal.sosfiltfilt(np.vstack(sections), padded, padtype=None)[padding:-padding]


def remove_baseline(signal: Floats, fs: float) -> Floats:
    """Subtract the baseline found by median filters of 200 and 600 ms (de Chazal 2004)."""
    baseline = signal = np.asarray(signal, dtype=float)
    for seconds in _BASELINE_WINDOWS_S:
        width = int(seconds * fs) | 1
        if len(signal) <= width:
            return signal - (np.median(signal) if len(signal) else 0.0)
        baseline = scipy.ndimage.median_filter(baseline, width, mode="reflect")
    return signal - baseline


def resample(signal: Floats, fs: float, new_fs: float) -> Floats:
    """Change the rate. Sample `i` of the result lies at `i * fs / new_fs` in the original."""
    ratio = Fraction(new_fs / fs).limit_denominator(10_000)
    if ratio == 1 or len(signal) < 2:
        return np.array(signal, dtype=float)
    # Without its offset, a flat signal stays exactly flat.
    offset = signal[0]
    return offset + scipy.signal.resample_poly(
        signal - offset, ratio.numerator, ratio.denominator, padtype="edge"
    )


def beat_windows(
    signal: Floats,
    fs: float,
    beats: Indices,
    before: float,
    after: float,
    points: int | None = None,
) -> Floats:
    """The signal from `before` a beat until `after` it, one row per beat.

    With `points`, rows are interpolated to that length, and so are alike at every rate; low-pass
    the signal first if they are fewer than its samples. Beyond its ends the signal is held level.
    """
    beats = np.asarray(beats, dtype=np.int64)[:, None]
    if points is None:
        return signal.take(beats + np.arange(-round(before * fs), round(after * fs)), mode="clip")
    offsets = np.linspace(-before, after, points, endpoint=False) * fs
    whole = np.floor(offsets).astype(np.int64)
    left = signal.take(beats + whole, mode="clip")
    return left + (offsets - whole) * (signal.take(beats + whole + 1, mode="clip") - left)


def rr_intervals(beats: Indices, fs: float) -> tuple[Floats, Floats]:
    """Each beat's previous and next interval. The first and last beats repeat the one they have."""
    if len(beats) < 2:
        return np.full(len(beats), _LONE_BEAT_RR_S), np.full(len(beats), _LONE_BEAT_RR_S)
    intervals = np.maximum(np.diff(beats), 1) / fs
    return np.r_[intervals[0], intervals], np.r_[intervals, intervals[-1]]
