"""The ECG of a simulated beat sequence, with the noise of an ambulatory recording."""

from functools import cache

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from . import shapes
from .heart import Atria, Beat, Ventricles
from .sampler import Sampler
from .shapes import FS

ONE_LEAD_SHARE = 0.2
VISIBLE_P_SHARE = 0.8
# Band in Hz, and the range of its size against the QRS complex.
MUSCLE = ((8, 50), (0.002, 0.03))
MOVEMENT = ((1, 7), (0.001, 0.018))
WANDER = ((None, 0.8), (0.004, 0.08))
LOOSE_ELECTRODE = ((1, 12), (0.05, 0.4))
F_WAVES = ((4.5, 7.5), (0.004, 0.06))
NOISE_SAMPLES = 2**18
BURST_S = 2

Band = tuple[float | None, float]


def record(rng: Sampler, beats: list[Beat]) -> tuple[ECG, Indices]:
    rr, _, atria, ventricles, p_delay = (np.array(column) for column in zip(*beats, strict=True))
    times = 1 + np.cumsum(rr)
    breath = np.sin(times * rng.uniform(1, 2.2)) + rng.normal(0, 0.5, len(beats))
    width = rng.uniform(0.07, 0.11) if rng.bernoulli(0.8) else rng.uniform(0.11, 0.16)
    complexes, t_waves = shapes.ventricular_shapes(rng, width)
    mix = conduction_mix(rng, ventricles)
    ectopic = mix[:, Ventricles.FOCUS :].sum(axis=1)

    leads = np.zeros((1 if rng.bernoulli(ONE_LEAD_SHARE) else 2, round((times[-1] + 3) * FS)))
    stamp(leads, times, vary(rng, np.tensordot(mix, complexes, 1), rr, breath, ectopic, width))
    t_heights = rng.normal(1, 0.06, (len(beats), 2, 1))
    t_times = times + t_peak_delay(rng, rr) + 0.03 * ectopic
    stamp(leads, t_times, np.tensordot(mix, t_waves, 1) * t_heights)
    lead_times, p = p_waves(rng, atria, breath)
    stamp(leads, times - width / 4 - lead_times + p_delay, p)
    fibrillating = np.interp(np.arange(leads.shape[1]) / FS, times, atria == Atria.FIBRILLATING)
    for lead in leads:
        lead += noise(rng, len(lead)) + fibrillating * hiss(rng, len(lead), *F_WAVES)
    return ECG(leads.T, FS), np.round(times * FS).astype(np.int64)


def stamp(leads: Floats, times: Floats, waves: Floats) -> None:
    places = np.round(times * FS).astype(int)[:, None] + np.round(shapes.TIME_S * FS).astype(int)
    for index, lead in enumerate(leads):
        lead += np.bincount(places.ravel(), waves[:, index].ravel(), len(lead))


def conduction_mix(rng: Sampler, ventricles: Indices) -> Floats:
    """Each beat's share of each shape. Aberrancy and fusion are matters of degree."""
    mix = np.eye(len(Ventricles))[ventricles, : Ventricles.FUSED]
    for kind, shape, degree in (
        (Ventricles.ABERRANT, Ventricles.ABERRANT, (0.6, 1.2)),
        (Ventricles.FUSED, Ventricles.FOCUS, (0.3, 0.7)),
    ):
        rows = ventricles == kind
        mix[rows, shape] = rng.uniform(*degree, rows.sum())
        mix[rows, Ventricles.CONDUCTED] = 1 - mix[rows, shape]
    return mix


def vary(
    rng: Sampler, complexes: Floats, rr: Floats, breath: Floats, ectopic: Floats, width: float
) -> Floats:
    """Complexes change with breathing, posture and haste, and ectopic ones by themselves."""
    haste = np.clip(np.log(np.median(rr) / rr), -0.2, 0.7)
    posture = np.sin(np.cumsum(rr) / rng.uniform(5, 60) + rng.uniform(0, 2 * np.pi))
    gain = 1 + np.outer(breath, rng.normal(0, 0.06, 2)) + np.outer(haste, rng.normal(0, 0.25, 2))
    varied = complexes * gain[..., None]
    for cause, size, duration in (
        (breath, (0.01, 0.08), width),
        (posture, (0.01, 0.2), width),
        (haste, (0.03, 0.4), 1.2 * width),
        (ectopic * rng.normal(size=len(rr)), (0.02, 0.2), 0.15),
    ):
        varied += np.multiply.outer(cause, rng.scale(*size) * shapes.qrs(rng, duration))
    return varied


def t_peak_delay(rng: Sampler, rr: Floats) -> Floats:
    """The QT interval follows the rate of the last beats more than the last interval."""
    recent = np.convolve(np.pad(rr, (9, 0), "edge"), np.ones(10) / 10, "valid")
    return rng.uniform(0.24, 0.32) * (0.75 * recent + 0.25 * rr) ** 0.45


def p_waves(rng: Sampler, atria: Indices, breath: Floats) -> tuple[Floats, Floats]:
    """How long before its beat each P wave comes, and the waves."""
    sinus = shapes.p_wave(rng)
    kinds = np.zeros((len(Atria), *sinus.shape))
    kinds[: Atria.FIBRILLATING] = [sinus, *(shapes.ectopic_p_wave(rng, sinus) for _ in range(2))]
    sway = np.multiply.outer(breath * (atria < Atria.FIBRILLATING), shapes.p_wave(rng))
    height = rng.scale(0.025, 0.14) if rng.bernoulli(VISIBLE_P_SHARE) else rng.scale(0.002, 0.02)
    waves = (kinds[atria] + rng.scale(0.03, 0.25) * sway) * height
    pr = rng.uniform(0.11, 0.2) + np.r_[0, rng.normal(0, rng.scale(0.004, 0.04), len(Atria) - 1)]
    return pr[atria] + rng.normal(0, 0.003, len(atria)), waves


def noise(rng: Sampler, length: int) -> Floats:
    samples, knots = np.arange(length), np.arange(0, length + BURST_S * FS, BURST_S * FS)
    total = np.zeros(length)
    for kind in (MUSCLE, MOVEMENT, WANDER):
        loudness = np.exp(rng.normal(0, rng.uniform(0.1, 1.0), len(knots)))
        total += hiss(rng, length, *kind) * np.interp(samples, knots, loudness)
    if rng.bernoulli(0.2):
        loose = rng.uniform(size=len(knots)) < rng.scale(0.02, 0.3)
        total += hiss(rng, length, *LOOSE_ELECTRODE) * np.interp(samples, knots, loose)
    return total


def hiss(rng: Sampler, length: int, band: Band, size: tuple[float, float]) -> Floats:
    places = int(rng.uniform(0, NOISE_SAMPLES)) + np.arange(length)
    return rng.scale(*size) * band_noise(band).take(places, mode="wrap")


@cache
def band_noise(band: Band) -> Floats:
    """Filtered once: cutting stretches from it is much cheaper than filtering for each lead."""
    wave = dsp.bandpass(np.random.default_rng(0).standard_normal(NOISE_SAMPLES), FS, *band)
    return wave / wave.std()
