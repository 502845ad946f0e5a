"""Rough checks of a signal against what its file says: is it an ECG, at that rate?

They see a few windows and use no detector, which finds a likely rhythm in almost anything.
"""

import numpy as np

from arena.contracts import Floats
from arena.formats.recording import Recording

WINDOWS, WINDOW_S, RHYTHM_WINDOW_S = 12, 10.0, 40.0
SHORTEST_S, EDGE_S = 2.0, 0.3
QRS_BAND_HZ = (5.0, 30.0)
LEAST_KURTOSIS = 4.5  # in that band; noise and an EEG have about 3
LEAST_SHARP_SHARE = 0.008  # of the power from 1 to 30 Hz, above 10; a pulse wave has less
FEWEST_LEVELS, FEWEST_SAMPLES = 8, 100
# Rates from 25 to 300 a minute must pass, however roughly they are measured here.
SLOWEST_BPM, FAST_BPM, FASTEST_BPM = 23, 150, 320
FEWEST_COLUMNS_OF_A_BEAT = 65
ROWS_ARE_BEATS = (
    "is a table with one beat or one short strip a row, not a recording. Beats are labelled in "
    "their rhythm, so give the continuous signal, with each sample in a row of its own."
)


def look_like_ecgs(recording: Recording) -> list[bool]:
    """For each channel, whether it has sharp complexes in a good part of the recording."""
    windows, fs = recording.windows(WINDOWS, WINDOW_S), recording.fs
    leads = (_filled(windows, at, SHORTEST_S * fs) for at in range(len(recording.channels)))
    return [3 * sum(_has_complexes(x, fs) for x in each) >= max(len(each), 1) for each in leads]


def rate_warnings(recording: Recording) -> list[str]:
    fs = recording.fs
    long = _filled(recording.windows(WINDOWS // 2, RHYTHM_WINDOW_S), recording.lead, 0)
    # Each side is judged by the threshold that errs toward the other.
    slow = sum(0 < _rate(signal, fs, 0.2) < SLOWEST_BPM for signal in long)
    fast = sum(_rate(signal, fs, 0.5) > FASTEST_BPM for signal in long)
    if 2 * max(slow, fast) > len(long):
        return [
            f"At {fs:g} Hz the heart would beat {'under 25' if slow > fast else 'over 300'} times "
            "a minute: the sampling rate is wrong (--fs), or this is no human ECG."
        ]
    return []


def shape_warnings(recording: Recording) -> list[str]:
    fs, name = recording.fs, recording.channels[recording.lead].name
    short = _filled(recording.windows(WINDOWS, WINDOW_S), recording.lead, SHORTEST_S * fs)
    if short and not any(_has_complexes(each, fs) or _races(each, fs) for each in short):
        return [
            f"{name} does not look like an ECG: it shows no QRS complexes. Check the lead (--lead) "
            "and the sampling rate (--fs)."
        ]
    return []


def rows_are_beats(table: Floats) -> bool:
    """Whether a wide table runs smoothly along its rows, and not down its columns."""
    if table.shape[1] < FEWEST_COLUMNS_OF_A_BEAT or len(table) < 2:
        return False
    table = np.nan_to_num(table, posinf=0, neginf=0)
    return _smoothness(table) > 0.5 and _smoothness(table.T) < 0.95


def _smoothness(rows: Floats) -> float:
    """The usual correlation between neighbours in a row."""
    spread = rows.var(axis=1)
    steps = (np.diff(rows) ** 2).mean(axis=1)[spread > 0] / spread[spread > 0]
    return 1 - float(np.median(steps)) / 2 if len(steps) else 1.0


def _filled(windows: list[Floats], lead: int, fewest: float) -> list[Floats]:
    """One lead of those windows that hold enough of it, with its gaps bridged."""
    signals: list[Floats] = []
    for signal in (window[:, lead] for window in windows):
        known = np.flatnonzero(np.isfinite(signal))
        if len(known) >= max(fewest, len(signal) / 2, FEWEST_SAMPLES):
            signals.append(np.interp(np.arange(known[0], known[-1] + 1), known, signal[known]))
    return signals


def _spectrum(signal: Floats, fs: float) -> tuple[Floats, np.ndarray]:
    """Of the signal less the line between its ends, which would ring."""
    level = signal - np.linspace(signal[0], signal[-1], len(signal))
    return np.fft.rfftfreq(len(signal), 1 / fs), np.fft.rfft(level)


def _share(hz: Floats, spectrum: np.ndarray, lowest: float, highest: float) -> float:
    power = np.abs(spectrum) ** 2
    whole = power[(hz >= 1) & (hz <= QRS_BAND_HZ[1])].sum()
    return float(power[(hz >= lowest) & (hz <= highest)].sum() / whole) if whole else 0.0


def _has_complexes(signal: Floats, fs: float) -> bool:
    levels = np.unique(signal)
    if len(levels) < FEWEST_LEVELS or np.mean(np.diff(signal) != 0) < 0.05:
        return False
    hz, spectrum = _spectrum(signal, fs)
    if _share(hz, spectrum, 10, QRS_BAND_HZ[1]) < LEAST_SHARP_SHARE:
        return False
    low, high = QRS_BAND_HZ
    gain = hz**4 / (hz**4 + low**4) / (1 + (hz / high) ** 8)
    edge = round(EDGE_S * fs) + 1
    band = np.fft.irfft(spectrum * gain, len(signal))[edge:-edge]
    if np.abs(band).max() < np.diff(levels).min():  # only the rounding of a slow signal is sharp
        return False
    band /= band.std() or 1
    # A counter that starts over has sharp edges too, and nothing between them.
    steps = np.diff(signal)
    is_ramp = np.median(steps) != 0 and np.mean(steps == np.median(steps)) > 0.8
    return bool(np.mean(band**4) > LEAST_KURTOSIS and not is_ramp)


def _races(signal: Floats, fs: float) -> bool:
    """In a fast rhythm no complex stands out from a baseline, and flutter has only waves."""
    if FAST_BPM <= _rate(signal, fs, 0.5) <= FASTEST_BPM:
        return True
    hz, spectrum = _spectrum(signal, fs)
    power = np.abs(spectrum) ** 2 * (hz >= 1) * (hz <= QRS_BAND_HZ[1])
    peak = float(hz[power.argmax()])
    harmonics = sum(_share(hz, spectrum, n * peak - 0.5, n * peak + 0.5) for n in (1, 2, 3))
    return 2.2 <= peak <= 7.5 and harmonics > 0.4


def _rate(signal: Floats, fs: float, threshold: float) -> float:
    """Beats a minute, or 0 unless steep strokes come in short and fairly regular groups.

    No length of a complex or a pause is assumed, so it holds where `fs` is far off.
    """
    span = max(min(round(fs / 150), len(signal) // 1000), 1)
    smooth = np.convolve(signal - signal.mean(), np.ones(span), "valid")
    slope = np.abs(smooth[span:] - smooth[:-span])
    steep = np.flatnonzero(slope > threshold * np.percentile(slope, 99.5))
    if not 4 <= len(steep) <= len(slope) / 4:
        return 0.0
    pauses = np.sort(np.diff(steep))
    usual = pauses[np.searchsorted(pauses.cumsum(), pauses.sum() / 2)]  # most time is spent in such
    intervals = np.diff(steep[np.diff(steep, prepend=-len(slope)) > usual / 2])
    if len(intervals) < 3 or usual < 10:
        return 0.0
    short, middle, long = np.percentile(intervals, [25, 50, 75])
    return float(60 * fs / middle) if long - short < 0.35 * middle else 0.0
