"""One simulated heart: when its next beat comes, and from where. Intervals are in seconds."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from arena.contracts import Floats

from .sampler import Sampler

USUAL_CYCLE_S = 0.85
REFRACTORY_S = 0.29
SUSTAINED_BEATS = 30
IN_FIBRILLATION = "fibrillation"  # the label of a conducted beat there, whose AAMI class is N


class Node(IntEnum):
    """Kinds of sinus node. A young one follows the breath widely; an infant's races."""

    USUAL, SICK, YOUNG, RACING = range(4)


class Atria(IntEnum):
    SINUS, FOCUS, SECOND_FOCUS, FIBRILLATING, SILENT = range(5)


class Ventricles(IntEnum):
    CONDUCTED, ABERRANT, BLOCKED, FOCUS, SECOND_FOCUS, FUSED = range(6)


class Beat(NamedTuple):
    rr: float
    label: str = "N"
    atria: Atria = Atria.SINUS
    ventricles: Ventricles = Ventricles.CONDUCTED
    p_delay: float = 0.0  # a ventricular beat comes before the sinus P wave has been conducted


def sinus_cycles(rng: Sampler, rest: float, length: int, deep_breaths: bool) -> Floats:
    """The sinus node's cycle at each beat: it follows breathing, slower swings and effort."""
    beat = np.arange(length)
    phase = np.cumsum(rng.normal(rng.uniform(0.5, 2), rng.scale(0.05, 0.45), length))
    breath = np.sin(phase + rng.uniform(0, 0.6) * np.sin(phase))  # in and out take unlike times
    depth = rng.uniform(0.08, 0.3) if deep_breaths else rng.scale(0.004, 0.09)
    swing = depth * breath + rng.normal(0, rng.scale(0.004, 0.025), length)
    for period, size in ((60, (0.01, 0.12)), (rng.uniform(4, 12), (0.005, 0.07))):
        knots = np.arange(0, length + period, period)
        swing += np.interp(beat, knots, rng.normal(0, rng.scale(*size), len(knots)))
    level = np.full(length, rest)
    if rng.bernoulli(0.15):
        effort = np.exp(-0.5 * ((beat - rng.uniform(0, length)) / rng.uniform(15, 80)) ** 2)
        level *= min(rng.uniform(0.33, 0.6) / rest, 1) ** effort
    return level * np.exp(swing * np.minimum(level / USUAL_CYCLE_S, 1.1))


def av_node(rng: Sampler, count: int) -> Floats:
    """How long it holds back each beat in fibrillation, in standard deviations.

    The spread leans either way, and has two humps where the node has two pathways.
    """
    draws = rng.normal(size=count + 1)
    draws = draws[1:] + rng.uniform(-0.1, 0.35) * draws[:-1]
    lean = rng.uniform(-0.2, 0.35)
    delays = draws + lean * np.minimum(draws**2, 4)
    if rng.bernoulli(0.25):
        delays -= rng.uniform(2, 4.5) * (rng.uniform(size=count) < rng.uniform(0.2, 0.8))
    return (delays - delays.mean()) / delays.std() if count > 1 else delays


class Heart:
    """A patient's habits, and the beats so far. Each public method adds beats."""

    def __init__(self, rng: Sampler, length: int, node: Node) -> None:
        self.rng = rng
        self.beats: list[Beat] = []
        rest = {
            Node.USUAL: max(rng.near(0.8, 0.27), 0.42),
            Node.SICK: rng.uniform(1.1, 1.9),
            Node.YOUNG: rng.uniform(0.65, 1.25),
            Node.RACING: rng.uniform(0.22, 0.45),
        }[node]
        self._cycles: list[float] = sinus_cycles(rng, rest, length, node == Node.YOUNG).tolist()
        self._atrial_couplings = rng.uniform(0.5, 0.85, 2)
        self._atrial_scatter = rng.scale(0.015, 0.14)
        self._ventricular_couplings = rng.uniform(0.5, 0.85, 2)
        self._ventricular_scatter = rng.scale(0.015, 0.15)
        # An atrial beat resets the sinus node, and a run of them suppresses it for a while.
        self._recovery = rng.uniform(1.0, 1.3)
        self._suppression = rng.uniform(1.2, 2) if node == Node.SICK else rng.uniform(1, 1.2)
        # How likely each event is in this patient.
        self._second_focus = rng.pick([0, 0.1, 0.4])
        self._aberrancy = rng.pick([0, 0, 0, 0.15, 0.5])
        self._interpolation = rng.pick([0, 0, 0.2, 0.7])
        self._fusion = rng.pick([0, 0, 0, 0.1, 0.5])
        self._due: float | None = None  # the interval that the last beat imposes on the next

    @property
    def _cycle(self) -> float:
        return self._cycles[min(len(self.beats), len(self._cycles) - 1)]

    @property
    def _refractory(self) -> float:
        return min(REFRACTORY_S, 0.8 * self._cycle)

    def _add(self, beat: Beat, due: float | None = None) -> None:
        self.beats.append(beat)
        self._due = due

    def _early(self, coupling: float, scatter: float) -> float:
        """A coupling interval, which follows the sinus cycle only in part."""
        rr = self.rng.near(coupling * self._cycle**0.6 * USUAL_CYCLE_S**0.4, scatter)
        return max(min(rr, self.rng.near(0.86, 0.03) * self._cycle), self._refractory)

    def sinus(self, count: int, ventricles: Ventricles = Ventricles.CONDUCTED) -> None:
        for _ in range(count):
            self._add(Beat(self._due or self._cycle, ventricles=ventricles))

    def late(self, cycles: float, atria: Atria = Atria.SINUS) -> None:
        self._add(Beat(cycles * self._cycle, atria=atria))

    def atrial(self, count: int) -> None:
        rng, focus = self.rng, self.rng.bernoulli(self._second_focus)
        rr = self._early(self._atrial_couplings[int(focus)], self._atrial_scatter)
        run_rr = min(rr * rng.uniform(0.75, 1.1), 0.8 * self._cycle)
        scatter = rng.scale(0.008, 0.06)
        if count > SUSTAINED_BEATS:
            run_rr, scatter = min(run_rr, rng.uniform(0.33, 0.55)), rng.scale(0.005, 0.04)
        pause = rng.near(self._recovery * self._cycle, 0.05)
        if count > 1:
            pause *= rng.scale(1, self._suppression)
        stays_aberrant = count > SUSTAINED_BEATS and rng.bernoulli(0.25)
        ramp = rng.uniform(0, 0.3) if count > 8 and rng.bernoulli(0.5) else 0.0
        for index in range(count):
            aberrant = stays_aberrant or rng.bernoulli(self._aberrancy / (8 if index else 1))
            self._add(Beat(rr, "S", Atria(Atria.FOCUS + focus), Ventricles(aberrant)), pause)
            # A focus may warm up, and cool down before it stops.
            slowing = 1 + ramp * 0.5 ** min(index, abs(count - 2 - index))
            rr = max(min(rng.near(run_rr * slowing, scatter), 0.85 * self._cycle), REFRACTORY_S)

    def ventricular(self, count: int, slow: bool = False) -> None:
        rng, cycle = self.rng, self._cycle
        if count == 1 and rng.bernoulli(self._fusion):
            rr = cycle * rng.uniform(0.93, 1.01)
            self._add(Beat(rr, "F", Atria.SINUS, Ventricles.FUSED, cycle - rr), 2 * cycle - rr)
            return
        focus = rng.bernoulli(self._second_focus)
        rr = self._early(self._ventricular_couplings[int(focus)], self._ventricular_scatter)
        if self._fusion and rng.bernoulli(0.5):  # a focus that fuses also fires just before that
            rr = cycle * rng.uniform(0.8, 0.93)
        pause = 2 * cycle - rr if rng.bernoulli(0.8) else rng.near(1.1 * cycle, 0.08)
        if count == 1 and cycle > 0.65 and rng.bernoulli(self._interpolation):
            rr = min(rr, 0.55 * cycle)
            pause = cycle * rng.uniform(1.0, 1.2) - rr
        run_rr = rng.scale(0.33, 0.7)
        if slow:
            rr = run_rr = cycle * rng.uniform(0.8, 1.2)
            pause = rng.near(1.1 * cycle, 0.1)
        shape, p_delay = Ventricles(Ventricles.FOCUS + focus), cycle - rr
        for _ in range(count):
            self._add(Beat(rr, "V", Atria.SINUS, shape, p_delay), pause)
            rr, p_delay = rng.near(run_rr, 0.04), rng.uniform(0.1, 0.5)

    def fibrillation(self, count: int) -> None:
        """By the AAMI classes, conducted beats in fibrillation and flutter are N."""
        rng = self.rng
        mean, scatter = rng.scale(0.38, 1.2), rng.uniform(0.09, 0.3)
        ectopy = rng.pick([0, 0, 0.03, 0.15])
        for rr in np.maximum(mean * np.exp(scatter * av_node(rng, count)), REFRACTORY_S):
            if rng.bernoulli(ectopy):
                rr = self._early(self._ventricular_couplings[0], self._ventricular_scatter)
                beat = Beat(min(rr, mean), "V", Atria.FIBRILLATING, Ventricles.FOCUS)
                self._add(beat, rng.near(1.25 * mean, scatter))
            else:
                self._add(Beat(self._due or rr, IN_FIBRILLATION, Atria.FIBRILLATING))

    def flutter(self, count: int) -> None:
        """Every second wave is conducted, and at times fewer."""
        wave, blocking = self.rng.uniform(0.19, 0.26), self.rng.scale(0.005, 0.8)
        # Its waves keep step with the beats, and so pass for a P wave.
        atria = Atria.SECOND_FOCUS if self.rng.bernoulli(0.8) else Atria.FIBRILLATING
        for _ in range(count):
            waves = self.rng.uniform(2.3, 4.3) if self.rng.bernoulli(blocking) else 2
            self._add(Beat(self.rng.near(waves * wave, 0.03), atria=atria))
