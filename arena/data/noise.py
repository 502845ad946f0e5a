"""Noise added at a stated signal-to-noise ratio. See docs/reference/suites.md."""

import zlib
from functools import lru_cache

import numpy as np
import scipy.stats

from arena import dsp
from arena.contracts import ECG, Floats, Indices
from arena.formats.files.sums import Files
from arena.formats.reading import read_ecg
from arena.formats.recording import Hints

QRS_HALF_WIDTH_S = 0.05
TRIMMED_SHARE = 0.05  # at each end


def signal_power(signal: Floats, fs: float, beats: Indices) -> float:
    """The power of a sine wave as tall as the usual QRS complex."""
    if not len(beats):
        return float(np.var(signal))
    heights = np.ptp(dsp.beat_windows(signal, fs, beats, QRS_HALF_WIDTH_S, QRS_HALF_WIDTH_S), 1)
    return float(scipy.stats.trim_mean(heights, TRIMMED_SHARE)) ** 2 / 8


def noise_power(noise: Floats, fs: float) -> float:
    """The square of the usual RMS over a second, taken about that second's mean."""
    second = min(round(fs), len(noise))
    seconds = noise[: len(noise) // second * second].reshape(-1, second)
    return float(scipy.stats.trim_mean(seconds.std(axis=1), TRIMMED_SHARE)) ** 2


def add_noise(
    ecg: ECG,
    beats: Indices,
    kind: str,
    snr_db: float,
    recorded: Files | None,
    training: bool,
    seed: str,
) -> ECG:
    """Add mains hum, or the `recorded` noise, to every lead, each at the same ratio."""
    random = np.random.default_rng(zlib.crc32(seed.encode()))
    leads = ecg.leads.copy(order="F")
    times = np.arange(len(leads))
    for index, lead in enumerate(leads.T):
        if recorded is None:
            hz = float(kind.removesuffix("hz"))
            noise = np.sin(2 * np.pi * (hz * times / ecg.fs + random.random()))
        else:
            loop = noise_loop(recorded, index, ecg.fs, training)
            noise = loop.take(times + random.integers(len(loop)), mode="wrap")
        if (power := noise_power(noise, ecg.fs)) > 1e-12:
            lead += noise * np.sqrt(signal_power(lead, ecg.fs, beats) / power / 10 ** (snr_db / 10))
    return ECG(leads, ecg.fs, ecg.lead_names, ecg.lead)


@lru_cache(maxsize=4)
def noise_loop(recorded: Files, channel: int, fs: float, training: bool) -> Floats:
    """The first half for training, the second for testing; there and back, so it has no seam."""
    record = read_ecg(recorded.first, Hints(as_stored=True))
    whole = record.leads[:, channel % record.leads.shape[1]]
    half = dsp.resample(np.array_split(whole, 2)[0 if training else 1], record.fs, fs)
    return np.concatenate([half, half[::-1]]) - half.mean()
