"""Shapes of beat that put every label in doubt: pacing, and normal beats that do not look it."""

import numpy as np

from arena.contracts import Floats, Indices

from ._atria import p_wave_steadiness
from ._trace import RATE_HZ, TINY, Trace

FEWEST_BEATS = 5
PACED_SHARE, VENTRICULAR_SHARE = 0.25, 0.4
WIDE_S, FAST_S, STEADY_P = 0.1, 0.6, 0.6
BEFORE_MARK_S = 0.16  # how far a detector's mark may lie after the stimulus
STIMULUS_S = np.array([-0.3, -0.02])  # from a complex's centre, for the atria or the ventricles
PACED = "The recording looks paced. Paced beats are seldom recognised, so distrust its labels."
NO_NORMAL_BEAT = (
    "There may be no normal beat to compare with, as in ventricular tachycardia. "
    "Beats labelled normal may not be."
)


def doubts(trace: Trace, beats: Indices, normal: np.ndarray | None, spikes: Indices) -> list[str]:
    """`normal` marks the beats that were labelled so, if the model has such a class."""
    if len(beats) < FEWEST_BEATS:
        return []
    centres = trace.centred(beats)
    paced = centres[_start_with_a_spike(trace, beats)]
    spiked = np.diff(np.searchsorted(spikes, centres + trace.fs * STIMULUS_S[:, None]), axis=0)
    if (spiked > 0).mean() > 2 * PACED_SHARE or (
        len(paced) > PACED_SHARE * len(beats) and not _follow_p_waves(trace, paced)
    ):
        return [PACED]
    if normal is None:
        return []
    is_fast = np.diff(beats).mean() < FAST_S * trace.fs
    if not normal.any() or (is_fast and (~normal).mean() > VENTRICULAR_SHARE):
        return [NO_NORMAL_BEAT]
    is_wide = np.median(_widths(trace, centres[normal])) > WIDE_S
    return [NO_NORMAL_BEAT] * bool(
        is_wide and (is_fast or not _follow_p_waves(trace, centres[normal]))
    )


def _follow_p_waves(trace: Trace, centres: Indices) -> bool:
    return bool(np.median(p_wave_steadiness(trace, centres)) > STEADY_P)


def _start_with_a_spike(trace: Trace, beats: Indices) -> np.ndarray:
    """A paced beat has its sharpest bend first, out of rest, and still moves long after."""
    bend = np.abs(np.diff(trace.signal, 2, prepend=trace.signal[0], append=trace.signal[-1]))
    near = trace.cut(bend, beats, (-BEFORE_MARK_S, 0.048))
    spikes = beats + np.rint((near.argmax(axis=1) / RATE_HZ - BEFORE_MARK_S) * trace.fs).astype(int)
    before, whole, late = (
        np.ptp(trace.cut(trace.signal, spikes, span), axis=1)
        for span in ((-0.08, -0.024), (-0.024, 0.2), (0.08, 0.16))
    )
    return (near.max(axis=1) > 0.2 * whole) & (before < 0.1 * whole) & (late > 0.22 * whole)


def _widths(trace: Trace, centres: Indices) -> Floats:
    """The seconds that hold most of each complex's slope energy."""
    energy = trace.cut(np.gradient(trace.band(1, 40)), centres, (-0.12, 0.12)) ** 2
    share = np.cumsum(energy, axis=1) / (energy.sum(axis=1, keepdims=True) + TINY)
    return np.clip(10 * np.minimum(share, 1 - share), 0, 1).sum(axis=1) / RATE_HZ
