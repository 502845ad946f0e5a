"""What a detector takes for beats in a readable signal: glitches, and P waves on their own."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from arena.contracts import Floats, Indices

from ._episodes import runs
from ._trace import BEAT_S, TINY, Trace, similarities

SPIKE_OVER_SLOPES, SPIKE_OVER_SPREAD = 5.0, 0.25
FAINT, FEWEST_TALL = 0.3, 3  # of the tall beats' height; beats
P_WAVE_S, BEFORE_QRS_S, P_SIMILARITY = 0.056, (-0.36, -0.048), 0.7
SAME_SHAPE = 0.9


def spikes_in(signal: Floats) -> Indices:
    """Single samples that jump far from a signal which goes on as if they were not there."""
    known = signal[~np.isnan(signal)]
    if len(known) < 5:
        return np.empty(0, np.int64)
    steps, least = np.diff(signal), SPIKE_OVER_SPREAD * np.ptp(np.percentile(known, [1, 99]))
    jump = np.minimum(np.abs(steps[1:-2]), np.abs(steps[2:-1]))
    at = np.flatnonzero((jump > least) & (steps[1:-2] * steps[2:-1] < 0))
    # Over several samples, since loud noise may by chance be calm for one or two.
    around = steps.take(at[:, None] + np.r_[-3:1, 3:7], mode="clip")
    return at[jump[at] > SPIKE_OVER_SLOPES * np.abs(around).max(axis=1)] + 2


def without_spikes(leads: Floats) -> Floats:
    cleaned = leads.copy(order="F")
    for lead in cleaned.T:
        at = spikes_in(lead)
        lead[at] = (lead[at - 1] + lead[at + 1]) / 2
    return cleaned


def lone_p_waves(trace: Trace, beats: Indices) -> np.ndarray:
    """Marks the faint beats that have the shape and size of the wave before the tall ones."""
    centres = trace.centred(beats)
    waves = trace.cut(trace.slope, centres, (-P_WAVE_S, P_WAVE_S))
    heights = np.linalg.norm(waves, axis=1)
    faint = heights < FAINT * np.percentile(heights, 90) if len(beats) else heights > 0
    if not faint.any() or (~faint).sum() < FEWEST_TALL:
        return np.zeros(len(beats), bool)
    before = np.median(trace.cut(trace.slope, centres[~faint], BEFORE_QRS_S), axis=0)
    similarity = similarities(waves, sliding_window_view(before, waves.shape[1]))
    # After a fall in gain a whole beat may be as small as a P wave, but it has kept its shape.
    whole = trace.cut(trace.slope, centres, BEAT_S)
    usual = np.median(whole[~faint], axis=0)
    match = np.max([whole @ np.roll(usual, lag) for lag in (-1, 0, 1)], axis=0)
    kept_shape = match / (np.linalg.norm(whole, axis=1) * np.linalg.norm(usual) + TINY)
    is_p = faint & (similarity.max(axis=1) > P_SIMILARITY) & (kept_shape < SAME_SHAPE)
    for first, last in runs(faint):  # in a row of them, neighbours outvote one that noise has bent
        is_p[first:last] = median_filter(is_p[first:last], 5)
    return is_p
