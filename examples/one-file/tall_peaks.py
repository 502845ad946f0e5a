import numpy as np
from scipy.signal import find_peaks

from arena import dsp, hookimpl


class TallPeaks:
    def detect(self, signal, fs):
        band = np.abs(dsp.bandpass(signal, fs, 8, 25))
        return find_peaks(band, height=0.4 * np.percentile(band, 99), distance=0.25 * fs)[0]


@hookimpl
def arena_detectors():
    return {"tall-peaks": TallPeaks}
