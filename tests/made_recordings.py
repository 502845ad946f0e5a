"""Small recordings whose samples and beats are known."""

import numpy as np

from arena.formats.reading import files_of, find_recording, open_recording
from arena.formats.recording import Hints


def heartbeats(seconds, fs=360):
    """Two leads in mV, in steps of 5 µV, and the samples of their beats."""
    time = np.arange(round(seconds * fs)) / fs
    from_beat = time % 0.8 - 0.4
    wave = 1.4 * np.exp(-((from_beat / 0.012) ** 2)) + 0.3 * np.exp(
        -(((from_beat - 0.25) / 0.05) ** 2)
    )
    leads = np.c_[wave + 0.1 * np.sin(time) - 0.2, -0.5 * wave + 0.1 * np.cos(1.7 * time)]
    return np.rint(leads * 200) / 200, np.rint(np.arange(0.4, seconds - 0.1, 0.8) * fs).astype(int)


def read(path, **hints):
    """The whole file as an ECG, and the reader's warnings and notes."""
    path = files_of(find_recording(path, path.parent)).first
    with open_recording(path, Hints(**hints)) as recording:
        return recording.read(0, recording.length), " ".join(recording.warnings + recording.notes)
