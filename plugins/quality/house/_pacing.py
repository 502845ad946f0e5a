"""Paced beats: shapes that follow a stimulus, or that a timer starts and no P wave."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from arena import dsp
from arena.contracts import Floats, Indices

from ._atria import follow_p_waves
from ._trace import BEAT_S, RATE_HZ, Trace, similarities

FEWEST_BEATS, MOST_SHAPES, CANDIDATES = 5, 6, 200
SAME_SHAPE, SAME_ONSET, NEARLY_ALL = 0.8, 0.7, 0.8
REFRACTORY_S = 0.2
STIMULUS_S = 0.006  # the longest that is told from a complex by its width alone
BEFORE_CENTRE_S = (-0.3, -0.024)  # where one lies, for the atria or the ventricles
OVER_BEAT, OVER_NOISE, OVER_SLOPE = 0.15, 12.0, 1.5  # a stimulus's height
BEND_S, ONSET_S, AROUND_STIMULUS_S = 0.006, 0.05, (-0.2, 0.06)
AROUND_MARK_S = (-0.16, 0.048)  # where the stimulus lies, from a detector's mark
BEFORE_S, WHOLE_S, LATE_S = (-0.08, -0.024), (-0.024, 0.2), (0.08, 0.16)  # from the stimulus
LEAST_BEND, MOST_BEFORE, LEAST_LATE = 0.2, 0.1, 0.22  # of the whole beat's height
ABRUPT_SHARE, PACED_WIDTH_S = 0.35, 0.09
TIMER_S = (0.5, 1.55)  # 39 to 120 a minute
# Of the timer's interval. A tape's speed wavers, and a digital recorder's does not.
ON_TAPE, EXACT, OVERDUE = 0.07, 0.012, 0.15
OVERDUE_SHARE = 0.05


def paced_beats(signal: Floats, trace: Trace, beats: Indices) -> np.ndarray:
    """`signal` is as it was recorded, and `trace` without its spikes."""
    paced = np.zeros(len(beats), bool)
    signal, centres = dsp.bridge_gaps(signal), trace.centred(beats)
    stimulated, abrupt = _stimulated(signal, trace, centres), _start_abruptly(trace, beats)
    intervals = np.diff(centres, prepend=-np.inf) / trace.fs
    for same in _shapes(trace, centres):
        if stimulated[same].mean() > 0.5:
            paced |= stimulated | same & (stimulated[same].mean() > NEARLY_ALL)
        elif _are_paced(trace, centres, intervals, same, abrupt[same].mean()):
            # A fusion with the heart's own beat has another shape, but the same start and timing.
            on_time = intervals > (1 - OVERDUE) * np.median(intervals[same])
            paced |= same | on_time & _start_alike(signal, trace.fs, centres, same)
    return paced


def _shapes(trace: Trace, centres: Indices) -> Iterator[np.ndarray]:
    """The beats of each shape, from the commonest on."""
    waves = trace.cut(trace.slope, centres, BEAT_S)
    left = similarities(waves[:: len(waves) // CANDIDATES + 1], waves) > SAME_SHAPE
    for _ in range(MOST_SHAPES):
        same = left[left.sum(axis=1).argmax()].copy()
        if same.sum() < FEWEST_BEATS:
            return
        yield same
        left[:, same] = False


def _are_paced(
    trace: Trace, centres: Indices, intervals: Floats, same: np.ndarray, abrupt_share: float
) -> bool:
    """Whether the beats of a shape are, where the recorder has left no spike."""
    if np.median(trace.widths(centres[same])) < PACED_WIDTH_S:
        return False
    own = intervals[1:][same[1:] & same[:-1]]
    if len(own) < FEWEST_BEATS - 1 or not TIMER_S[0] < (timer := np.median(own)) < TIMER_S[1]:
        return False
    wavering = np.percentile(np.abs(own / timer - 1), 75)
    is_timed = wavering < (ON_TAPE if abrupt_share > ABRUPT_SHARE else EXACT)
    never_waits = (intervals[1:] > (1 + OVERDUE) * timer).mean() < OVERDUE_SHARE
    return bool(is_timed and never_waits and not follow_p_waves(trace, centres[same]))


def _stimulated(signal: Floats, trace: Trace, centres: Indices) -> np.ndarray:
    """Whether a spike, far narrower than any wave of the heart, comes before each complex."""
    width = 2 * max(int(STIMULUS_S * trace.fs), 1) + 1
    without, span = median_filter(signal, width), _spans(centres, BEFORE_CENTRE_S, trace.fs)
    after_last = span > np.r_[-np.inf, centres[:-1]][:, None] + REFRACTORY_S * trace.fs
    spikes = np.abs(signal - without).take(span, mode="clip") * after_last
    tallest = span[:, 0] + spikes.argmax(axis=1)
    under = without.take(tallest[:, None] + np.arange(-width, width // 2 + 1), mode="clip")
    least = (
        OVER_BEAT * np.ptp(trace.cut(trace.signal, centres, BEAT_S), axis=1),
        OVER_NOISE * spikes.mean(axis=1),
        OVER_SLOPE * np.ptp(under, axis=1),  # at a low rate, an R wave's tip is a spike too
    )
    return spikes.max(axis=1) > np.max(least, axis=0)


def _start_abruptly(trace: Trace, beats: Indices) -> np.ndarray:
    """A recorder blurs the stimulus into the beat, which then has its sharpest bend first."""
    bend = np.abs(np.diff(trace.signal, 2, prepend=trace.signal[0], append=trace.signal[-1]))
    near = trace.cut(bend, beats, AROUND_MARK_S)
    offsets_s = near.argmax(axis=1) / RATE_HZ + AROUND_MARK_S[0]
    spikes = beats + np.rint(offsets_s * trace.fs).astype(int)
    before, whole, late = (
        np.ptp(trace.cut(trace.signal, spikes, span), axis=1)
        for span in (BEFORE_S, WHOLE_S, LATE_S)
    )
    is_sharp = near.max(axis=1) > LEAST_BEND * whole
    return is_sharp & (before < MOST_BEFORE * whole) & (late > LEAST_LATE * whole)


def _start_alike(signal: Floats, fs: float, centres: Indices, same: np.ndarray) -> np.ndarray:
    """Whether some part of each beat bends as the beats of that shape do at their sharpest."""
    step, size = max(round(BEND_S * fs), 1), round(ONSET_S * fs)
    waves = signal.take(_spans(centres, AROUND_STIMULUS_S, fs), mode="clip")
    bends = waves[:, 2 * step :] - 2 * waves[:, step:-step] + waves[:, : -2 * step]
    parts = sliding_window_view(bends, size, axis=1)
    some = parts[np.flatnonzero(same)[:: same.sum() // CANDIDATES + 1]]
    sharpest = some[np.arange(len(some)), np.abs(some[..., size * 3 // 5]).argmax(axis=1)]
    usual = sharpest[np.median(similarities(sharpest, sharpest), axis=1).argmax()]
    return similarities(parts, usual[None]).max(axis=(1, 2)) > SAME_ONSET


def _spans(centres: Indices, span_s: tuple[float, float], fs: float) -> Indices:
    return centres[:, None] + np.arange(*(round(each * fs) for each in span_s))
