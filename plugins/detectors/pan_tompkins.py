"""Pan and Tompkins (1985): band-pass, derivative, squaring, integration and two sets of thresholds.

A peak is a beat if it clears the running thresholds of both the integrated and the filtered
signal. When a beat is overdue, the highest peak above half those thresholds is taken instead. A
peak soon after a beat and less than half as steep is a T wave. The filters are the paper's, at
its 200 Hz, centred so that they add no delay.
"""

from collections import deque
from typing import NamedTuple

import numpy as np
import scipy.ndimage
import scipy.signal

from arena.contracts import Floats, Indices

from ._recording import detect_readable
from ._search import REFRACTORY_S, largest_near

RATE_HZ = 200.0
LOW_PASS = np.convolve(np.ones(6), np.ones(6)) / 36  # (1 - z^-6)^2 / (1 - z^-1)^2
HIGH_PASS = np.eye(32)[16] - 1 / 32  # z^-16 - (1 - z^-32) / (1 - z^-1) / 32
DERIVATIVE = np.array([-1, -2, 0, 2, 1]) / 8
INTEGRATION = np.ones(30) / 30  # 150 ms
LEARNING_S = 2.0
T_WAVE_S = 0.36
RR_COUNT = 8
RR_LOW, RR_HIGH, RR_MISSED = 0.92, 1.16, 1.66  # of the regular average
SILENCE_S = 8.0  # not in the paper: after so long with no beat, the thresholds are learned anew


class PanTompkins:
    citation = (
        "Pan and Tompkins (1985), A real-time QRS detection algorithm, IEEE Trans Biomed Eng 32(3)"
    )

    def detect(self, signal: Floats, fs: float) -> Indices:
        return detect_readable(_find_beats, signal, fs, RATE_HZ)


class _Peak(NamedTuple):
    """A peak of the integrated signal, with the largest values in its window."""

    time: float
    integrated: float
    filtered: float
    slope: float


def band_and_slope(ecg: Floats) -> tuple[Floats, Floats]:
    """The band-passed signal, and the size of its derivative."""
    filtered = _correlate(_correlate(ecg, LOW_PASS), HIGH_PASS)
    return filtered, np.abs(_correlate(filtered, DERIVATIVE))


def _find_beats(ecg: Floats) -> Indices:
    filtered, slope = band_and_slope(ecg)
    integrated, width = _correlate(slope**2, INTEGRATION), len(INTEGRATION)
    # Padded, so that a beat at either end is a peak too.
    tops = scipy.signal.find_peaks(np.pad(integrated, 1), distance=REFRACTORY_S * RATE_HZ)[0] - 1
    height = np.abs(filtered)
    r_waves = largest_near(height, tops, width // 2)
    steepest = slope[largest_near(slope, tops, width // 2)]
    table = np.column_stack([r_waves / RATE_HZ, integrated[tops], height[r_waves], steepest])
    peaks = [_Peak(*row) for row in table.tolist()]
    beats: list[int] = []
    start = 0
    while start < len(peaks):
        learning = slice(tops[start], tops[start] + round(LEARNING_S * RATE_HZ))
        rules = _Rules(_Levels(integrated[learning]), _Levels(height[learning]))
        found, start = rules.follow(peaks, start)
        beats += found
    return r_waves[beats]


def _correlate(signal: Floats, taps: Floats) -> Floats:
    return scipy.ndimage.correlate1d(signal, taps, mode="nearest")


class _Levels:
    """The running heights of signal and noise peaks in one signal: SPK and NPK."""

    def __init__(self, learning: Floats) -> None:
        self.signal, self.noise = float(learning.max()) / 3, float(learning.mean()) / 2

    @property
    def threshold(self) -> float:
        return self.noise + 0.25 * (self.signal - self.noise)


class _Rhythm:
    """The two RR averages: of the latest intervals, and of the latest that were near the usual."""

    def __init__(self) -> None:
        self.latest: deque[float] = deque(maxlen=RR_COUNT)
        self.selected: deque[float] = deque(maxlen=RR_COUNT)
        self.average = 1.0
        self.regular = True

    def add(self, interval: float) -> None:
        self.latest.append(interval)
        if not self.selected or _near(interval, self.average):
            self.selected.append(interval)
        overall = sum(self.latest) / len(self.latest)
        self.regular = all(_near(each, overall) for each in self.latest)
        if self.regular:
            self.selected = self.latest.copy()
        self.average = sum(self.selected) / len(self.selected)


def _near(interval: float, average: float) -> bool:
    return RR_LOW * average <= interval <= RR_HIGH * average


class _Rules:
    """The decision rules, from one learning phase to the next."""

    def __init__(self, integrated: _Levels, filtered: _Levels) -> None:
        self.integrated, self.filtered = integrated, filtered
        self.rhythm = _Rhythm()
        self.last: _Peak | None = None

    def follow(self, peaks: list[_Peak], start: int) -> tuple[list[int], int]:
        """The beats among the peaks from `start` on, and the peak at which to learn again."""
        beats: list[int] = []
        for index in range(start, len(peaks)):
            peak = peaks[index]
            while beats and (missed := self._search_back(peaks, beats[-1] + 1, index)):
                self._accept(peaks[missed], weight=0.25)
                beats.append(missed)
            if peak.time - (self.last or peaks[start]).time > SILENCE_S:
                return beats, _after_t_wave(peaks, beats[-1]) if beats else index
            if self._is_beat(peak, 1.0 if self.rhythm.regular else 0.5):
                self._accept(peak, weight=0.125)
                beats.append(index)
            else:
                self.integrated.noise += 0.125 * (peak.integrated - self.integrated.noise)
                self.filtered.noise += 0.125 * (peak.filtered - self.filtered.noise)
        return beats, len(peaks)

    def _is_beat(self, peak: _Peak, share: float) -> bool:
        if self.last:
            delay = peak.time - self.last.time
            if delay < REFRACTORY_S or (delay < T_WAVE_S and peak.slope < self.last.slope / 2):
                return False
        return (
            peak.integrated > share * self.integrated.threshold
            and peak.filtered > share * self.filtered.threshold
        )

    def _search_back(self, peaks: list[_Peak], start: int, now: int) -> int | None:
        if peaks[now].time - peaks[start - 1].time <= RR_MISSED * self.rhythm.average:
            return None
        share = 0.5 if self.rhythm.regular else 0.25
        passing = (index for index in range(start, now) if self._is_beat(peaks[index], share))
        return max(passing, key=lambda index: peaks[index].integrated, default=None)

    def _accept(self, peak: _Peak, weight: float) -> None:
        self.integrated.signal += weight * (peak.integrated - self.integrated.signal)
        self.filtered.signal += weight * (peak.filtered - self.filtered.signal)
        if self.last:
            self.rhythm.add(peak.time - self.last.time)
        self.last = peak


def _after_t_wave(peaks: list[_Peak], beat: int) -> int:
    later = range(beat + 1, len(peaks))
    return next(index for index in later if peaks[index].time - peaks[beat].time > T_WAVE_S)
