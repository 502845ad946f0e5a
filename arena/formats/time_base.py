"""Refusing annotations that count at another sampling rate than their record.

Marks that miss the beats may be a poor detector's, and marks that stop early may be partial. They
are refused only if another rate puts them on the beats, or if the record's length rules them out.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from arena.contracts import ECG, Floats, Indices
from arena.errors import ArenaError
from arena.formats.annotations import SAME_BEAT_S, Annotations
from arena.formats.recording import USUAL_RATES_HZ

NEAR_S = 0.075  # between a mark and its beat, apart from a delay that all marks share
MOST = 0.6  # by chance, about a fifth of the marks are near a beat
# A few marks can fall on beats by chance, so nearly all of them must, and at a usual rate.
FEWEST_MARKS, MANY_MARKS, NEARLY_ALL = 8, 100, 0.9
PROBES, FINALISTS = 60, 10
QRS_S, REFRACTORY_S = 0.02, 0.2


def check_time_base(
    path: Path,
    marks: Annotations,
    fs: float,
    length: int,
    beats: Callable[[], Floats],
    trusted: bool = False,
) -> None:
    """`beats` gives the record's in seconds, as far as they are known. `length` is 0 if unknown.

    For `trusted` marks it is enough that they end with the record, which spares a look at it.
    """
    times, seconds, counted = np.unique(marks.beats) / fs, length / fs, marks.stated_fs or fs
    if len(times) < FEWEST_MARKS:
        return
    # A few marks, or those of a metronome, fit any steady rhythm at some rate.
    may_mislead = len(times) < MANY_MARKS or np.ptp(np.diff(times)) < QRS_S
    if (trusted or may_mislead) and -QRS_S < seconds - times[-1] < 3 * np.median(np.diff(times)):
        return
    known = beats()
    if seen := len(known) >= FEWEST_MARKS:
        within = times[: np.searchsorted(times, known[-1]) + 1]
        if len(set(_beats_hit(known, within))) >= MOST * min(len(times), len(known)):
            return
    if seen and (rate := _rate_by_beats(times * counted, known, fs)):
        fit = "fall on the record's beats"
    elif seconds and (rate := _rate_by_length(times, seconds, counted, seen)):
        fit = "end with the record"
    else:
        return
    stated = f"It states {counted:g} Hz, but its" if counted != fs else "Its"
    raise ArenaError(
        f"{path}: is on another time base than its record, which has {fs:g} Hz. {stated} marks "
        f"{fit} only if they count at about {rate:.0f} Hz, with times {counted / rate:.4g} times "
        "as long. Convert them, or state their true rate in the file."
    )


def qrs_times(ecg: ECG) -> Floats:
    """When the chosen lead is steepest. That is no detector, but finds most QRS complexes."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    span, reach = max(round(QRS_S * ecg.fs), 1), round(REFRACTORY_S * ecg.fs)
    slope = np.abs(np.nan_to_num(ecg.signal[span:] - ecg.signal[:-span]))
    slope = uniform_filter1d(slope, 3 * span)
    nearby, around = (maximum_filter1d(slope, times * reach + 1) for times in (2, 10))
    peaks = np.flatnonzero((slope == nearby) & (slope > around / 3))
    return peaks[np.diff(peaks, prepend=-np.inf) > reach] / ecg.fs


def _rate_by_beats(counts: Floats, beats: Floats, fs: float) -> float | None:
    """The rate, in whole hertz, at which marks with these sample numbers fall on the beats."""
    rates, needed = np.array([fs, *USUAL_RATES_HZ]), NEARLY_ALL
    if len(counts) >= MANY_MARKS:
        rates, needed = np.r_[rates, 50 : rates.max()], MOST
    probes = counts[:: len(counts) // PROBES + 1] / rates[:, None]
    finalists = rates[np.median(_nearest(beats, probes)[1], axis=1).argsort()[:FINALISTS]]
    in_step = [(np.diff(_beats_hit(beats, counts / rate)) == 1).sum() for rate in finalists]
    return finalists[np.argmax(in_step)] if max(in_step) >= needed * (len(counts) - 1) else None


def _nearest(beats: Floats, times: Floats) -> tuple[Indices, Floats]:
    """The beat nearest to each mark, and how far it is but for the usual delay of that row."""
    nearest = np.searchsorted((beats[:-1] + beats[1:]) / 2, times)
    delays = times - beats[nearest]
    return nearest, np.abs(delays - np.median(delays, axis=-1, keepdims=True))


def _beats_hit(beats: Floats, times: Floats) -> Indices:
    nearest, distance = _nearest(beats, times)
    return nearest[distance <= NEAR_S]


def _rate_by_length(times: Floats, seconds: float, counted: float, seen: bool) -> float | None:
    """Marks may stop early by design. That counts only where no beats were `seen` to go by."""
    interval, ending = np.median(np.diff(times)), counted * times[-1] / seconds
    runs_past = (times > seconds + 1).mean() > 0.02
    if runs_past or (interval < SAME_BEAT_S and times[-1] < seconds / 2):
        return ending
    if seen or len(times) < 3 * MANY_MARKS or seconds - times[-1] < 3 * interval:
        return None
    # Not a half or a quarter of the rate: a half or a quarter of the record is likelier.
    usual = (rate for rate in USUAL_RATES_HZ if counted % rate)
    return next((rate for rate in usual if 0 <= rate / ending - 1 < 2 / len(times)), None)
