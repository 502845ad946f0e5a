"""The shapes of simulated waves in two leads: sums of Gaussians, in random directions."""

import numpy as np

from arena.contracts import Floats

from .sampler import Sampler

FS = 250
TIME_S = np.arange(-60, 60) / FS
WIDE_QRS_S = 0.11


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
