"""When beats come: the sinus node, ectopic beats, and the rhythms that replace it."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from arena.contracts import Floats

# The interval in seconds that follows a beat at a given time.
Pace = Callable[[float], float]

GRID_HZ = 4.0
SHORTEST_RR_S = 0.28
FIRST_BEAT_S = (0.35, 0.7)
LAST_BEAT_MARGIN_S = 0.1
# Bands of heart-rate variability, with each one's usual share of the interval.
VERY_LOW_BAND = (0.003, 0.04, 0.035)
LOW_BAND = (0.04, 0.15, 0.025)
BREATHING_HZ = (0.2, 0.32)
BREATHING_SHARE = 0.025


def band_noise(rng: Generator, length: int, fs: float, low: float, high: float) -> Floats:
    """Gaussian noise of unit variance between two frequencies."""
    # Drawn long enough to hold the band however little of it is wanted.
    drawn = max(length, int(4 * fs / (high - low)))
    hertz = np.fft.rfftfreq(drawn, 1 / fs)
    inside = (hertz >= low) & (hertz <= high)
    spectrum = np.zeros(len(hertz), complex)
    spectrum[inside] = rng.normal(size=inside.sum()) + 1j * rng.normal(size=inside.sum())
    noise = np.fft.irfft(spectrum, drawn)
    return (noise / noise.std())[:length]


def sinus_pace(rng: Generator, seconds: float, bpm: float, variability: float = 1.0) -> Pace:
    """A rate that follows breathing, blood pressure and slower drifts."""
    breathing = rng.uniform(*BREATHING_HZ)
    bands = (VERY_LOW_BAND, LOW_BAND, (breathing - 0.03, breathing + 0.03, BREATHING_SHARE))
    grid = np.arange(0, seconds + 1, 1 / GRID_HZ)
    swing = np.zeros(len(grid))
    for low, high, share in bands:
        swing += share * rng.lognormal(0, 0.35) * band_noise(rng, len(grid), GRID_HZ, low, high)
    intervals = 60 / bpm * np.exp(variability * swing)
    return lambda time: float(np.interp(time, grid, intervals))


def fibrillating_pace(rng: Generator, bpm: float) -> Pace:
    """Atrial fibrillation: no interval says anything about the next."""
    spread = rng.uniform(0.15, 0.28)
    return lambda _: 60 / bpm * rng.lognormal(0, spread)


def beat_times(
    rng: Generator, seconds: float, pace: Pace, origin: Callable[[float], str]
) -> Iterator[tuple[float, str]]:
    """Each beat's time and its AAMI class, which `origin` chooses from the last beat's time.

    An atrial beat resets the sinus node. A ventricular one does not, so a full pause follows.
    """
    # How early each kind of ectopic beat comes, as a share of the sinus interval.
    prematurity = {"S": rng.uniform(0.62, 0.88), "V": rng.uniform(0.55, 0.85), "F": 0.96}
    time = sinus_fired = rng.uniform(*FIRST_BEAT_S)
    kind = "N"
    while time < seconds - LAST_BEAT_MARGIN_S:
        yield time, kind
        interval, kind = pace(time), origin(time)
        due = max(sinus_fired, time) + interval
        if kind in prematurity:
            time += max(interval * prematurity[kind] * rng.normal(1, 0.05), SHORTEST_RR_S)
        else:
            time = max(due, time + SHORTEST_RR_S)
        # In a run of ventricular beats only the last is followed by a pause.
        sinus_fired = min(due, time + interval / 2) if kind in ("V", "F") else time
