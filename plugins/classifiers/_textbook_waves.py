"""Simulated ECGs for simulated beat sequences: sums of Gaussian waves, and noise."""

from functools import cache

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from . import _textbook_rhythms as rhythms
from ._textbook_rhythms import Beat

FS = 125
TIME = np.arange(-0.24, 0.24, 1 / 250)


def bump(centre: float, spread: float) -> Floats:
    return np.exp(-0.5 * ((TIME - centre) / spread) ** 2)


def between(random, low, high, size=None):
    return low * (high / low) ** random.random(size)


def direction(random):
    angle = random.uniform(0, 2 * np.pi)
    return np.array([[np.cos(angle)], [np.sin(angle)]])


def qrs(random: np.random.Generator, width: float) -> Floats:
    wave = direction(random) * bump(0, width * random.uniform(0.09, 0.16))
    for centre, height in ((-0.3, 0.2), (0.25, 0.7), (random.uniform(-0.3, 0.4), 0.3)):
        wave = wave + height * random.uniform(0.2, 1.2) * direction(random) * bump(
            centre * width, width * random.uniform(0.07, 0.15)
        )
    return wave / np.ptp(wave, axis=1).max()


def t_wave(random: np.random.Generator, complex_: Floats, discord: float) -> Floats:
    area = complex_.sum(axis=1, keepdims=True) / 250
    height = between(random, 0.06, 0.35) * direction(random) - discord * area * random.uniform(
        4, 10
    )
    spread = random.uniform(0.035, 0.055)
    return height * np.where(TIME < 0, bump(0, 1.4 * spread), bump(0, spread)) + 0.04 * direction(
        random
    ) * bump(-0.09, 0.05)


def p_wave(random: np.random.Generator) -> Floats:
    return sum(
        direction(random) * bump(centre, random.uniform(0.014, 0.024)) for centre in (-0.016, 0.016)
    )


def stamp(leads: Floats, times: Floats, waves: Floats) -> None:
    places = (
        np.round(times * 250).astype(int)[:, None] + np.arange(len(TIME)) - len(TIME) // 2
    ).ravel()
    for index, lead in enumerate(leads):
        lead += np.bincount(places, waves[:, index].ravel(), 2 * len(lead))[::2]


@cache
def hiss(band):
    wave = dsp.bandpass(np.random.default_rng(0).standard_normal(2**18), FS, *band)
    return wave / wave.std()


def noise(random: np.random.Generator, length: int) -> Floats:
    total = np.zeros(length)
    knots = np.arange(0, length + 2 * FS, 2 * FS)
    for band, low, high in (
        ((8, 50), 0.004, 0.05),
        ((1, 7), 0.002, 0.04),
        ((None, 0.8), 0.01, 0.15),
    ):
        wave = hiss(band).take(random.integers(2**17) + np.arange(length), mode="wrap")
        bursts = np.exp(random.normal(0, random.uniform(0.1, 1.0), len(knots)))
        total += wave * between(random, low, high) * np.interp(np.arange(length), knots, bursts)
    return total


def render(random: np.random.Generator, beats: list[Beat]) -> tuple[ECG, Indices]:
    rr, atria, ventricles, sinus_rr = (
        np.array([getattr(beat, name) for beat in beats])
        for name in ("rr", "atria", "ventricles", "sinus_rr")
    )
    times, count = 1 + np.cumsum(rr), len(beats)
    leads = np.zeros((2, round((times[-1] + 3) * FS)))

    width = random.uniform(0.07, 0.11) if random.random() < 0.8 else random.uniform(0.11, 0.16)
    normal = qrs(random, width)
    late = direction(random) * bump(random.uniform(0.02, 0.05), random.uniform(0.012, 0.022))
    aberrant = normal * random.uniform(0.6, 1.1, (2, 1)) + random.uniform(0.15, 0.6) * late
    shapes = [normal, aberrant]
    t = t_wave(random, normal, width > 0.11)
    ts = [t, t - 5 * (aberrant - normal).sum(axis=1, keepdims=True) / 250 * bump(0, 0.05)]
    for _ in range(2):
        shapes.append(
            qrs(random, random.uniform(max(0.11, width), 0.21)) * between(random, 0.6, 2.2)
        )
        ts.append(t_wave(random, shapes[-1], 1))
    share = random.uniform(0.3, 1)
    shapes.append((1 - share) * normal + share * qrs(random, random.uniform(0.11, 0.16)))
    ts.append((1 - share) * t + share * t_wave(random, shapes[-1], 1))
    mix = np.eye(6)[ventricles][:, [0, 1, 2, 3, 5]]
    fused = ventricles == rhythms.FUSED
    mix[fused, 2] = random.uniform(0.25, 0.6, fused.sum())
    mix[fused, 0] = 1 - mix[fused, 2]
    partly = ventricles == rhythms.ABERRANT
    mix[partly, 1] = random.uniform(0.6, 1.2, partly.sum())
    mix[partly, 0] = 1 - mix[partly, 1]
    # Breathing, and a ventricle that has had less time to fill, change the complex a little.
    haste = np.clip(np.log(np.median(rr) / rr), -0.2, 0.7)[:, None, None]
    breath = np.sin(times * random.uniform(1, 2.2))[:, None, None] + 0.5 * random.normal(
        size=(count, 1, 1)
    )
    complexes = np.tensordot(mix, shapes, 1) * (
        1 + breath * random.normal(0, 0.06, (2, 1)) + haste * random.normal(0, 0.25, (2, 1))
    )
    complexes += breath * between(random, 0.01, 0.08) * qrs(random, width) + haste * between(
        random, 0.03, 0.4
    ) * qrs(random, 1.2 * width)
    stamp(leads, times, complexes)
    recent = np.convolve(np.pad(rr, (9, 0), "edge"), np.ones(10) / 10, "valid")
    qt = random.uniform(0.24, 0.32) * (0.75 * recent + 0.25 * rr) ** 0.45 + 0.03 * mix[:, 2:4].sum(
        axis=1
    )
    stamp(leads, times + qt, np.tensordot(mix, ts, 1) * random.normal(1, 0.06, (count, 2, 1)))

    sinus = p_wave(random)
    ps = [sinus] + [
        share * sinus + (1 - share**2) ** 0.5 * p_wave(random) * random.uniform(0.4, 1.2)
        for share in random.uniform(-0.6, 0.95, 2)
    ]
    ps = np.array([*ps, 0 * sinus, sinus]) * between(random, 0.015, 0.13)
    pr = random.uniform(0.11, 0.2) + width / 4 + np.r_[0, random.normal(0, 0.025, 2), 0, 0]
    shown = (atria != rhythms.NO_P) | (sinus_rr > 0)
    p_times = (
        times
        - pr[atria]
        + np.where(sinus_rr > 0, sinus_rr - rr, 0)
        + random.normal(0, 0.003, count)
    )
    waves = ps[atria] + between(random, 0.03, 0.3) * breath * p_wave(random) * abs(ps[0]).max()
    stamp(leads, p_times, waves * shown[:, None, None])
    fibrillating = np.interp(np.arange(leads.shape[1]) / FS, times, atria == rhythms.FIBRILLATING)
    for lead in leads:
        lead += noise(random, len(lead))
        if fibrillating.any():
            lead += (
                fibrillating
                * between(random, 0.008, 0.08)
                * hiss((4.5, 7.5)).take(random.integers(2**17) + np.arange(len(lead)), mode="wrap")
            )
    return ECG(leads[: 1 if random.random() < 0.2 else 2].T, FS), np.round(times * FS).astype(
        np.int64
    )
