"""Patients with one condition each, drawn from its textbook signs at a varying severity."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from arena.contracts import Floats

from . import shapes
from .recording import PlacedBeat, Rhythm
from .shapes import LEADS, QRS, Shape
from .timing import Pace, band_noise, beat_times, fibrillating_pace, sinus_pace

RESTING_BPM = (58, 92)
Condition = Callable[[Generator, float], Rhythm]


def _beats(
    rng: Generator,
    seconds: float,
    shape: Shape,
    pace: Pace | None = None,
    symbol: str = "N",
    ventricular_share: float = 0.0,
) -> list[PlacedBeat]:
    """Beats of one shape, by default in a resting sinus rhythm."""
    pace = pace or sinus_pace(rng, seconds, rng.uniform(*RESTING_BPM))
    focus = shapes.ventricular(rng)
    times = beat_times(rng, seconds, pace, lambda _: "NV"[rng.random() < ventricular_share])
    return [
        PlacedBeat(at, "V", focus) if kind == "V" else PlacedBeat(at, symbol, shape)
        for at, kind in times
    ]


def _fibrillation(rng: Generator, hertz: float, millivolts: Floats) -> Callable[[Floats], Floats]:
    """Waves that wander about one frequency, and wax and wane."""

    def waves(times: Floats) -> Floats:
        fs = 1 / times[1]
        leads = [band_noise(rng, len(times), fs, 0.8 * hertz, 1.2 * hertz) for _ in LEADS]
        return np.column_stack(leads) * millivolts

    return waves


def normal(rng: Generator, seconds: float) -> Rhythm:
    return Rhythm(_beats(rng, seconds, shapes.narrow(rng)))


def left_bundle_block(rng: Generator, seconds: float) -> Rhythm:
    """A broad notched QRS complex with an opposite T wave. The rhythm is sinus, and normal."""
    return Rhythm(_beats(rng, seconds, shapes.left_bundle_block(rng), symbol="L"))


def ventricular_ectopy(rng: Generator, seconds: float) -> Rhythm:
    """Early wide beats, each followed by a full pause."""
    return Rhythm(_beats(rng, seconds, shapes.narrow(rng), ventricular_share=rng.uniform(0.1, 0.3)))


def atrial_fibrillation(rng: Generator, seconds: float) -> Rhythm:
    """Irregularly irregular beats, with fibrillatory waves in place of P waves."""
    shape = shapes.without(shapes.narrow(rng), "p")
    beats = _beats(rng, seconds, shape, fibrillating_pace(rng, rng.uniform(70, 135)))
    waves = _fibrillation(rng, rng.uniform(5.5, 8), rng.uniform(0.5, 1.5) * np.array([0.03, 0.05]))
    return Rhythm(beats, background=waves)


def ventricular_fibrillation(rng: Generator, seconds: float) -> Rhythm:
    """Disordered waves at 240 to 400 a minute, and no beats."""
    size = rng.uniform(0.15, 0.5, len(LEADS))
    return Rhythm([], background=_fibrillation(rng, rng.uniform(4, 6.5), size))


def complete_heart_block(rng: Generator, seconds: float) -> Rhythm:
    """P waves at the sinus rate, unrelated to a slow and steady escape rhythm."""
    sinus, wide = shapes.narrow(rng), rng.random() < 0.6
    shape = shapes.ventricular(rng) if wide else shapes.without(sinus, "p")
    pace = sinus_pace(rng, seconds, rng.uniform(28, 40) if wide else rng.uniform(38, 50), 0.15)
    escapes = _beats(rng, seconds, shape, pace, "E" if wide else "j")
    return Rhythm(escapes + _beats(rng, seconds, {"p": sinus["p"]}, symbol=""))


def cardiomyopathy(rng: Generator, seconds: float) -> Rhythm:
    """A fast rate that hardly varies, a low broad QRS complex, a flat T wave, and some ectopy."""
    shape = shapes.scaled(shapes.narrow(rng), QRS, rng.uniform(0.5, 0.85), rng.uniform(1.1, 1.45))
    shape = shapes.scaled(shape, ("t",), rng.uniform(-0.4, 0.5))
    pace = sinus_pace(rng, seconds, rng.uniform(80, 108), rng.uniform(0.15, 0.45))
    return Rhythm(_beats(rng, seconds, shape, pace, ventricular_share=rng.uniform(0, 0.02)))


def sick_sinus(rng: Generator, seconds: float) -> Rhythm:
    """Sinus bradycardia broken by pauses of two to four seconds and by runs of tachycardia."""
    slow = sinus_pace(rng, seconds, rng.uniform(40, 54), 1.3)
    fast = sinus_pace(rng, seconds, rng.uniform(110, 140), 0.5)
    pause_share, period = rng.uniform(0.02, 0.07), rng.uniform(50, 120)
    run_share, phase = rng.uniform(0, 0.2), rng.random()

    def pace(time: float) -> float:
        if (time / period + phase) % 1 < run_share:
            return fast(time)
        return rng.uniform(2, 4) if rng.random() < pause_share else slow(time)

    return Rhythm(_beats(rng, seconds, shapes.narrow(rng), pace))


def apnea(rng: Generator, seconds: float) -> Rhythm:
    """The rate falls in each apnea and leaps on arousal, and the beats swell with the effort."""
    sinus = sinus_pace(rng, seconds, rng.uniform(55, 80), 0.7)
    period, phase = rng.uniform(35, 60), rng.random()
    slowing, swelling = rng.uniform(0.1, 0.22), rng.uniform(0.08, 0.2)

    def cycle(times: Floats) -> Floats:
        angle = 2 * np.pi * (times / period + phase)
        return np.sin(angle) - 0.3 * np.sin(2 * angle)  # a slow rise and a quick fall

    def pace(time: float) -> float:
        return sinus(time) * float(1 + slowing * cycle(np.array(time)))

    beats = _beats(rng, seconds, shapes.narrow(rng), pace)
    return Rhythm(beats, gain=lambda times: 1 + swelling * cycle(times))


def ischaemia(rng: Generator, seconds: float) -> Rhythm:
    """A depressed ST segment, a flat or inverted T wave, and some loss of R."""
    shape = shapes.scaled(shapes.narrow(rng), ("r",), rng.uniform(0.7, 1.0))
    shape = shapes.with_wave(shape, "st", -rng.uniform(0.08, 0.25) * np.array([1.0, 0.3]))
    return Rhythm(_beats(rng, seconds, shapes.scaled(shape, ("t",), rng.uniform(-1.2, 0.2))))


def tachycardia(rng: Generator, seconds: float) -> Rhythm:
    """A regular sinus rhythm above 100 a minute."""
    pace = sinus_pace(rng, seconds, rng.uniform(105, 150), 0.35)
    return Rhythm(_beats(rng, seconds, shapes.narrow(rng), pace))


def hypertrophy(rng: Generator, seconds: float) -> Rhythm:
    """A tall, slightly broad QRS complex; in most, the ST depression and T inversion of strain."""
    shape = shapes.scaled(shapes.narrow(rng), QRS, rng.uniform(1.6, 2.4), rng.uniform(1.05, 1.25))
    if rng.random() < 0.7:
        shape = shapes.with_wave(shape, "st", rng.uniform(0.05, 0.15) * np.array([-1.0, 1.0]))
        shape = shapes.with_wave(shape, "t", rng.uniform(0.1, 0.35) * np.array([-1.0, 1.0]))
    return Rhythm(_beats(rng, seconds, shape))


def hyperkalaemia(rng: Generator, seconds: float) -> Rhythm:
    """A tall narrow T wave; as potassium rises, the P wave fades and the QRS complex broadens."""
    severity = rng.uniform(0.2, 1)
    shape = shapes.scaled(shapes.narrow(rng), QRS, time=1 + 0.5 * severity)
    shape = shapes.scaled(shape, ("p",), 1 - severity, 1 + 0.3 * severity)
    tall = (0.5 + 0.6 * severity) * np.array([1.0, 0.6])
    return Rhythm(_beats(rng, seconds, shapes.with_wave(shape, "t", tall, narrowing=0.65)))


def absent_p_wave(rng: Generator, seconds: float) -> Rhythm:
    """The sinus node has failed, and the junction paces narrow beats at 40 to 60 a minute."""
    pace = sinus_pace(rng, seconds, rng.uniform(40, 60), 0.3)
    return Rhythm(_beats(rng, seconds, shapes.without(shapes.narrow(rng), "p"), pace, "j"))


# By the rhythm note that labels the record.
CONDITIONS: dict[str, Condition] = {
    "N": normal,
    "LBBB": left_bundle_block,
    "PVC": ventricular_ectopy,
    "AFIB": atrial_fibrillation,
    "VF": ventricular_fibrillation,
    "CHB": complete_heart_block,
    "CM": cardiomyopathy,
    "SSS": sick_sinus,
    "APNEA": apnea,
    "ISCH": ischaemia,
    "TACH": tachycardia,
    "LVH": hypertrophy,
    "HYPERK": hyperkalaemia,
    "NOP": absent_p_wave,
}
