"""The signal at one rate and band, and the waves cut from it."""

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

RATE_HZ = 250
BAND_HZ = (0.7, 35.0)
MARGIN_S = 2.0
CENTRING_REACH_S = 0.09


def clean_leads(ecg: ECG, beats: Indices) -> tuple[Floats, Indices]:
    """The chosen lead and one more around these beats, a row each, and the beats' places there."""
    margin = round(MARGIN_S * ecg.fs)
    start = max(beats[0] - margin, 0)
    stretch = ecg.leads[start : beats[-1] + margin]
    others = [lead for lead in range(stretch.shape[1]) if lead != ecg.lead]
    leads = []
    for lead in [ecg.lead, *others]:
        signal = dsp.bridge_gaps(stretch[:, lead])
        if len(leads) < 2 and len(signal) and np.ptp(signal) > 0:
            leads.append(dsp.bandpass(dsp.resample(signal, ecg.fs, RATE_HZ), RATE_HZ, *BAND_HZ))
    at = np.round((beats - start) * RATE_HZ / ecg.fs).astype(np.int64)
    cleaned = np.array(leads or [[0.0]], dtype=np.float32)
    heights = np.median(np.ptp(cut(cleaned, at, (-0.08, 0.08)), axis=2), axis=0)
    return cleaned / np.maximum(heights, 1e-6)[:, None], at


def cut(leads: Floats, at: Indices, span_s: tuple[float, float], step: int = 2) -> Floats:
    """Waves by beat, lead and time."""
    offsets = np.arange(round(span_s[0] * RATE_HZ), round(span_s[1] * RATE_HZ) + 1, step)
    return np.stack([lead.take(at[:, None] + offsets, mode="clip") for lead in leads], axis=1)


def level(waves: Floats) -> Floats:
    return waves - waves.mean(axis=-1, keepdims=True)


def detrend(waves: Floats) -> Floats:
    ramp = np.linspace(-1, 1, waves.shape[-1], dtype=np.float32)
    return level(waves) - (waves @ ramp / (ramp @ ramp))[..., None] * ramp


def centre_beats(leads: Floats, at: Indices) -> Indices:
    """Move each beat to the centre of its steep part, wherever in the QRS it was marked."""
    for _ in range(2):
        waves = cut(leads, at, (-CENTRING_REACH_S, CENTRING_REACH_S), step=1)
        energy = (np.diff(waves) ** 2).sum(axis=1)
        offsets = np.arange(energy.shape[1]) - (energy.shape[1] - 1) / 2
        at = at + np.round(energy @ offsets / (energy.sum(axis=1) + 1e-9)).astype(np.int64)
    return at
