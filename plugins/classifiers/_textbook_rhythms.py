"""Simulated beat sequences: the rhythms of a cardiology textbook, in random patients."""

from dataclasses import dataclass

import numpy as np

# Where a beat's P wave comes from, and how its QRS complex is conducted.
SINUS, ECTOPIC, SECOND_ECTOPIC, FIBRILLATING, NO_P = range(5)
CONDUCTED, ABERRANT, VENTRICULAR, SECOND_VENTRICULAR, FUSED, BLOCKED = range(6)


@dataclass(frozen=True)
class Beat:
    rr: float
    label: str = "N"
    atria: int = SINUS
    ventricles: int = CONDUCTED
    sinus_rr: float = 0.0  # when a sinus P wave that is not conducted would have given a beat


class Heart:
    """One patient's habits, and the beats so far."""

    def __init__(self, random: np.random.Generator, length: int) -> None:
        self.random, self.length = random, length
        self.beats: list[Beat] = []
        self.cycles = self._sinus_cycles()
        self.atrial_coupling = random.uniform(0.5, 0.85, 2)
        self.atrial_scatter = self.between(0.015, 0.14)
        self.ventricular_coupling = random.uniform(0.5, 0.85, 2)
        self.ventricular_scatter = self.between(0.015, 0.15)
        self.recovery = random.uniform(1.0, 1.3)
        self.aberrancy = random.choice([0, 0, 0, 0.15, 0.5])
        self.second_focus = random.choice([0, 0.1, 0.4])
        self.interpolation = random.choice([0, 0, 0.2, 0.7])
        self.suppression = random.choice([1, 1, 1, 1.3, 1.8])
        self.fusion = random.choice([0, 0, 0, 0.05, 0.3])
        self.due = 0.0  # the interval that the last beat imposes on the next, if any

    def between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.random.random())

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def vary(self, value: float, by: float) -> float:
        return float(value * np.exp(by * self.random.standard_normal()))

    def _sinus_cycles(self) -> np.ndarray:
        random, beat = self.random, np.arange(self.length + 1)
        rest = np.clip(self.vary(0.8, 0.3), 0.42, 1.8)
        breath = np.sin(np.cumsum(random.normal(random.uniform(0.6, 2), 0.35, len(beat))))
        swing = self.between(0.004, 0.09) * breath + self.between(0.004, 0.025) * random.normal(
            size=len(beat)
        )
        for beats, depth in (
            (60, self.between(0.01, 0.12)),
            (random.uniform(4, 12), self.between(0.005, 0.07)),
        ):
            knots = np.arange(0, len(beat) + beats, beats)
            swing += np.interp(beat, knots, random.normal(0, depth, len(knots)))
        return rest * np.exp(swing * min(rest / 0.85, 1.1))

    @property
    def cycle(self) -> float:
        return float(self.cycles[min(len(self.beats), self.length)])

    def add(self, beat: Beat, due: float = 0.0) -> None:
        self.beats.append(beat)
        self.due = due

    def sinus(self, count: int = 1, ventricles: int = CONDUCTED) -> None:
        for _ in range(count):
            self.add(Beat(self.due or self.cycle, ventricles=ventricles))

    def early(self, share: float, scatter: float) -> float:
        """Coupling intervals follow the sinus cycle only in part."""
        rr = self.vary(share * self.cycle**0.6 * 0.85**0.4, scatter)
        return max(min(rr, self.vary(0.85, 0.03) * self.cycle), 0.3)

    def atrial(self, count: int = 1) -> None:
        focus = int(self.chance(self.second_focus))
        rr = self.early(self.atrial_coupling[focus], self.atrial_scatter)
        run_rr = min(rr * self.random.uniform(0.75, 1.1), 0.8 * self.cycle)
        if count > 30:
            run_rr = min(run_rr, self.random.uniform(0.33, 0.55))
        scatter = self.between(0.008, 0.08 if count < 30 else 0.025)
        for index in range(count):
            aberrant = self.chance(self.aberrancy if index == 0 else self.aberrancy / 8)
            pause = self.vary(self.recovery * self.cycle, 0.05)
            if index:
                pause *= self.suppression ** self.random.random()
            self.add(Beat(rr, "S", ECTOPIC + focus, ABERRANT if aberrant else CONDUCTED), pause)
            rr = max(self.vary(run_rr, scatter), 0.28)

    def ventricular(self, count: int = 1) -> None:
        cycle = self.cycle
        if count == 1 and self.chance(self.fusion):
            rr = cycle * self.random.uniform(0.9, 1.0)
            self.add(Beat(rr, "F", NO_P, FUSED, cycle), 2 * cycle - rr)
            return
        focus = int(self.chance(self.second_focus))
        rr = self.early(self.ventricular_coupling[focus], self.ventricular_scatter)
        if self.fusion and self.chance(0.5):
            rr = cycle * self.random.uniform(0.8, 0.95)
        pause = 2 * cycle - rr if self.chance(0.8) else self.vary(1.1 * cycle, 0.08)
        if count == 1 and cycle > 0.65 and self.chance(self.interpolation):
            rr = min(rr, 0.55 * cycle)
            pause = cycle * self.random.uniform(1.0, 1.2) - rr
        run_rr = self.between(0.33, 0.7)
        for _ in range(count):
            self.add(Beat(rr, "V", NO_P, VENTRICULAR + focus, cycle), pause)
            rr = self.vary(run_rr, 0.06)

    def fibrillation(self, count: int) -> None:
        mean, scatter = self.between(0.4, 1.1), self.random.uniform(0.1, 0.28)
        ventricular = self.random.choice([0, 0.03, 0.15])
        flutter = self.chance(0.25)
        wave, slow = self.random.uniform(0.19, 0.26), self.between(0.03, 0.8)
        for _ in range(count):
            if self.chance(ventricular):
                rr = self.early(self.ventricular_coupling[0], self.ventricular_scatter)
                self.add(
                    Beat(min(rr, mean), "V", FIBRILLATING, VENTRICULAR),
                    self.vary(1.25 * mean, scatter),
                )
            elif flutter:
                waves = self.random.uniform(2.7, 4.3) if self.chance(slow) else 2
                self.add(Beat(self.vary(waves * wave, 0.04), atria=FIBRILLATING))
            else:
                self.add(Beat(self.due or max(self.vary(mean, scatter), 0.3), atria=FIBRILLATING))

    def pause(self) -> None:
        """A blocked P wave or a sinus arrest, ended by a sinus or a junctional beat."""
        atria = NO_P if self.chance(0.15) else SINUS
        self.add(Beat(self.cycle * self.random.uniform(1.3, 2.2), atria=atria))


def rhythm(random: np.random.Generator, length: int) -> list[Beat]:
    """About `length` beats: episodes of a few rhythms that this patient is prone to."""
    heart = Heart(random, length)
    kinds = {
        "sinus": 3, "atrial": 3, "atrial pattern": 1.5, "atrial runs": 1.5, "tachycardia": 0.5,
        "ventricular": 2, "ventricular pattern": 1, "ventricular runs": 0.4, "mixed": 1.5,
        "fibrillation": 1.5, "pauses": 0.6, "block": 0.7, "av block": 0.4,
    }  # fmt: skip
    odds = np.array(list(kinds.values())) / sum(kinds.values())
    prone = random.choice(list(kinds), random.integers(1, 4), p=odds)
    while len(heart.beats) < length:
        kind, count = random.choice(prone), int(heart.between(20, 200))
        stop, gap = len(heart.beats) + count, heart.between(1.5, 25)
        period, run = random.choice([1, 1, 1, 2, 2, 3]), heart.between(1.5, 12)
        heart.sinus(2)
        while len(heart.beats) < stop:
            ectopic = heart.atrial if kind.startswith("atrial") else heart.ventricular
            if kind == "sinus":
                heart.sinus(count)
            elif kind == "block":
                heart.sinus(count // 3, BLOCKED)
                heart.sinus(count // 2)
            elif kind == "av block":
                for _ in range(random.geometric(1 / (3 * run))):
                    heart.add(Beat(heart.vary(1.9 * heart.cycle, 0.02)))
                heart.sinus(random.geometric(1 / (3 * gap)))
            elif kind == "fibrillation":
                heart.fibrillation(2 * count)
            elif kind == "tachycardia":
                heart.atrial(count // 2)
                heart.sinus(count // 3)
            elif kind == "pauses":
                heart.pause()
                heart.sinus(random.geometric(1 / (gap + 2)))
            elif kind.endswith("pattern"):
                ectopic()
                heart.sinus(period + 2 * heart.chance(0.08))
            elif kind.endswith("runs"):
                ectopic(random.geometric(1 / run))
                heart.sinus(random.geometric(1 / max(gap / 2, 1)))
            else:
                if kind == "mixed" and heart.chance(0.5):
                    ectopic = heart.atrial
                ectopic(1 + heart.chance(0.08))
                heart.sinus(random.geometric(1 / gap))
    return heart.beats[:length]
