"""Intervals and fixed-time samples of one lead, in the manner of de Chazal et al. 2004.

A yardstick, not a replica: the original also uses wave boundaries and a second lead.
"""

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .._guided import DS2

LOW_PASS_HZ = 35.0
LOCAL_INTERVALS = 10
# Across flutter or a gap there are no beats, and one such interval would swamp a covariance.
LONGEST_RR_S = 3.0
# Seconds before R, seconds after it, and points: the QRS at 60 Hz, then the T wave at 20 Hz.
QRS_SAMPLES = (0.05, 7 / 60, 10)
T_SAMPLES = (-0.15, 0.55, 8)


class DeChazal:
    """Four RR features in seconds, then 18 amplitudes in mV."""

    citation = (
        "de Chazal P, O'Dwyer M, Reilly RB. Automatic classification of heartbeats using ECG "
        "morphology and heartbeat interval features. IEEE Trans Biomed Eng 51(7):1196-1206, 2004."
    )
    guided = DS2  # showed the need of LONGEST_RR_S
    transductive = True  # record_rr is the whole record's mean
    columns = (
        *("pre_rr", "post_rr", "record_rr", "local_rr"),
        *(f"qrs_{k + 1}" for k in range(QRS_SAMPLES[2])),
        *(f"t_{k + 1}" for k in range(T_SAMPLES[2])),
    )

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        if not len(beats):
            return np.empty((0, len(self.columns)))
        previous, following = np.minimum(dsp.rr_intervals(beats, ecg.fs), LONGEST_RR_S)
        record = np.full(len(beats), previous.mean())
        local = scipy.ndimage.uniform_filter1d(following, LOCAL_INTERVALS, mode="reflect")
        signal = dsp.remove_baseline(dsp.bridge_gaps(ecg.signal), ecg.fs)
        signal = dsp.bandpass(signal, ecg.fs, None, LOW_PASS_HZ)
        shape = [dsp.beat_windows(signal, ecg.fs, beats, *at) for at in (QRS_SAMPLES, T_SAMPLES)]
        return np.column_stack([previous, following, record, local, *shape])
