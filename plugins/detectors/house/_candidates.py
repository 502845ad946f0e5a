"""Peaks that may be beats, measured against the beats and the noise around them."""

from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from arena.contracts import Floats, Indices

from ._filters import ENVELOPE_STEP, band_envelope
from ._running import running_maximum, running_mean, running_median, running_minimum

# Each band is a wavelet's frequency in Hz and width in seconds, and its weight when both are clean.
SHARP_BAND = (22.0, 0.014, 1.0)  # about 15 to 35 Hz: above electrode motion, P and T waves
BROAD_BAND = (3.0, 0.028, 0.45)  # about 5 to 13 Hz: below muscle noise, and holds wide beats
CLEAN_NOISE = 0.03  # of a beat's height; a band gains little weight by being quieter than this

CELL_S = 0.5  # the level of beats and of noise are known once a cell
BEAT_SPAN_CELLS = 3  # most spans this long hold a beat
LEVEL_CELLS = 13
NOISE_CELLS = 13
PAUSE_CELLS, PAUSE_STRIDE = 126, 6  # a lull of under half this is a pause, not a new gain
PAUSE_LEVEL = 0.2  # of the level around the pause
NOISE_ALONE = 0.25  # troughs this high, against the peaks, suggest that there are no beats
FLAT = 1e-5  # of the highest level; below it is only rounding error
CLEAR, CLEAR_IN_SHARP, SHARP_WORTH = 5.5, 4.0, 0.8  # times the noise, twice; of the sharp height
LEAST_HEIGHT = 0.17  # of a usual beat; most P waves are lower


class Candidates(NamedTuple):
    """Heights and noise are shares of a usual beat's height."""

    positions: Indices
    heights: Floats
    sharp_heights: Floats  # in the sharp band alone
    noise: Floats


def find_candidates(slope: Floats, rate: float) -> Candidates:
    cell = 2 * round(CELL_S * rate / ENVELOPE_STEP / 2)
    envelopes, levels, noises, weights = [], [], [], []
    for hz, width_s, weight in (SHARP_BAND, BROAD_BAND):
        envelope = band_envelope(slope, rate, hz, width_s)
        level, noise = _level_and_noise(*_tops_and_troughs(envelope, cell))
        envelopes.append(envelope)
        levels.append(level)
        noises.append(noise)
        weights.append(weight / (noise + CLEAN_NOISE) ** 2)
    shares = np.array(weights) / sum(weights)
    blend = _blend(envelopes[0], envelopes[1], shares / levels, cell)
    peaks = np.flatnonzero(_peaks(blend))
    cells = peaks // cell
    heights, sharp_heights = blend[peaks], envelopes[0][peaks] / levels[0][cells]
    noise = (shares * noises).sum(axis=0)[cells]
    # Where large ectopic beats set the level, a small normal one stands out only by its sharpness.
    is_clear = (sharp_heights > CLEAR_IN_SHARP * noises[0][cells]) & (heights > CLEAR * noise)
    heights = np.where(is_clear, np.maximum(heights, SHARP_WORTH * sharp_heights), heights)
    return Candidates(peaks * ENVELOPE_STEP, heights, sharp_heights, noise)


def _level_and_noise(tops: Floats, troughs: Floats) -> tuple[Floats, Floats]:
    """Per cell, the height of a usual beat, and the noise as a share of it."""
    level, noise = np.full_like(tops, np.inf), np.ones_like(tops)
    spans = running_maximum(tops, BEAT_SPAN_CELLS)
    # Flat stretches and gaps are cut out, so that they do not drag down the level beside them.
    live: NDArray[np.bool_] | slice
    live = spans > FLAT * _lasting_maximum(spans)
    if live.any():
        live = slice(None) if live.all() else live  # which copies nothing
        level[live] = _beat_level(spans[live])
        share = np.minimum(troughs[live] / level[live], 1)
        noise[live] = running_mean(share, NOISE_CELLS)
        # However long a lead stays off, its faint noise is not taken for beats at a lower gain.
        clear = noise < NOISE_ALONE
        if clear.any() and not clear.all():
            usual = np.sort(level[clear])[clear.sum() // 2]
            level[~clear] = np.maximum(level[~clear], PAUSE_LEVEL * usual)
    return level, noise


def _lasting_maximum(spans: Floats) -> float:
    """The greatest height that is kept up for longer than a glitch."""
    return running_minimum(spans, 2 * BEAT_SPAN_CELLS + 1).max()


def _beat_level(spans: Floats) -> Floats:
    """Medians ignore artefacts, yet follow a step in gain at once."""
    level = running_median(spans, LEVEL_CELLS)
    around = running_median(level[::PAUSE_STRIDE].copy(), PAUSE_CELLS // PAUSE_STRIDE)
    # The lesser of its neighbours, so that this coarse floor does not spill over a step.
    floor = PAUSE_LEVEL * running_minimum(around, 3).repeat(PAUSE_STRIDE)
    level = np.maximum(level, floor[: len(level)])
    # Spans made each loud stretch longer than it is.
    return running_minimum(level, BEAT_SPAN_CELLS)


@numba.njit(cache=True, fastmath={"nnan", "nsz"})
def _tops_and_troughs(envelope: Floats, cell: int) -> tuple[Floats, Floats]:
    """Each cell's maximum, and the mean of the minima of its halves."""
    cells, half = -(-len(envelope) // cell), cell // 2
    tops, troughs = np.empty(cells, np.float32), np.empty(cells, np.float32)
    for index in range(cells):
        values = envelope[index * cell : (index + 1) * cell]
        early, late = values[:half], values[-half:]
        early_top = early_low = early[0]
        late_top = late_low = late[0]
        for i in range(len(early)):
            early_top, early_low = max(early_top, early[i]), min(early_low, early[i])
            late_top, late_low = max(late_top, late[i]), min(late_low, late[i])
        tops[index], troughs[index] = max(early_top, late_top), (early_low + late_low) / 2
    return tops, troughs


@numba.njit(cache=True)
def _blend(sharp: Floats, broad: Floats, gains: Floats, cell: int) -> Floats:
    blend = np.empty_like(sharp)
    for index in range(gains.shape[1]):
        sharp_gain, broad_gain = gains[0, index], gains[1, index]
        for i in range(np.uint64(index * cell), np.uint64(min((index + 1) * cell, len(blend)))):
            blend[i] = sharp_gain * sharp[i] + broad_gain * broad[i]
    return blend


@numba.njit(cache=True)
def _peaks(blend: Floats) -> NDArray[np.bool_]:
    """Marks the local maxima that are high enough to be a beat."""
    marks = np.zeros(len(blend), np.bool_)
    for i in range(len(blend) - 2):
        before, height, after = blend[i], blend[i + 1], blend[i + 2]
        marks[i + 1] = (height > np.float32(LEAST_HEIGHT)) & (height > before) & (height >= after)
    return marks
