"""Other libraries' detectors and delineators, each with its own defaults.

Gaps and flat stretches are taken out first, as for the papers' methods.
"""

import warnings
from collections.abc import Callable

import numpy as np

from arena.contracts import Floats, Indices

from ._recording import detect_readable, locate_points

SHORTEST_S = 2.0  # on less, their filters and learning phases raise errors
XQRS_SLOWEST_HZ, XQRS_FASTEST_HZ = 128, 500  # at 100 Hz it is early, and at 1000 Hz finds nothing
NEUROKIT_FEWEST_BEATS, NEUROKIT_SHORTEST_S = 4, 4.0  # to cut a signal into beats
NEUROKIT_CITATION = "Makowski et al. (2021), NeuroKit2, https://github.com/neuropsychology/NeuroKit"
NEUROKIT_POINTS = {
    "p_on": "ECG_P_Onsets",
    "p_off": "ECG_P_Offsets",
    "qrs_on": "ECG_R_Onsets",
    "q": "ECG_Q_Peaks",
    "s": "ECG_S_Peaks",
    "qrs_off": "ECG_R_Offsets",
    "t_peak": "ECG_T_Peaks",
    "t_end": "ECG_T_Offsets",
}


def _detect(find: Callable[[Floats], Indices], signal: Floats, fs: float, rate: float) -> Indices:
    def if_long_enough(ecg: Floats) -> Indices:
        return find(ecg) if len(ecg) >= SHORTEST_S * rate else np.empty(0, np.int64)

    return detect_readable(if_long_enough, signal, fs, rate)


class Xqrs:
    citation = "XQRS, from the wfdb package, https://github.com/MIT-LCP/wfdb-python"

    def detect(self, signal: Floats, fs: float) -> Indices:
        from wfdb.processing import xqrs_detect

        rate = min(max(fs, XQRS_SLOWEST_HZ), XQRS_FASTEST_HZ)
        return _detect(lambda ecg: xqrs_detect(ecg, rate, verbose=False), signal, fs, rate)


class SleepEcg:
    citation = "Brunner and Hofer (2023), SleepECG, https://github.com/cbrnr/sleepecg"
    requires = ("sleepecg",)

    def detect(self, signal: Floats, fs: float) -> Indices:
        from sleepecg import detect_heartbeats

        return _detect(lambda ecg: detect_heartbeats(ecg, fs), signal, fs, fs)


class NeuroKitDetector:
    citation = NEUROKIT_CITATION
    requires = ("neurokit2",)

    def detect(self, signal: Floats, fs: float) -> Indices:
        import neurokit2

        def find(ecg: Floats) -> Indices:
            clean = neurokit2.ecg_clean(ecg, sampling_rate=fs)
            return neurokit2.ecg_findpeaks(clean, sampling_rate=fs)["ECG_R_Peaks"]

        return _detect(find, signal, fs, fs)


class NeuroKitDelineator:
    """The `dwt` method."""

    citation = NEUROKIT_CITATION
    requires = ("neurokit2",)

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        import neurokit2

        def locate(ecg: Floats, peaks: Indices) -> dict[str, Floats]:
            points = {name: np.full(len(peaks), np.nan) for name in NEUROKIT_POINTS}
            if len(peaks) < NEUROKIT_FEWEST_BEATS or len(ecg) < NEUROKIT_SHORTEST_S * fs:
                return points
            with warnings.catch_warnings(action="ignore"):
                clean = neurokit2.ecg_clean(ecg, sampling_rate=fs)
                _, waves = neurokit2.ecg_delineate(clean, peaks, sampling_rate=fs, method="dwt")
            for name, key in NEUROKIT_POINTS.items():
                # It leaves out points that fall before the signal, so its lists line up at the end.
                points[name][len(peaks) - len(waves[key]) :] = waves[key]
            return points

        return locate_points(locate, tuple(NEUROKIT_POINTS), signal, fs, beats, fs)
