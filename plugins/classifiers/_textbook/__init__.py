"""Simulated patients with the rhythms of a cardiology textbook, to train the house classifier.

A few dozen real patients show few kinds of supraventricular ectopy. These supply the other kinds,
and the harmless rhythms that look like them. They are only ever trained on, never scored.
"""

import numpy as np

from arena.contracts import ECG, Indices, Labels

from .chance import Chance
from .rhythms import beat_sequence
from .waves import record


def simulated_patient(random: np.random.Generator, length: int) -> tuple[ECG, Indices, Labels]:
    """A new patient's ECG of `length` beats, with their positions and AAMI classes."""
    chance = Chance(random)
    beats = beat_sequence(chance, length)
    return *record(chance, beats), np.array([beat.label for beat in beats])
