"""Atrial fibrillation: intervals without a pattern, and no P wave that repeats."""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from arena.contracts import Episode, EpisodeKind, Floats, Indices

from ._episodes import interrupted, likeliest, runs
from ._trace import TINY, Trace, disorder

FEWEST_INTERVALS, AROUND = 10, 13
SAME_SHAPE = 0.7  # an interval to or from a ventricular beat says nothing of the atria
P_WAVE_S, SMOOTHING, STEADY_P = (-0.28, -0.072), 5, 0.6
BIAS, MOST_EVIDENCE, CHANGE_COST = 9.4, 3.0, 20.0
UNJUDGED = -0.4  # the evidence of such an interval, or a few others would speak for a long bigeminy


def fibrillation(trace: Trace, beats: Indices, unreadable: list[Episode]) -> list[Episode]:
    """Evidence carries across an unreadable part, but an episode stops at it."""
    if len(beats) <= FEWEST_INTERVALS:
        return []
    centres, whole = trace.centred(beats), ~interrupted(beats, unreadable)
    judged = whole & (trace.similarity(centres[1:], centres[:-1, None])[:, 0] > SAME_SHAPE)
    if judged.sum() < FEWEST_INTERVALS:
        return []
    evidence = np.full(len(judged), UNJUDGED)
    evidence[judged] = _evidence(trace, np.diff(centres)[judged], centres[1:][judged])
    fibrillating = likeliest(evidence, CHANGE_COST)
    return [
        Episode(int(beats[first]), int(beats[last]), EpisodeKind.AF)
        for first, last in runs(fibrillating & whole)
    ]


def _evidence(trace: Trace, intervals: Indices, ends: Indices) -> Floats:
    """For each interval, roughly in log odds."""
    rr = np.log(np.maximum(intervals, 1))
    uneven = np.log(median_filter(np.abs(np.diff(rr, prepend=rr[1])), AROUND) + 0.01)
    patternless = uniform_filter1d(np.log(disorder(intervals, 3) + 0.01), AROUND)
    no_p_wave = np.log(1.05 - median_filter(p_wave_steadiness(trace, ends), AROUND))
    evidence = BIAS + 0.6 * uneven + 2.4 * patternless + 1.7 * no_p_wave
    return np.clip(evidence, -MOST_EVIDENCE, MOST_EVIDENCE)


def follow_p_waves(trace: Trace, centres: Indices) -> bool:
    return bool(np.median(p_wave_steadiness(trace, centres)) > STEADY_P)


def p_wave_steadiness(trace: Trace, centres: Indices) -> Floats:
    """The correlation of what comes before each beat with its mean before the beats around."""
    # Smoothed after it is cut, or the ringing of the QRS complex would pass for a P wave.
    waves = uniform_filter1d(trace.cut(trace.signal, centres, P_WAVE_S), SMOOTHING, axis=1)
    waves = waves[:, SMOOTHING // 2 + 1 :] - waves[:, : -(SMOOTHING // 2) - 1]
    ramp = np.linspace(-1, 1, waves.shape[1])  # the end of a T wave repeats too, but is smooth
    waves = waves - waves.mean(axis=1, keepdims=True) - np.outer(waves @ ramp, ramp) / (ramp @ ramp)
    waves /= np.linalg.norm(waves, axis=1, keepdims=True) + TINY
    others = AROUND * uniform_filter1d(waves, AROUND, axis=0, mode="constant") - waves
    return (waves * others).sum(axis=1) / (np.linalg.norm(others, axis=1) + TINY)
