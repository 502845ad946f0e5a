"""Random changes to a batch of marked beats, with the marks moving along.

A hundred people show few of the shapes that there are, so each wave is changed by itself.
"""

from typing import NamedTuple

import numpy as np

from arena.contracts import Floats, Indices

from ._beat_table import COLUMNS, P_OFF, P_ON, POINTS, QRS_OFF, QRS_ON, T_END, Rhythm
from ._search import Mask, at
from ._similar_beats import BEFORE, RATE_HZ, samples, smooth

USUAL_QRS = BEFORE + np.array([-samples(0.05), samples(0.05)])  # where a bound is unmarked

# A SHARE is how many of the draws are so changed. Sizes are shares of the complex's height.
GAIN_SD = 0.4  # of the logarithm, as are the PACE ones
U_SHARE, U_SD, U_WIDTH_S = 0.4, 0.3, (0.032, 0.064)  # its size is a share of the T wave's
NO_P_SHARE, F_WAVE_SIZE, F_WAVE_HZ = 0.15, 0.03, (4.0, 8.0)
SLURRED_SHARE, SLURRED_PART = 0.15, (0.2, 0.5)  # of the complex
SPIKE_SHARE, SPIKE_SD, SPIKE_WIDTH_S = 0.1, 0.5, 0.004
DULL_SHARE, DULL_S, CLIPPED_SHARE = 0.2, 0.008, 0.1
PACE_SD, WAVE_PACE_SD, T_PACE_SD, RR_SD = 0.1, 0.12, 0.08, 0.05
WIDE_SHARE, WIDEST = 0.3, 2.0
ASTRAY_SHARE = 0.25  # the detector marks the beat anywhere in its complex
SHIFT_S, WANDER, NOISE = 0.015, 0.03, 0.01
WANDER_SHAPES = np.array([np.interp(COLUMNS, np.linspace(0, COLUMNS[-1], 9), k) for k in np.eye(9)])


class Batch(NamedTuple):
    """`marks` has a column for each of `POINTS`. `has_p` is 1, 0, or NaN if that is not known."""

    waves: Floats
    rhythm: Rhythm
    foreign: Floats
    marks: Floats
    has_p: Floats


class RowSampler(NamedTuple):
    """Gives a column of draws, one for each row of a batch."""

    random: np.random.Generator
    rows: int

    def normal(self, sd: float) -> Floats:
        return self.random.normal(0, sd, (self.rows, 1))

    def between(self, low: float, high: float) -> Floats:
        return self.random.uniform(low, high, (self.rows, 1))

    def share(self, share: float) -> Mask:
        return self.between(0, 1) < share


def augmented(batch: Batch, rng: RowSampler) -> Batch:
    for change in (_scaled, _with_u_wave, _without_p, _paced, _worn, _stretched, _noisy):
        batch = change(batch, rng)
    return batch


def _complex(batch: Batch) -> tuple[Indices, Indices]:
    marks = batch.marks[:, [QRS_ON, QRS_OFF]]
    bounds = np.where(np.isfinite(marks), marks, USUAL_QRS).clip(2, COLUMNS[-1]).astype(np.int64)
    return bounds[:, :1], bounds[:, 1:]


def _sides(batch: Batch) -> tuple[Floats, Floats]:
    """Weights that are 1 before the complex, and after it, and that fade so as to leave no kink."""
    onset, end = _complex(batch)
    before = np.tanh((onset - COLUMNS) / samples(0.016) - 1)
    after = np.tanh((COLUMNS - end) / samples(0.032) - 0.25)
    return (1 + before) / 2, (1 + after) / 2


def _scaled(batch: Batch, rng: RowSampler) -> Batch:
    before, after = _sides(batch)
    gain = np.exp(before * rng.normal(GAIN_SD) + after * rng.normal(GAIN_SD))
    level = at(batch.waves, _complex(batch)[0][:, 0])
    return batch._replace(waves=(batch.waves - level) * gain * np.sign(rng.normal(1)))


def _with_u_wave(batch: Batch, rng: RowSampler) -> Batch:
    t_end = np.nan_to_num(batch.marks[:, [T_END]], nan=2.0 * len(COLUMNS))
    in_t = (_complex(batch)[1] + samples(0.032) < COLUMNS) & (t_end > COLUMNS)
    size = np.ptp(batch.waves * in_t, axis=1, keepdims=True) * rng.normal(U_SD)
    widths_on = (COLUMNS - t_end) / (rng.between(*U_WIDTH_S) * RATE_HZ) - rng.between(1.3, 2.5)
    u_wave = size * np.exp(-(widths_on**2) / 2) * rng.share(U_SHARE)
    return batch._replace(waves=batch.waves + u_wave)


def _without_p(batch: Batch, rng: RowSampler) -> Batch:
    """Few people lack P waves, so some are rubbed out, and half of those fibrillate."""
    onset, gone = _complex(batch)[0], rng.share(NO_P_SHARE) & (batch.marks[:, [P_ON]] > 0)
    start = (np.nan_to_num(batch.marks[:, [P_ON]]) - samples(0.016)).clip(0, onset - 1)
    line = at(batch.waves, start[:, 0].astype(np.int64)) * (onset - COLUMNS) / (onset - start)
    waves = np.where(gone & (start < COLUMNS) & (onset > COLUMNS), line, batch.waves)
    turns = rng.between(*F_WAVE_HZ) * COLUMNS / RATE_HZ + rng.between(0, 1)
    waves += np.sin(2 * np.pi * turns) * rng.between(0, F_WAVE_SIZE) * (gone & rng.share(0.5))
    marks = np.where(gone & (np.arange(len(POINTS)) <= P_OFF), np.nan, batch.marks)
    return batch._replace(waves=waves, marks=marks, has_p=np.where(gone[:, 0], 0, batch.has_p))


def _paced(batch: Batch, rng: RowSampler) -> Batch:
    """A complex that is not conducted as usual may begin faintly, or with a pacemaker's spike."""
    onset, end = _complex(batch)
    part = (COLUMNS - onset) / (np.maximum(end - onset, 1) * rng.between(*SLURRED_PART))
    faint = rng.between(0.1, 0.5)
    gain = faint + (1 - faint) * np.clip(2 * part - 1, 0, 1)
    waves = batch.waves * np.where(rng.share(SLURRED_SHARE) & (part > 0), gain, 1)
    spike = np.exp(-(((COLUMNS - onset) / (SPIKE_WIDTH_S * RATE_HZ) - 2) ** 2) / 2)
    return batch._replace(waves=waves + spike * rng.normal(SPIKE_SD) * rng.share(SPIKE_SHARE))


def _worn(batch: Batch, rng: RowSampler) -> Batch:
    """As by an old recorder: dulled, or clipped."""
    waves = np.where(rng.share(DULL_SHARE), smooth(batch.waves, DULL_S), batch.waves)
    kept = np.where(rng.share(CLIPPED_SHARE), rng.between(0.5, 1), 1)
    top = np.abs(waves).max(axis=1, keepdims=True) * kept
    return batch._replace(waves=waves.clip(-top, top))


def _stretched(batch: Batch, rng: RowSampler) -> Batch:
    before, after = _sides(batch)
    wider = rng.normal(WAVE_PACE_SD) + rng.between(0, np.log(WIDEST)) * rng.share(WIDE_SHARE)
    by_wave = before * rng.normal(WAVE_PACE_SD) + after * rng.normal(T_PACE_SD)
    pace = np.exp(rng.normal(PACE_SD) + by_wave + (1 - before - after) * wider)
    places = np.cumsum(pace, axis=1)
    onset, end = _complex(batch)
    beat = np.where(rng.share(ASTRAY_SHARE), onset + (end - onset) * rng.between(0, 0.8), BEFORE)
    places += BEFORE - at(places, beat[:, 0].astype(np.int64)) + rng.normal(SHIFT_S * RATE_HZ)
    waves = [np.interp(COLUMNS, *pair) for pair in zip(places, batch.waves, strict=True)]
    marks = [
        np.interp(own, COLUMNS, moved, left=np.nan, right=np.nan)
        for own, moved in zip(batch.marks, places, strict=True)
    ]
    slower = pace[:, [0, -1, -1]] * np.exp(rng.normal(RR_SD))
    rhythm = Rhythm(*(np.array(batch.rhythm) * slower.T))
    return batch._replace(waves=np.array(waves), marks=np.array(marks), rhythm=rhythm)


def _noisy(batch: Batch, rng: RowSampler) -> Batch:
    wander = rng.random.normal(size=(rng.rows, len(WANDER_SHAPES))) @ WANDER_SHAPES
    hiss = rng.random.normal(size=batch.waves.shape) * rng.between(0, 1) ** 2
    return batch._replace(waves=batch.waves + wander * rng.between(0, WANDER) + hiss * NOISE)
