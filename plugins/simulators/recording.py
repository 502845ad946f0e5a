"""From a heart's activity to a noisy two-lead record on disk."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.random import Generator

from arena.contracts import Floats

from .shapes import LEADS, Shape
from .timing import BREATHING_HZ, band_noise

HEADER_NOTE = "SIMULATED by ECG Arena: this is not a recording of a person."
UNITS_PER_MV = 200
WAVE_REACH = 4.0  # standard deviations
QT_INTERVALS_S = (0.35, 1.3)  # beyond these the QT interval no longer follows the rate

# Sources of noise: band in Hz and usual strength in mV.
WANDER = (0.05, 0.5, 0.08)
MUSCLE = (15.0, 150.0, 0.015)
MOTION = (1.0, 12.0, 0.12)
MOTION_BURSTS_HZ = (0.02, 0.2)
MAINS_HZ, MAINS_MV = 60.0, 0.006


@dataclass(frozen=True)
class PlacedBeat:
    """A beat with no symbol, such as a blocked P wave, is drawn but not annotated."""

    time: float
    symbol: str
    shape: Shape


@dataclass(frozen=True)
class Rhythm:
    """What happens during one record.

    `rhythms` are the times at which each named rhythm begins. `background` gives the activity
    that belongs to no beat, in mV, and `gain` the size of the beats, both from times in seconds.
    """

    beats: list[PlacedBeat]
    rhythms: list[tuple[float, str]] = field(default_factory=list)
    background: Callable[[Floats], Floats] | None = None
    gain: Callable[[Floats], Floats] | None = None


def write_record(path: Path, heart: Rhythm, seconds: float, fs: float, rng: Generator) -> None:
    import wfdb

    times = np.arange(round(seconds * fs)) / fs
    leads = _draw_beats(heart.beats, len(times), fs, rng) * _breathing(times, rng)
    if heart.gain:
        leads *= heart.gain(times)[:, None]
    if heart.background:
        leads += heart.background(times)
    leads += np.column_stack([_noise(times, fs, rng) for _ in LEADS])
    wfdb.wrsamp(
        path.name,
        fs,
        units=["mV"] * len(LEADS),
        sig_name=list(LEADS),
        d_signal=np.rint(leads * UNITS_PER_MV).astype(np.int16),
        fmt=["16"] * len(LEADS),
        adc_gain=[UNITS_PER_MV] * len(LEADS),
        baseline=[0] * len(LEADS),
        comments=[HEADER_NOTE],
        write_dir=str(path.parent),
    )
    marks = [(time, "+", f"({name}") for time, name in heart.rhythms]
    marks += [(beat.time, beat.symbol, "") for beat in heart.beats if beat.symbol]
    at, symbols, notes = zip(*sorted(marks), strict=True)
    wfdb.wrann(
        path.name,
        "atr",
        np.rint(np.array(at) * fs).astype(np.int64),
        list(symbols),
        aux_note=list(notes),
        write_dir=str(path.parent),
    )


def _draw_beats(beats: list[PlacedBeat], length: int, fs: float, rng: Generator) -> Floats:
    leads = np.zeros((length, len(LEADS)))
    conducted = np.array([beat.time for beat in beats if beat.symbol])
    intervals = np.clip(np.diff(conducted, prepend=conducted[:1] - 0.8), *QT_INTERVALS_S)
    qt_scale = dict(zip(conducted, np.sqrt(intervals), strict=True))  # Bazett's rule
    for beat in beats:
        sizes = rng.normal(1, 0.05, len(beat.shape))
        for wave, size in zip(beat.shape.values(), sizes, strict=True):
            stretch = qt_scale[beat.time] if wave.recovers else 1.0
            centre, width = (beat.time + wave.at * stretch) * fs, wave.width * stretch * fs
            first = max(int(centre - WAVE_REACH * width), 0)
            samples = np.arange(first, min(int(centre + WAVE_REACH * width) + 2, length))
            bell = size * np.exp(-0.5 * ((samples - centre) / width) ** 2)
            leads[first : first + len(samples)] += bell[:, None] * wave.millivolts
    return leads


def _breathing(times: Floats, rng: Generator) -> Floats:
    """Breathing turns the heart, and so swells each lead in its own phase."""
    phase = 2 * np.pi * (rng.uniform(*BREATHING_HZ) * times[:, None] + rng.random(len(LEADS)))
    return 1 + rng.uniform(0.02, 0.1) * np.sin(phase)


def _noise(times: Floats, fs: float, rng: Generator) -> Floats:
    def source(low: float, high: float, millivolts: float) -> Floats:
        return millivolts * rng.lognormal(0, 0.55) * band_noise(rng, len(times), fs, low, high)

    bursts = np.clip(band_noise(rng, len(times), fs, *MOTION_BURSTS_HZ) - 1.2, 0, 1)
    hum = MAINS_MV * rng.lognormal(0, 0.8) * np.sin(2 * np.pi * MAINS_HZ * times)
    return source(*WANDER) + source(*MUSCLE) + bursts * source(*MOTION) + hum * (fs > 2 * MAINS_HZ)
