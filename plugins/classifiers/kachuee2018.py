"""Kachuee, Fazeli and Sarrafzadeh 2018: a residual network on the signal from one R to the next.

Rebuilt at second hand, from descriptions of other people's rebuilds.
"""

import numpy as np
import torch
from torch import nn

from arena import dsp
from arena.contracts import ECG, Floats, Indices

CITATION = (
    "Kachuee M, Fazeli S, Sarrafzadeh M. ECG heartbeat classification: a deep transferable "
    "representation. IEEE International Conference on Healthcare Informatics, 2018."
)
RATE_HZ, WINDOW_S, INTERVALS_TAKEN, LENGTH = 125, 10, 1.2, 187
FILTERS, KERNEL, BLOCKS = 32, 5, 5


class KachueeBeats:
    """1.2 median intervals from R on, scaled 0 to 1 within its ten seconds, then zeros."""

    citation = CITATION

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        signal, size = dsp.resample(ecg.signal, ecg.fs, RATE_HZ), WINDOW_S * RATE_HZ
        peaks = np.minimum(np.rint(beats * RATE_HZ / ecg.fs).astype(np.int64), len(signal) - 1)
        rows = np.zeros((len(beats), 1, LENGTH), np.float32)
        for window in np.unique(peaks // size):
            own = np.flatnonzero(peaks // size == window)
            stretch = signal[window * size : (window + 1) * size]
            interval = np.median(np.diff(peaks[own])) if len(own) > 1 else RATE_HZ
            taken = min(int(INTERVALS_TAKEN * interval), LENGTH)
            cut = signal.take(peaks[own, None] + np.arange(taken), mode="clip")
            rows[own, 0, :taken] = np.clip((cut - stretch.min()) / (np.ptp(stretch) or 1), 0, 1)
        return rows


class ResidualBlock(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        first, second = (nn.Conv1d(FILTERS, FILTERS, KERNEL, padding="same") for _ in range(2))
        self.inner = nn.Sequential(first, nn.ReLU(), second)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return nn.functional.max_pool1d(torch.relu(self.inner(x) + x), KERNEL, stride=2)


class Kachuee(nn.Sequential):
    citation = CITATION

    def __init__(self, samples: int, classes: int) -> None:
        length = samples - KERNEL + 1
        for _ in range(BLOCKS):
            length = (length - KERNEL) // 2 + 1
        super().__init__(
            nn.Conv1d(1, FILTERS, KERNEL),
            *(ResidualBlock() for _ in range(BLOCKS)),
            nn.Flatten(),
            *(nn.Linear(FILTERS * length, 32), nn.ReLU(), nn.Linear(32, 32)),
            nn.Linear(32, classes),
        )
