"""The onset and end of averaged QRS complexes: where slope and curvature have died down."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats

from ._search import Mask, at, between, first, highest, last, lowest
from ._similar_beats import BEFORE, RATE_HZ, samples, smooth

NEAR_BEAT = (BEFORE - samples(0.08), BEFORE + samples(0.08))
STROKE_SCALE_S = 0.01
STROKE_SPAN = (BEFORE - samples(0.152), BEFORE + samples(0.12))
# Shares of the steepest slope at which a stroke belongs to the complex. A P wave can be steep.
FIRST_STROKE, LAST_STROKE = 0.4, 0.25
REACH = samples(0.1)  # beyond the outermost stroke
CURVATURE_S = 0.006  # turns curvature into a slope, so that the tip of a wave is not at rest
REST = samples(0.036)
REST_LEVELS = 0.05 * np.array([0.6, 0.8, 1.0, 1.25, 1.67])  # of the steepest slope
NOISE_SHARE = 0.5  # of the quietest activity in reach is added to each level


def qrs_bounds(waves: Floats) -> tuple[Floats, Floats]:
    """The columns where the signal first comes to rest, going outwards from the steep strokes."""
    waves = waves[:, : 2 * BEFORE]
    coarse = np.abs(smooth(waves, STROKE_SCALE_S, derivative=1))
    main = highest(coarse, *NEAR_BEAT)
    strokes = coarse * between(coarse, *STROKE_SPAN)
    left = first(strokes > FIRST_STROKE * at(coarse, main), main)
    right = last(strokes > LAST_STROKE * at(coarse, main), main)

    slope = np.gradient(waves, axis=1)
    steepest = at(np.abs(slope), highest(np.abs(slope), *NEAR_BEAT))
    activity = np.hypot(slope, CURVATURE_S * RATE_HZ * np.gradient(slope, axis=1))
    activity = scipy.ndimage.maximum_filter1d(activity, REST, axis=1)

    before, after = (left - REACH, left), (right, right + REACH)
    quiet_before, quiet_after = lowest(activity, *before), lowest(activity, *after)
    rests_before = _rests(activity, steepest, at(activity, quiet_before))
    rests_after = _rests(activity, steepest, at(activity, quiet_after))
    onsets = [last(rest & between(waves, *before), quiet_before) for rest in rests_before]
    ends = [first(rest & between(waves, *after), quiet_after) for rest in rests_after]
    # A stretch of rest begins half its length from its middle.
    onset, end = np.mean(onsets, axis=0) + REST // 2, np.mean(ends, axis=0) - REST // 2
    return np.minimum(onset, main - 1), np.maximum(end, main + 1)


def _rests(activity: Floats, steepest: Floats, noise: Floats) -> list[Mask]:
    """Several levels, since with one a small Q or S wave would flip in and out of the complex."""
    return [activity < level * steepest + NOISE_SHARE * noise for level in REST_LEVELS]
