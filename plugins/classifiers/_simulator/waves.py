"""The ECG of a simulated beat sequence, with the noise of an ambulatory recording.

Its waves in two leads are sums of Gaussians, in random directions.
"""

from functools import cache

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from .heart import Atria, Beat, Ventricles
from .sampler import Sampler

FS = 250
TIME_S = np.arange(-60, 60) / FS
WIDE_QRS_S = 0.11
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
    complexes, t_waves = ventricular_shapes(rng, width)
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
    places = np.round(times * FS).astype(int)[:, None] + np.round(TIME_S * FS).astype(int)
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
        varied += np.multiply.outer(cause, rng.scale(*size) * qrs(rng, duration))
    return varied


def t_peak_delay(rng: Sampler, rr: Floats) -> Floats:
    """The QT interval follows the rate of the last beats more than the last interval."""
    recent = np.convolve(np.pad(rr, (9, 0), "edge"), np.ones(10) / 10, "valid")
    return rng.uniform(0.24, 0.32) * (0.75 * recent + 0.25 * rr) ** 0.45


def p_waves(rng: Sampler, atria: Indices, breath: Floats) -> tuple[Floats, Floats]:
    """How long before its beat each P wave comes, and the waves."""
    sinus = p_wave(rng)
    kinds = np.zeros((len(Atria), *sinus.shape))
    kinds[: Atria.FIBRILLATING] = [sinus, *(ectopic_p_wave(rng, sinus) for _ in range(2))]
    sway = np.multiply.outer(breath * (atria < Atria.FIBRILLATING), p_wave(rng))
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


def bump(rng: Sampler, centre: float, spread: float) -> Floats:
    angle = rng.uniform(0, 2 * np.pi)
    return np.outer(
        [np.cos(angle), np.sin(angle)], np.exp(-0.5 * ((TIME_S - centre) / spread) ** 2)
    )


def p_wave(rng: Sampler) -> Floats:
    """The right atrium, then the left."""
    right, left = (bump(rng, centre, rng.uniform(0.014, 0.024)) for centre in (-0.016, 0.016))
    return right + left


def ectopic_p_wave(rng: Sampler, sinus: Floats) -> Floats:
    """Anything from nearly the sinus P wave to an inverted one."""
    similarity = rng.uniform(-0.6, 0.9) if rng.bernoulli(0.7) else rng.uniform(0.9, 1)
    return similarity * sinus + (1 - similarity**2) ** 0.5 * rng.uniform(0.4, 1.2) * p_wave(rng)


def qrs(rng: Sampler, width: float) -> Floats:
    """R, Q, S and a notch, one unit high in the taller lead."""
    wave = bump(rng, 0, width * rng.uniform(0.09, 0.16))
    for place, height in ((-0.3, 0.2), (0.25, 0.7), (rng.uniform(-0.3, 0.4), 0.3)):
        spread = width * rng.uniform(0.07, 0.15)
        wave += height * rng.uniform(0.2, 1.2) * bump(rng, place * width, spread)
    return wave / np.ptp(wave, axis=1).max()


def opposite_t_wave(rng: Sampler, complex_: Floats) -> Floats:
    """What is activated slowly recovers in the same order: a T wave against the QRS area."""
    area = complex_.sum(axis=1, keepdims=True) / FS
    return -area * rng.uniform(4, 10) * np.exp(-0.5 * (TIME_S / 0.055) ** 2)


def t_wave(rng: Sampler) -> Floats:
    """With its ST segment and U wave."""
    wave = rng.scale(0.08, 0.4) * bump(rng, 0, rng.uniform(0.04, 0.06))
    return wave + 0.05 * bump(rng, -0.08, 0.05) + rng.scale(0.005, 0.04) * bump(rng, 0.14, 0.04)


def ventricular_qrs(rng: Sampler, normal: Floats, width: float) -> Floats:
    """Usually unlike the normal complex, but at times only a broader one."""
    wave = qrs(rng, rng.uniform(max(WIDE_QRS_S, width), 0.21)) * rng.scale(0.6, 2.2)
    if rng.bernoulli(0.75):
        return wave
    slowed = TIME_S / rng.uniform(1.15, 1.7)
    broad = [np.interp(slowed, TIME_S, lead) * rng.scale(0.7, 1.7) for lead in normal]
    return np.array(broad) + rng.uniform(0.1, 0.4) * wave


def ventricular_shapes(rng: Sampler, width: float) -> tuple[Floats, Floats]:
    """A patient's QRS complexes and T waves, in the order of `Ventricles`, all but `FUSED`."""
    normal, t = qrs(rng, width), t_wave(rng)
    if width > WIDE_QRS_S:
        t += opposite_t_wave(rng, normal)
    # An aberrant beat starts as a normal one and ends late.
    late = bump(rng, rng.uniform(0.02, 0.05), rng.uniform(0.012, 0.022))
    aberrant = normal * rng.uniform(0.6, 1.1, (2, 1)) + rng.scale(0.15, 0.8) * late
    share = rng.uniform(0.3, 1)
    wider = rng.uniform(max(WIDE_QRS_S, width), 0.17)
    delayed = np.roll(qrs(rng, wider), round((wider - width) / 2 * FS), axis=1)
    blocked = (1 - share) * normal + share * delayed
    conducted = [normal, aberrant, blocked]
    foci = [ventricular_qrs(rng, normal, width) for _ in range(2)]
    t_waves = [t + opposite_t_wave(rng, each - normal) for each in conducted]
    t_waves += [t_wave(rng) + opposite_t_wave(rng, each) for each in foci]
    return np.array(conducted + foci), np.array(t_waves)
