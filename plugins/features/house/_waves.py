"""The signal at one rate and band, and measures of the waves cut from it.

Waves are arrays by beat, lead and time.
"""

import numpy as np
import scipy.signal

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .._windows import chosen_first

RATE_HZ = 250
BAND = scipy.signal.butter(2, (0.7, 35.0), "bandpass", fs=RATE_HZ, output="sos")
MARGIN_S = 2.0
QRS_S = (-0.08, 0.096)
CENTRING_S = (-0.09, 0.09)
TINY = 1e-6  # of the squared height of the usual QRS complex


def clean_leads(ecg: ECG, beats: Indices, most: int) -> tuple[Floats, Indices]:
    """Up to `most` live leads around these beats, the chosen one first, and the beats' places.

    Each lead is a row, in units of its usual QRS height.
    """
    margin = round(MARGIN_S * ecg.fs)
    start = max(beats[0] - margin, 0)
    stretch = ecg.leads[start : beats[-1] + margin]
    at = np.round((beats - start) * RATE_HZ / ecg.fs).astype(np.int64)
    live: list[Floats] = []
    for lead in chosen_first(ecg):
        signal = dsp.bridge_gaps(stretch[:, lead])
        if len(signal) and np.ptp(signal) > 0:
            live.append(dsp.resample(signal, ecg.fs, RATE_HZ))
        if len(live) == most:
            break
    if not live:
        return np.zeros((1, 1), dtype=np.float32), at
    padding = min(RATE_HZ, len(live[0]) - 1)
    leads = scipy.signal.sosfiltfilt(BAND, live, padtype="even", padlen=padding)
    heights = np.ptp(cut(leads, at, QRS_S), axis=2)
    # The floor is for a lead that is flat for most of the time.
    usual = np.maximum(np.median(heights, axis=0), 0.1 * np.percentile(heights, 95, axis=0))
    return (leads / np.maximum(usual, 1e-6)[:, None]).astype(np.float32), at


def cut(leads: Floats, at: Indices, span_s: tuple[float, float], step: int = 2) -> Floats:
    offsets = np.arange(round(span_s[0] * RATE_HZ), round(span_s[1] * RATE_HZ) + 1, step)
    places = at[:, None] + offsets
    return np.stack([lead.take(places, mode="clip") for lead in leads], axis=1)


def centre_beats(leads: Floats, at: Indices) -> Indices:
    """Move each beat to the centre of its steep part, wherever in the QRS it was marked."""
    for _ in range(2):
        energy = (np.diff(cut(leads, at, CENTRING_S, step=1)) ** 2).sum(axis=1)
        offsets = np.arange(energy.shape[1]) - (energy.shape[1] - 1) / 2
        at = at + np.round(energy @ offsets / (energy.sum(axis=1) + TINY)).astype(np.int64)
    return at


def level(waves: Floats) -> Floats:
    return waves - waves.mean(axis=-1, keepdims=True)


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...t,...t->...", a, b)


def power(waves: Floats) -> Floats:
    return dot(waves, waves) / waves.shape[-1] + TINY


def correlation(a: Floats, b: Floats) -> Floats:
    return dot(a, b) / a.shape[-1] / np.sqrt(power(a) * power(b))


def dissimilarity(a: Floats, b: Floats) -> Floats:
    """0 for equal waves, 1 for unrelated or flat ones, 2 for opposite ones."""
    return 1 - 2 * dot(a, b) / a.shape[-1] / (power(a) + power(b))


def cross_dissimilarity(a: Floats, b: Floats) -> Floats:
    """The dissimilarity of each row of `a` to each row of `b`."""
    return 1 - 2 / a.shape[-1] * (a @ b.T) / (power(a)[:, None] + power(b))


def bluntness(waves: Floats) -> Floats:
    """The logarithm of a wave's height over its slope, which grows with its duration."""
    return 0.5 * np.log(power(waves) / power(np.diff(waves)))
