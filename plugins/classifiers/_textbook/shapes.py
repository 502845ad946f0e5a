"""The shapes of simulated waves in two leads: sums of Gaussians, in random directions."""

import numpy as np

from arena.contracts import Floats

from .chance import Chance

FS = 250
TIME_S = np.arange(-60, 60) / FS
WIDE_QRS_S = 0.11


def bump(chance: Chance, centre: float, spread: float) -> Floats:
    angle = chance.uniform(0, 2 * np.pi)
    return np.outer(
        [np.cos(angle), np.sin(angle)], np.exp(-0.5 * ((TIME_S - centre) / spread) ** 2)
    )


def p_wave(chance: Chance) -> Floats:
    """The right atrium, then the left."""
    right, left = (bump(chance, centre, chance.uniform(0.014, 0.024)) for centre in (-0.016, 0.016))
    return right + left


def ectopic_p_wave(chance: Chance, sinus: Floats) -> Floats:
    """Anything from nearly the sinus P wave to an inverted one."""
    likeness = chance.uniform(-0.6, 0.9) if chance.of(0.7) else chance.uniform(0.9, 1)
    return likeness * sinus + (1 - likeness**2) ** 0.5 * chance.uniform(0.4, 1.2) * p_wave(chance)


def qrs(chance: Chance, width: float) -> Floats:
    """R, Q, S and a notch, one unit high in the taller lead."""
    wave = bump(chance, 0, width * chance.uniform(0.09, 0.16))
    for place, height in ((-0.3, 0.2), (0.25, 0.7), (chance.uniform(-0.3, 0.4), 0.3)):
        spread = width * chance.uniform(0.07, 0.15)
        wave += height * chance.uniform(0.2, 1.2) * bump(chance, place * width, spread)
    return wave / np.ptp(wave, axis=1).max()


def opposite_t_wave(chance: Chance, complex_: Floats) -> Floats:
    """What is activated slowly recovers in the same order: a T wave against the QRS area."""
    area = complex_.sum(axis=1, keepdims=True) / FS
    return -area * chance.uniform(4, 10) * np.exp(-0.5 * (TIME_S / 0.055) ** 2)


def t_wave(chance: Chance) -> Floats:
    """With its ST segment and U wave."""
    wave = chance.scale(0.08, 0.4) * bump(chance, 0, chance.uniform(0.04, 0.06))
    return (
        wave
        + 0.05 * bump(chance, -0.08, 0.05)
        + chance.scale(0.005, 0.04) * bump(chance, 0.14, 0.04)
    )


def ventricular_qrs(chance: Chance, normal: Floats, width: float) -> Floats:
    """Usually unlike the normal complex, but at times only a broader one."""
    wave = qrs(chance, chance.uniform(max(WIDE_QRS_S, width), 0.21)) * chance.scale(0.6, 2.2)
    if chance.of(0.75):
        return wave
    slowed = TIME_S / chance.uniform(1.15, 1.7)
    broad = [np.interp(slowed, TIME_S, lead) * chance.scale(0.7, 1.7) for lead in normal]
    return np.array(broad) + chance.uniform(0.1, 0.4) * wave


def ventricular_shapes(chance: Chance, width: float) -> tuple[Floats, Floats]:
    """A patient's QRS complexes and T waves, in the order of `Ventricles`, all but `FUSED`."""
    normal, t = qrs(chance, width), t_wave(chance)
    if width > WIDE_QRS_S:
        t += opposite_t_wave(chance, normal)
    # An aberrant beat starts as a normal one and ends late.
    late = bump(chance, chance.uniform(0.02, 0.05), chance.uniform(0.012, 0.022))
    aberrant = normal * chance.uniform(0.6, 1.1, (2, 1)) + chance.scale(0.15, 0.8) * late
    share = chance.uniform(0.3, 1)
    wider = chance.uniform(max(WIDE_QRS_S, width), 0.17)
    delayed = np.roll(qrs(chance, wider), round((wider - width) / 2 * FS), axis=1)
    blocked = (1 - share) * normal + share * delayed
    conducted = [normal, aberrant, blocked]
    foci = [ventricular_qrs(chance, normal, width) for _ in range(2)]
    t_waves = [t + opposite_t_wave(chance, each - normal) for each in conducted]
    t_waves += [t_wave(chance) + opposite_t_wave(chance, each) for each in foci]
    return np.array(conducted + foci), np.array(t_waves)
