"""The project's own QRS detector: peaks of the band's energy, against the local level of beats."""

import numpy as np
import scipy.ndimage
import scipy.signal

from arena import dsp
from arena.contracts import Floats, Indices


class HouseDetector:
    def detect(self, signal: Floats, fs: float) -> Indices:
        signal = dsp.bridge_gaps(signal)
        if len(signal) < 0.2 * fs:
            return np.empty(0, np.int64)
        band = dsp.bandpass(signal - signal[0], fs, 7, 24)
        energy = scipy.ndimage.gaussian_filter1d(band * band, 0.03 * fs)
        blocks = np.maximum.reduceat(energy, np.arange(0, len(energy), round(1.5 * fs)))
        level = np.maximum(scipy.ndimage.median_filter(blocks, 7), 1e-9 * blocks.max())
        peaks = scipy.signal.find_peaks(energy, distance=0.24 * fs)[0]
        peaks = peaks[energy[peaks] > 0.12 * level[peaks // round(1.5 * fs)]]
        windows = np.abs(dsp.beat_windows(band, fs, peaks, 0.06, 0.06))
        return np.clip(peaks + windows.argmax(axis=1) - round(0.06 * fs), 0, len(signal) - 1)
