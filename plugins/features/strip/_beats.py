"""A strip made ready to measure: filtered, upright, and each beat set against the usual one."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy.signal

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from ._statistics import TINY, Mask, correlations, unit

RATE_HZ = 300
BAND_HZ = (0.7, 40.0)
BEFORE_S, AFTER_S = 0.4, 0.55
QRS_S = (-0.08, 0.1)
LONGEST_SHIFT_S = 0.05  # a mark may lie on R in one beat and on S in the next
FEWEST_BEATS = 4
ALIKE = 0.85  # the correlation of two complexes of one kind


@dataclass(frozen=True)
class CleanStrip:
    """`raw` and `signal`, which is filtered, are in mV at `RATE_HZ`."""

    raw: Floats
    signal: Floats
    marks: Indices

    @classmethod
    def of(cls, ecg: ECG, beats: Indices) -> "CleanStrip":
        raw = dsp.resample(dsp.bridge_gaps(ecg.signal), ecg.fs, RATE_HZ)
        raw = raw - np.median(raw)
        marks = np.unique(np.rint(beats * RATE_HZ / ecg.fs).astype(np.int64))
        # A complex that the strip's end cuts through would pass for an odd one.
        marks = marks[(marks > -samples(QRS_S[0])) & (marks < len(raw) - samples(QRS_S[1]))]
        signal = band(raw, *BAND_HZ)
        sign = _polarity(signal, marks) if len(marks) else 1.0
        return cls(sign * raw, sign * signal, marks)


@dataclass(frozen=True)
class StripBeats:
    """Arrays have a row for each beat, and `rr` one for each interval, in seconds."""

    signal: Floats
    marks: Indices
    rr: Floats
    windows: Floats
    usual: Floats  # the median window
    height: float  # of the usual complex, in mV
    correlation: Floats  # each complex's correlation with the usual one
    size: Floats  # each complex's height over the usual one's
    unrest: Floats  # for each interval, the steepest slope in it over that of the usual complex

    @property
    def typical(self) -> Mask:
        return (self.correlation > ALIKE) & (self.size > 0.6) & (self.size < 1.6)


def beats_of(strip: CleanStrip) -> StripBeats:
    signal, marks = strip.signal, _aligned(strip.signal, strip.marks)
    windows = windows_of(signal, marks)
    usual, qrs = np.median(windows, axis=0), between(*QRS_S)
    height = float(np.ptp(usual[qrs])) + TINY
    return StripBeats(
        signal,
        marks,
        np.maximum(np.diff(marks), 1) / RATE_HZ,
        windows,
        usual,
        height,
        correlations(windows[:, qrs], usual[qrs]),
        np.ptp(windows[:, qrs], axis=1) / height,
        _unrest(signal, marks),
    )


def samples(seconds: float) -> int:
    return round(seconds * RATE_HZ)


def between(start_s: float, end_s: float) -> slice:
    """That part of a window, by its times from the beat's mark."""
    return slice(samples(BEFORE_S + start_s), samples(BEFORE_S + end_s))


def windows_of(signal: Floats, marks: Indices) -> Floats:
    return dsp.beat_windows(signal, RATE_HZ, marks, BEFORE_S, AFTER_S)


def band(signal: Floats, low: float, high: float) -> Floats:
    """As `dsp.bandpass`, whose set-up would cost more than all the measures of a strip."""
    padded = np.pad(signal, RATE_HZ, mode="reflect")
    for _ in range(2):
        padded = scipy.signal.sosfilt(_sections(low, high), padded - padded[0])[::-1]
    return padded[RATE_HZ:-RATE_HZ]


@cache
def _sections(low: float, high: float) -> Floats:
    return scipy.signal.butter(2, (low, high), "bandpass", fs=RATE_HZ, output="sos")


def _polarity(signal: Floats, marks: Indices) -> float:
    """Upright, R mostly outweighs S and the T wave is mostly positive."""
    usual = np.median(windows_of(signal, marks), axis=0)
    usual -= np.median(usual)
    qrs, t_wave = usual[between(*QRS_S)], usual[between(0.15, 0.35)]
    return 1.0 if qrs.max() + qrs.min() + 2 * (t_wave.max() + t_wave.min()) >= 0 else -1.0


def _aligned(signal: Floats, marks: Indices) -> Indices:
    """Each mark where its complex best fits the usual one."""
    reach, windows = samples(LONGEST_SHIFT_S), windows_of(signal, marks)
    usual = unit(np.median(windows[:, between(*QRS_S)], axis=0))
    wide = windows[:, between(QRS_S[0] - LONGEST_SHIFT_S, QRS_S[1] + LONGEST_SHIFT_S)]
    fits = np.lib.stride_tricks.sliding_window_view(wide, len(usual), axis=1) @ usual
    return np.sort(np.clip(marks + fits.argmax(axis=1) - reach, 0, len(signal) - 1))


def _unrest(signal: Floats, marks: Indices) -> Floats:
    """High where noise, or a beat that was missed, lies between two marks."""
    slope = np.abs(np.gradient(band(signal, 8, 30)))
    steepest = np.median(windows_of(slope, marks)[:, between(*QRS_S)].max(axis=1)) + TINY
    starts, ends = marks[:-1] + samples(0.13), marks[1:] - samples(0.1)
    peaks = [
        slope[start : max(end, 0)].max(initial=0) for start, end in zip(starts, ends, strict=True)
    ]
    return np.array(peaks) / steepest
