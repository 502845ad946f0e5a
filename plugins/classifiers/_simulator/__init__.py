"""Simulated patients with the rhythms of a cardiology textbook, to train the house classifier.

A few dozen real patients show few kinds of supraventricular ectopy. These supply the other kinds,
and the harmless rhythms that look like them. They are only ever trained on, never scored.
"""

import numpy as np

from .heart import IN_FIBRILLATION
from .rhythms import beat_sequence
from .sampler import Sampler
from .strips import Marked, simulated_strip
from .waves import record

__all__ = ["IN_FIBRILLATION", "simulated_patient", "simulated_strip"]

GAPPED_SHARE = 0.2


def simulated_patient(random: np.random.Generator, length: int) -> Marked:
    """A new patient's ECG of `length` beats, and the positions and labels of those marked.

    A label is an AAMI class, or `IN_FIBRILLATION`.
    """
    rng = Sampler(random)
    beats = beat_sequence(rng, length)
    ecg, places = record(rng, beats)
    marked = np.ones(length, bool)
    # A detector loses a few beats here and there, which leaves what looks like pauses.
    for _ in range(rng.count(2.5) if rng.bernoulli(GAPPED_SHARE) else 0):
        marked[int(rng.uniform(2, length)) :][: rng.count(2.5)] = False
    return ecg, places[marked], np.array([beat.label for beat in beats])[marked]
