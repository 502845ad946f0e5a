"""A patient with beats of all five AAMI classes, as in an arrhythmia database.

What makes real records hard is here too: bundle branch block is wide but normal, atrial
fibrillation is early but normal, and some ectopic beats are barely early or barely wide.
"""

import numpy as np
from numpy.random import Generator

from . import shapes
from .recording import PlacedBeat, Rhythm
from .timing import beat_times, fibrillating_pace, sinus_pace

CONDUCTION = {
    "N": (0.76, shapes.narrow),
    "L": (0.12, shapes.left_bundle_block),
    "R": (0.12, shapes.right_bundle_block),
}
USUAL_BURDEN = {"S": 0.025, "V": 0.045, "F": 0.005}  # share of beats, in the median patient
HEAVIEST_BURDEN = 0.22
FIBRILLATING_PATIENTS = 0.2
FIBRILLATION_FROM = 0.6  # of the record
ABERRANT_SHARE = 0.1  # of atrial beats, which then look like bundle branch block


def mixed_beats(rng: Generator, seconds: float) -> Rhythm:
    symbol = str(rng.choice(list(CONDUCTION), p=[share for share, _ in CONDUCTION.values()]))
    sinus = CONDUCTION[symbol][1](rng)
    atrial = shapes.atrial_ectopic(sinus, rng)
    aberrant = shapes.right_bundle_block(rng) | {"p": atrial["p"]}
    foci = [shapes.ventricular(rng) for _ in range(rng.integers(1, 3))]
    fibrillates = rng.random() < FIBRILLATING_PATIENTS
    onset = seconds * FIBRILLATION_FROM if fibrillates else np.inf

    def beat(time: float, kind: str) -> PlacedBeat:
        focus = foci[rng.integers(len(foci))]
        if kind == "S":
            wide = rng.random() < ABERRANT_SHARE
            return PlacedBeat(time, "a", aberrant) if wide else PlacedBeat(time, "A", atrial)
        if kind == "V":
            return PlacedBeat(time, "V", focus)
        if kind == "F":
            return PlacedBeat(time, "F", shapes.fusion(sinus, focus, rng.uniform(0.25, 0.65)))
        if kind == "Q":
            return PlacedBeat(time, "Q", shapes.artefact(sinus, rng))
        return PlacedBeat(time, symbol, sinus if time < onset else shapes.without(sinus, "p"))

    rhythms = [(0.0, "N"), (onset, "AFIB")] if fibrillates else [(0.0, "N")]
    return Rhythm([beat(*each) for each in _timed_classes(rng, seconds, onset)], rhythms)


def _timed_classes(rng: Generator, seconds: float, onset: float) -> list[tuple[float, str]]:
    """Beat times and classes, with atrial fibrillation from `onset` on."""
    bpm = rng.uniform(52, 104)
    regular = sinus_pace(rng, seconds, bpm, rng.lognormal(0, 0.4))
    irregular = fibrillating_pace(rng, bpm * 1.2)
    burden = {
        kind: min(share * rng.lognormal(0, 1.0), HEAVIEST_BURDEN)
        for kind, share in USUAL_BURDEN.items()
    }
    # One beat of each class is certain, so that any choice of records has them all.
    moments = np.linspace(0.1, 0.9, 4) * seconds * FIBRILLATION_FROM
    certain = list(zip(moments, rng.permutation(list("SVFQ")).tolist(), strict=True))

    def origin(time: float) -> str:
        if certain and time >= certain[0][0]:
            return certain.pop(0)[1]
        thresholds = np.cumsum(list(burden.values()))
        kind = [*burden, "N"][int(np.searchsorted(thresholds, rng.random()))]
        return "N" if kind == "S" and time >= onset - 60 / bpm else kind

    def pace(time: float) -> float:
        return regular(time) if time < onset else irregular(time)

    return list(beat_times(rng, seconds, pace, origin))
