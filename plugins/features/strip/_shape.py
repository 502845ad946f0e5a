"""The usual beat: its outline, and the width and height of its waves."""

import numpy as np

from arena.contracts import Floats

from ._beats import BEFORE_S, QRS_S, RATE_HZ, StripBeats, between, samples
from ._statistics import TINY, Measures

OUTLINE_MS = (-70, -50, -35, -20, -10, 0, 10, 20, 35, 50, 70, 90, 120, 160, 200, 250, 300, 360)
WIDEST_QRS_S = (-0.12, 0.14)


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
