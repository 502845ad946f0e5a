"""The usual beat: its outline, the width and height of its waves, and what the atria do."""

import numpy as np
import scipy.signal

from arena.contracts import Floats

from ._beats import BEFORE_S, QRS_S, RATE_HZ, StripBeats, band, between, samples, windows_of
from ._statistics import TINY, Measures, correlations, mean, quantiles

OUTLINE_MS = (-70, -50, -35, -20, -10, 0, 10, 20, 35, 50, 70, 90, 120, 160, 200, 250, 300, 360)
WIDEST_QRS_S = (-0.12, 0.14)

P_BAND_HZ = (2.0, 20.0)
P_WAVE_S, LONG_PR_S = (-0.26, -0.06), (-0.36, -0.06)
P_OUTLINE_MS = (-300, -260, -230, -200, -175, -150, -125, -100)
BLANKED_S = (-0.055, 0.08)
F_BANDS_HZ = ((2, 4), (4, 6), (6, 9), (9, 14), (14, 20))


def shape(beats: StripBeats) -> Measures:
    usual = beats.usual - np.median(beats.usual[between(-0.12, -0.05)])
    scaled = usual / beats.height
    qrs = usual[between(*QRS_S)]
    found = {f"at_{ms}ms": float(scaled[samples(BEFORE_S + ms / 1000)]) for ms in OUTLINE_MS}
    found |= {
        "qrs_height": beats.height,
        "r": float(qrs.max()),
        "s": float(-qrs.min()),
        "r_to_s": float(qrs.argmin() - qrs.argmax()) / RATE_HZ,
    }
    return found | _qrs_width(scaled) | _t_wave(scaled, float(np.median(beats.rr)))


def _qrs_width(usual: Floats) -> Measures:
    """By several rules, since no one of them suits every shape."""
    qrs = usual[between(*WIDEST_QRS_S)]
    slope = np.abs(np.gradient(qrs))
    found = {"qrs_slope": float(slope.max()), "qrs_path": float(slope.sum())}
    found["qrs_area"] = float(np.abs(usual[between(*QRS_S)]).mean())
    for percent in (8, 15, 30):
        steep = np.flatnonzero(slope >= percent / 100 * slope.max()) / RATE_HZ
        found[f"qrs_width_{percent}"] = float(steep[-1] - steep[0])
        found[f"qrs_onset_{percent}"] = float(steep[0] + WIDEST_QRS_S[0])
    energy = np.cumsum(slope**2) / (np.sum(slope**2) + TINY)
    for percent in (80, 95):
        first, last = np.searchsorted(energy, (0.5 - percent / 200, 0.5 + percent / 200))
        found[f"qrs_energy_{percent}"] = float(last - first) / RATE_HZ
    return found


def _t_wave(usual: Floats, rr: float) -> Measures:
    start_s, end_s = 0.12, float(np.clip(0.6 * rr, 0.2, 0.5))
    wave = usual[between(start_s, end_s)]
    peak_s = start_s + float(np.abs(wave).argmax()) / RATE_HZ
    fall_s = start_s + float(np.gradient(wave).argmin()) / RATE_HZ
    return {
        "t_high": float(wave.max()),
        "t_low": float(wave.min()),
        "t_time": peak_s,
        "t_corrected_time": peak_s / rr**0.5,
        "t_corrected_fall": fall_s / rr**0.5,
    }


def atria(beats: StripBeats) -> Measures:
    """A P wave that keeps its place before each beat, or fibrillatory waves."""
    signal = band(_without_complexes(beats), *P_BAND_HZ)
    chosen = beats.typical if beats.typical.sum() > 2 else np.ones(len(beats.marks), bool)
    windows = windows_of(signal, beats.marks[chosen])
    usual = np.median(windows, axis=0)
    return _p_wave(windows, usual, beats.height) | _remainder(beats, signal, usual)


def _without_complexes(beats: StripBeats) -> Floats:
    """Bridged by straight lines, or the filter would ring on into the P wave."""
    kept = np.ones(len(beats.signal), bool)
    blanked = beats.marks[:, None] + np.arange(*map(samples, BLANKED_S))
    kept[np.clip(blanked, 1, len(kept) - 1)] = False
    return np.interp(np.arange(len(kept)), np.flatnonzero(kept), beats.signal[kept])


def _p_wave(windows: Floats, usual: Floats, height: float) -> Measures:
    each, wave = (scipy.signal.detrend(a[..., between(*P_WAVE_S)]) for a in (windows, usual))
    scatter = float(np.median((each - wave).std(axis=1))) + TINY
    long = usual[between(*LONG_PR_S)]
    # Between neighbours, since a beat resembles the median of few beats more than that of many.
    successive = correlations(each[:-1], each[1:])
    found = {
        "p_height": float(np.ptp(wave)),
        "p_relative_height": float(np.ptp(wave)) / height,
        "p_high": float(wave.max()),
        "p_low": float(wave.min()),
        "p_time": P_WAVE_S[0] + float(wave.argmax()) / RATE_HZ,
        "p_dip_time": P_WAVE_S[0] + float(wave.argmin()) / RATE_HZ,
        "p_long_time": LONG_PR_S[0] + float(long.argmax()) / RATE_HZ,
        "p_rise_time": LONG_PR_S[0] + float(np.gradient(long).argmax()) / RATE_HZ,
        "p_width": mean(wave > wave.max() / 2),
        "p_scatter": scatter,
        "p_clarity": float(wave.std()) / scatter,
        "p_successive_mean": mean(successive),
    }
    found |= {f"p_at_{ms}ms": float(usual[between(ms / 1000, 0)][0]) for ms in P_OUTLINE_MS}
    found |= quantiles("p_successive", successive, (25, 50, 75))
    return found | quantiles("p_likeness", correlations(each, wave), (10, 25, 50))


def _remainder(beats: StripBeats, signal: Floats, usual: Floats) -> Measures:
    """The spectrum of what is left without the usual P and T waves."""
    rest, span = signal.copy(), between(-0.25, 0.42)
    wave = usual[span] * scipy.signal.windows.tukey(len(usual[span]), 0.2)
    places = beats.marks[:, None] + samples(-0.25) + np.arange(len(wave))
    np.subtract.at(rest, np.clip(places, 0, len(rest) - 1), np.broadcast_to(wave, places.shape))
    size = min(2 * RATE_HZ, len(rest))
    hertz, _, spectra = scipy.signal.spectrogram(
        rest, RATE_HZ, "hann", size, size // 2, 2 * RATE_HZ
    )
    power = np.median(spectra, axis=1)
    bands = {low: mean(power[(hertz >= low) & (hertz < high)]) for low, high in F_BANDS_HZ}
    within = (hertz >= 3.5) & (hertz <= 10)
    found = {
        f"f_share_{low}hz": each / (sum(bands.values()) + TINY**2) for low, each in bands.items()
    }
    return found | {
        "f_level": mean(power[within]) ** 0.5,
        "f_frequency": float(hertz[within][power[within].argmax()]),
        "f_peak": float(power[within].max()) / (mean(power[within]) + TINY**2),
    }
