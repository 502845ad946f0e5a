"""A segment's median beat in every lead, measured as a reader of a resting ECG would.

Per lead: the R and S voltages, which show hypertrophy, and the levels from the ST segment through
the T wave, which show ischaemia. Records must have the same leads in the same order.
"""

import numpy as np
import scipy.signal

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .._checks import require_count

BAND_HZ = (0.5, 40.0)
BEFORE_S, AFTER_S, STEP_S = 0.3, 0.5, 0.004
TIMES_S = np.arange(-BEFORE_S, AFTER_S - STEP_S / 2, STEP_S)
P_WAVE_S, PR_SEGMENT_S, QRS_S = (-0.24, -0.1), (-0.09, -0.06), (-0.06, 0.07)
# At 60 beats a minute; they move with the square root of the interval, as the QT interval does.
ST_T_TIMES_S = (0.09, 0.14, 0.2, 0.26, 0.32)
T_WAVE_S = (0.16, 0.4)
QT_INTERVALS_S = (0.35, 1.3)
PER_LEAD = ("r", "s", "p", "t_high", "t_low", *(f"at_{1000 * at:.0f}ms" for at in ST_T_TIMES_S))
OVERALL = ("tallest_r", "deepest_s", "r_plus_s", "mean_qrs", "lowest_st", "lowest_t", "mean_t")


class MedianBeat:
    """Voltages in mV above the PR segment, of the first `leads` leads; absent ones give zeros."""

    per_segment = True

    def __init__(self, leads: int = 12) -> None:
        require_count("leads", leads)
        self.leads = leads

    @property
    def columns(self) -> tuple[str, ...]:
        return (*(f"lead{n}_{name}" for n in range(self.leads) for name in PER_LEAD), *OVERALL)

    def leads_read(self, ecg: ECG) -> range:
        return range(min(self.leads, ecg.leads.shape[1]))

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        if not len(beats):
            return np.zeros((1, len(self.columns)))
        interval = np.clip(np.median(dsp.rr_intervals(beats, ecg.fs)[0]), *QT_INTERVALS_S)
        medians = [_median_beat(lead, ecg.fs, beats) for lead in _filtered(ecg, self.leads)]
        present = np.array([_measure(beat, np.sqrt(interval)) for beat in medians])
        absent = np.zeros((self.leads - len(present)) * len(PER_LEAD))
        return np.r_[present.ravel(), absent, _over_all_leads(present)][None]


class MedianWaves:
    """The median beat itself, unfiltered: 1.04 s of each lead in turn at 100 Hz, in mV."""

    per_segment = True
    BEFORE, POINTS, RATE_HZ, PR_SEGMENT = 40, 104, 100, slice(31, 34)

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        if not len(beats):
            return np.zeros((1, ecg.leads.shape[1] * self.POINTS), np.float32)
        bridged = map(dsp.bridge_gaps, ecg.leads.T)
        leads = np.array([dsp.resample(lead, ecg.fs, self.RATE_HZ) for lead in bridged])
        starts = np.rint(beats * self.RATE_HZ / ecg.fs).astype(np.int64) - self.BEFORE
        windows = leads.take(starts[:, None] + np.arange(self.POINTS), axis=1, mode="clip")
        windows -= windows[..., self.PR_SEGMENT].mean(axis=2, keepdims=True)
        return np.median(windows, axis=1).reshape(1, -1).astype(np.float32)


def _filtered(ecg: ECG, count: int) -> Floats:
    """All leads in one call: on ten seconds, designing a filter costs more than running it."""
    leads = np.array([dsp.bridge_gaps(lead) for lead in ecg.leads.T[:count]])
    sections = scipy.signal.butter(2, BAND_HZ, "bandpass", fs=ecg.fs, output="sos")
    padding = min(round(ecg.fs), leads.shape[1] - 1)
    return scipy.signal.sosfiltfilt(sections, leads, padtype="even", padlen=padding)


def _median_beat(lead: Floats, fs: float, beats: Indices) -> Floats:
    windows = dsp.beat_windows(lead, fs, beats, BEFORE_S, AFTER_S, len(TIMES_S))
    windows -= windows[:, _between(*PR_SEGMENT_S)].mean(axis=1, keepdims=True)
    return np.median(windows, axis=0)


def _measure(beat: Floats, qt_scale: float) -> list[float]:
    qrs = beat[_between(*QRS_S)]
    t_wave = beat[_between(T_WAVE_S[0] * qt_scale, T_WAVE_S[1] * qt_scale)]
    levels = np.interp(np.array(ST_T_TIMES_S) * qt_scale, TIMES_S, beat)
    p_wave = float(np.ptp(beat[_between(*P_WAVE_S)]))
    return [qrs.max(), -qrs.min(), p_wave, t_wave.max(), t_wave.min(), *levels]


def _over_all_leads(per_lead: Floats) -> list[float]:
    r, s, _, t_high, t_low, _, st, *_ = per_lead.T
    t = t_high + t_low
    return [r.max(), s.max(), r.max() + s.max(), (r + s).mean(), st.min(), t.min(), t.mean()]


def _between(start: float, end: float) -> slice:
    return slice(*np.searchsorted(TIMES_S, (start, end)))
