"""One simulated heart: when its next beat comes, and from where. Intervals are in seconds."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from arena.contracts import Floats

from .chance import Chance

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


def sinus_cycles(chance: Chance, rest: float, length: int, deep_breaths: bool) -> Floats:
    """The sinus node's cycle at each beat: it follows breathing, slower swings and effort."""
    beat = np.arange(length)
    phase = np.cumsum(chance.normal(chance.uniform(0.5, 2), chance.scale(0.05, 0.45), length))
    breath = np.sin(phase + chance.uniform(0, 0.6) * np.sin(phase))  # in and out take unlike times
    depth = chance.uniform(0.08, 0.3) if deep_breaths else chance.scale(0.004, 0.09)
    swing = depth * breath + chance.normal(0, chance.scale(0.004, 0.025), length)
    for period, size in ((60, (0.01, 0.12)), (chance.uniform(4, 12), (0.005, 0.07))):
        knots = np.arange(0, length + period, period)
        swing += np.interp(beat, knots, chance.normal(0, chance.scale(*size), len(knots)))
    level = np.full(length, rest)
    if chance.of(0.15):
        effort = np.exp(-0.5 * ((beat - chance.uniform(0, length)) / chance.uniform(15, 80)) ** 2)
        level *= min(chance.uniform(0.33, 0.6) / rest, 1) ** effort
    return level * np.exp(swing * np.minimum(level / USUAL_CYCLE_S, 1.1))


def av_node(chance: Chance, count: int) -> Floats:
    """How long it holds back each beat in fibrillation, in standard deviations.

    The spread leans either way, and has two humps where the node has two pathways.
    """
    draws = chance.normal(size=count + 1)
    draws = draws[1:] + chance.uniform(-0.1, 0.35) * draws[:-1]
    lean = chance.uniform(-0.2, 0.35)
    delays = draws + lean * np.minimum(draws**2, 4)
    if chance.of(0.25):
        delays -= chance.uniform(2, 4.5) * (chance.uniform(size=count) < chance.uniform(0.2, 0.8))
    return (delays - delays.mean()) / delays.std() if count > 1 else delays


class Heart:
    """A patient's habits, and the beats so far. Each public method adds beats."""

    def __init__(self, chance: Chance, length: int, node: Node) -> None:
        self.chance = chance
        self.beats: list[Beat] = []
        rest = {
            Node.USUAL: max(chance.near(0.8, 0.27), 0.42),
            Node.SICK: chance.uniform(1.1, 1.9),
            Node.YOUNG: chance.uniform(0.65, 1.25),
            Node.RACING: chance.uniform(0.22, 0.45),
        }[node]
        self._cycles: list[float] = sinus_cycles(chance, rest, length, node == Node.YOUNG).tolist()
        self._atrial_couplings = chance.uniform(0.5, 0.85, 2)
        self._atrial_scatter = chance.scale(0.015, 0.14)
        self._ventricular_couplings = chance.uniform(0.5, 0.85, 2)
        self._ventricular_scatter = chance.scale(0.015, 0.15)
        # An atrial beat resets the sinus node, and a run of them suppresses it for a while.
        self._recovery = chance.uniform(1.0, 1.3)
        self._suppression = chance.uniform(1.2, 2) if node == Node.SICK else chance.uniform(1, 1.2)
        # How likely each event is in this patient.
        self._second_focus = chance.pick([0, 0.1, 0.4])
        self._aberrancy = chance.pick([0, 0, 0, 0.15, 0.5])
        self._interpolation = chance.pick([0, 0, 0.2, 0.7])
        self._fusion = chance.pick([0, 0, 0, 0.1, 0.5])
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
        rr = self.chance.near(coupling * self._cycle**0.6 * USUAL_CYCLE_S**0.4, scatter)
        return max(min(rr, self.chance.near(0.86, 0.03) * self._cycle), self._refractory)

    def sinus(self, count: int, ventricles: Ventricles = Ventricles.CONDUCTED) -> None:
        for _ in range(count):
            self._add(Beat(self._due or self._cycle, ventricles=ventricles))

    def late(self, cycles: float, atria: Atria = Atria.SINUS) -> None:
        self._add(Beat(cycles * self._cycle, atria=atria))

    def atrial(self, count: int) -> None:
        chance, focus = self.chance, self.chance.of(self._second_focus)
        rr = self._early(self._atrial_couplings[int(focus)], self._atrial_scatter)
        run_rr = min(rr * chance.uniform(0.75, 1.1), 0.8 * self._cycle)
        scatter = chance.scale(0.008, 0.06)
        if count > SUSTAINED_BEATS:
            run_rr, scatter = min(run_rr, chance.uniform(0.33, 0.55)), chance.scale(0.005, 0.04)
        pause = chance.near(self._recovery * self._cycle, 0.05)
        if count > 1:
            pause *= chance.scale(1, self._suppression)
        stays_aberrant = count > SUSTAINED_BEATS and chance.of(0.25)
        ramp = chance.uniform(0, 0.3) if count > 8 and chance.of(0.5) else 0.0
        for index in range(count):
            aberrant = stays_aberrant or chance.of(self._aberrancy / (8 if index else 1))
            self._add(Beat(rr, "S", Atria(Atria.FOCUS + focus), Ventricles(aberrant)), pause)
            # A focus may warm up, and cool down before it stops.
            slowing = 1 + ramp * 0.5 ** min(index, abs(count - 2 - index))
            rr = max(min(chance.near(run_rr * slowing, scatter), 0.85 * self._cycle), REFRACTORY_S)

    def ventricular(self, count: int, slow: bool = False) -> None:
        chance, cycle = self.chance, self._cycle
        if count == 1 and chance.of(self._fusion):
            rr = cycle * chance.uniform(0.93, 1.01)
            self._add(Beat(rr, "F", Atria.SINUS, Ventricles.FUSED, cycle - rr), 2 * cycle - rr)
            return
        focus = chance.of(self._second_focus)
        rr = self._early(self._ventricular_couplings[int(focus)], self._ventricular_scatter)
        if self._fusion and chance.of(0.5):  # a focus that fuses also fires just before that
            rr = cycle * chance.uniform(0.8, 0.93)
        pause = 2 * cycle - rr if chance.of(0.8) else chance.near(1.1 * cycle, 0.08)
        if count == 1 and cycle > 0.65 and chance.of(self._interpolation):
            rr = min(rr, 0.55 * cycle)
            pause = cycle * chance.uniform(1.0, 1.2) - rr
        run_rr = chance.scale(0.33, 0.7)
        if slow:
            rr = run_rr = cycle * chance.uniform(0.8, 1.2)
            pause = chance.near(1.1 * cycle, 0.1)
        shape, p_delay = Ventricles(Ventricles.FOCUS + focus), cycle - rr
        for _ in range(count):
            self._add(Beat(rr, "V", Atria.SINUS, shape, p_delay), pause)
            rr, p_delay = chance.near(run_rr, 0.04), chance.uniform(0.1, 0.5)

    def fibrillation(self, count: int) -> None:
        """By the AAMI classes, conducted beats in fibrillation and flutter are N."""
        chance = self.chance
        mean, scatter = chance.scale(0.38, 1.2), chance.uniform(0.09, 0.3)
        ectopy = chance.pick([0, 0, 0.03, 0.15])
        for rr in np.maximum(mean * np.exp(scatter * av_node(chance, count)), REFRACTORY_S):
            if chance.of(ectopy):
                rr = self._early(self._ventricular_couplings[0], self._ventricular_scatter)
                beat = Beat(min(rr, mean), "V", Atria.FIBRILLATING, Ventricles.FOCUS)
                self._add(beat, chance.near(1.25 * mean, scatter))
            else:
                self._add(Beat(self._due or rr, IN_FIBRILLATION, Atria.FIBRILLATING))

    def flutter(self, count: int) -> None:
        """Every second wave is conducted, and at times fewer."""
        wave, blocking = self.chance.uniform(0.19, 0.26), self.chance.scale(0.005, 0.8)
        # Its waves keep step with the beats, and so pass for a P wave.
        atria = Atria.SECOND_FOCUS if self.chance.of(0.8) else Atria.FIBRILLATING
        for _ in range(count):
            waves = self.chance.uniform(2.3, 4.3) if self.chance.of(blocking) else 2
            self._add(Beat(self.chance.near(waves * wave, 0.03), atria=atria))
