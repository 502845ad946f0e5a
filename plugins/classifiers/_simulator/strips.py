"""A simulated patient as a handheld recorder and a detector see them: briefly, and with faults."""

import numpy as np

from arena.contracts import ECG, Floats, Indices, Labels

from .sampler import Sampler
from .waves import FS, hiss

STRIP_BEATS = (10, 70)
ARTEFACTS_PER_BEAT = (0.015, 0.2)
SETTLING_SHARE = 0.5  # of strips, which start while the amplifier settles
NOT_A_BEAT = "Q"
NEAREST_MARKS = 0.2 * FS
ARTEFACT_S = np.arange(-FS, FS) / FS

Marked = tuple[ECG, Indices, Labels]


def simulated_strip(random: np.random.Generator, patient: Marked) -> Marked:
    """A stretch of one lead, cut anywhere, with artefacts and the false marks that they cause."""
    rng, (ecg, beats, labels) = Sampler(random), patient
    count = min(round(rng.scale(*STRIP_BEATS)), len(beats) - 1)
    first = int(rng.uniform(0, len(beats) - count))
    # Often just beside a beat, which is then cut in two.
    start = max(beats[first] - round(rng.scale(0.004, 1) * FS), 0)
    end = beats[first + count] + round(rng.scale(0.004, 1) * FS)
    signal = ecg.leads[start:end, np.ptp(ecg.leads[start:end], axis=0).argmax()].copy()
    marks = {int(at - start): label for at, label in zip(beats, labels, strict=True)}
    marks = {at: label for at, label in marks.items() if 0 <= at < len(signal)}

    places = rng.uniform(0, len(signal), round(count * rng.scale(*ARTEFACTS_PER_BEAT)))
    for at in places.astype(int):
        _add(signal, at, rng.pick([_jolt, _jolt, _tremor, _click])(rng))
        _mislead(rng, marks, at, 0.5)
    if rng.bernoulli(SETTLING_SHARE):
        at = round(rng.scale(0.01, 0.3) * FS)
        _add(signal, at, _settling(rng))
        _mislead(rng, marks, at, 0.8)
    order = sorted(marks)
    return ECG(signal, FS), np.array(order), np.array([marks[at] for at in order])


def _mislead(rng: Sampler, marks: dict[int, str], at: int, marked: float) -> None:
    """A detector may take an artefact for a beat, or for the beat beside it, or lose that beat."""
    nearest = min(marks, key=lambda mark: abs(mark - at))
    if abs(nearest - at) > NEAREST_MARKS:
        if rng.bernoulli(marked):
            marks[at] = NOT_A_BEAT
    elif rng.bernoulli(0.5):
        label = marks.pop(nearest)
        marks[at] = label if abs(nearest - at) < NEAREST_MARKS / 4 else NOT_A_BEAT
    elif rng.bernoulli(0.15) and len(marks) > 1:
        del marks[nearest]


def _add(signal: Floats, at: int, wave: Floats) -> None:
    first = at - len(wave) // 2
    signal[max(first, 0) : first + len(wave)] += wave[max(-first, 0) : len(signal) - first]


def _size(rng: Sampler, low: float, high: float) -> float:
    return rng.pick([-1, 1]) * rng.scale(low, high)


def _jolt(rng: Sampler) -> Floats:
    """An electrode moves: a few lopsided swings."""
    wave = np.zeros(len(ARTEFACT_S))
    for centre in (0, *rng.normal(0, 0.2, rng.count(2))):
        spread = np.where(centre > ARTEFACT_S, rng.scale(0.015, 0.2), rng.scale(0.015, 0.2))
        wave += _size(rng, 0.2, 3) * np.exp(-0.5 * ((ARTEFACT_S - centre) / spread) ** 2)
    return wave


def _tremor(rng: Sampler) -> Floats:
    band = rng.pick([(8, 50), (1, 12)])
    envelope = np.exp(-0.5 * (ARTEFACT_S / rng.scale(0.04, 0.4)) ** 2)
    return envelope * hiss(rng, len(ARTEFACT_S), band, (0.1, 0.9))


def _click(rng: Sampler) -> Floats:
    return _size(rng, 0.4, 3) * np.exp(-0.5 * (ARTEFACT_S / rng.scale(0.004, 0.02)) ** 2)


def _settling(rng: Sampler) -> Floats:
    rise, fall = rng.scale(0.01, 0.08), rng.scale(0.05, 0.4)
    return _size(rng, 0.5, 4) * np.exp(np.minimum(ARTEFACT_S / rise, -ARTEFACT_S / fall))
