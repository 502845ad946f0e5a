"""Beat shapes: each wave of a beat is a Gaussian, seen by two leads at different heights."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator

from arena.contracts import Floats

LEADS = ("MLII", "V1")


@dataclass(frozen=True)
class Wave:
    """`at` is in seconds after the R peak, `width` is a standard deviation in seconds.

    A wave that `recovers` is part of repolarisation, and comes sooner at a faster rate.
    """

    at: float
    width: float
    millivolts: Floats
    recovers: bool = False


Shape = dict[str, Wave]
QRS = ("q", "r", "s")

# Per wave: time, width, and height in MLII and in V1.
_Table = dict[str, tuple[float, float, float, float]]
_NARROW: _Table = {
    "p": (-0.16, 0.022, 0.12, 0.05),
    "q": (-0.026, 0.007, -0.1, 0.15),
    "r": (0.0, 0.0095, 1.2, -0.35),
    "s": (0.026, 0.009, -0.22, -0.6),
    "st": (0.13, 0.05, 0.01, 0.02),
    "t": (0.28, 0.048, 0.28, 0.06),
}
_LEFT_BLOCK: _Table = {
    "p": (-0.2, 0.024, 0.11, 0.04),
    "r": (0.0, 0.02, 0.95, -1.1),
    "s": (0.045, 0.017, 0.55, -0.6),  # the notch of a broad R
    "st": (0.16, 0.05, -0.07, 0.15),
    "t": (0.31, 0.055, -0.25, 0.4),
}
_RIGHT_BLOCK: _Table = {
    **_NARROW,
    "r": (0.0, 0.01, 1.0, -0.35),
    "s": (0.052, 0.02, -0.35, 0.85),  # slurred S in MLII, R' in V1
    "t": (0.3, 0.05, 0.25, -0.18),
}
_VENTRICULAR: _Table = {
    "r": (0.0, 0.022, 1.35, -1.0),
    "s": (0.052, 0.02, -0.35, -0.2),
    "st": (0.16, 0.05, -0.1, 0.1),
    "t": (0.29, 0.06, -0.42, 0.35),
}


def _one_patients(table: _Table, rng: Generator, spread: float = 1.0) -> Shape:
    """The textbook shape with one heart's own voltages, conduction speed and QT interval."""
    gain = rng.lognormal(0, 0.2 * spread, len(LEADS))
    conduction, recovery, atrial = rng.lognormal(0, np.array([0.12, 0.06, 0.1]) * spread)
    shape = {}
    for name, (at, width, *heights) in table.items():
        stretch = conduction if name in QRS else atrial if name == "p" else recovery
        own = rng.lognormal(0, (0.12 if name == "r" else 0.3) * spread, len(LEADS))
        shape[name] = Wave(at * stretch, width * stretch, gain * own * heights, name in ("st", "t"))
    return shape


narrow = partial(_one_patients, _NARROW)
left_bundle_block = partial(_one_patients, _LEFT_BLOCK)
right_bundle_block = partial(_one_patients, _RIGHT_BLOCK)


def ventricular(rng: Generator) -> Shape:
    """One ectopic focus. Where it lies decides which way each lead points."""
    polarity = np.where(rng.random(len(LEADS)) < 0.35, -1.0, 1.0)
    shape = _one_patients(_VENTRICULAR, rng, spread=1.7)
    return scaled(shape, tuple(shape), polarity)


def atrial_ectopic(sinus: Shape, rng: Generator) -> Shape:
    """The usual QRS complex after a P wave from elsewhere in the atria."""
    p = sinus["p"]
    height = p.millivolts * rng.uniform(-1, 1, len(LEADS))
    return {**sinus, "p": replace(p, at=p.at * rng.uniform(0.75, 1.05), millivolts=height)}


def fusion(sinus: Shape, focus: Shape, share: float) -> Shape:
    """A beat of which `share` of the ventricles is reached from the ectopic focus."""
    ectopic = scaled(focus, tuple(focus), share)
    conducted = scaled(sinus, tuple(without(sinus, "p")), 1 - share)
    return conducted | {f"ectopic {name}": wave for name, wave in ectopic.items()}


def artefact(sinus: Shape, rng: Generator) -> Shape:
    """A beat too distorted to classify."""
    bumps = {
        f"bump {index}": Wave(at, rng.uniform(0.008, 0.05), rng.normal(0, 0.5, len(LEADS)))
        for index, at in enumerate(rng.uniform(-0.12, 0.15, 4))
    }
    return sinus | bumps


def scaled(
    shape: Shape, names: tuple[str, ...], height: float | Floats = 1.0, time: float = 1.0
) -> Shape:
    """Make the named waves `height` times as tall, and `time` times as wide and as far from R."""
    return {
        name: Wave(wave.at * time, wave.width * time, wave.millivolts * height, wave.recovers)
        if name in names
        else wave
        for name, wave in shape.items()
    }


def with_wave(shape: Shape, name: str, millivolts: Floats, narrowing: float = 1.0) -> Shape:
    wave = shape[name]
    return {**shape, name: replace(wave, millivolts=millivolts, width=wave.width * narrowing)}


def without(shape: Shape, name: str) -> Shape:
    return {each: wave for each, wave in shape.items() if each != name}
