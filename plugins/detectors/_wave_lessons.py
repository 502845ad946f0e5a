"""Marked beats for the house delineator's network, each drawn in a new disguise.

A hundred people show few of the shapes that there are. So leads are mixed, and each wave is
stretched and scaled by itself, with its marks moving along.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arena import dsp
from arena.contracts import Floats, Indices, WaveExample

from ._beat_table import POINTS, Rhythm, averages, cleaned, rhythm_of
from ._search import at
from ._similar_beats import AFTER, BEFORE, RATE_HZ, heights, samples, smooth

COLUMNS = np.arange(BEFORE + AFTER)
P_ON, P_OFF, QRS_ON, QRS_OFF, _, T_END = range(len(POINTS))
MOST_BEATS = 100  # of a record, to bound memory
SAME_SOURCE_WEIGHT = 2.0
CHOSEN_LEAD = 0.4  # of the draws; the others take any lead
USUAL_QRS = BEFORE + np.array([-samples(0.05), samples(0.05)])  # where a bound is unmarked

# A SHARE is how many of the draws are so changed. Sizes are shares of the complex's height.
MIXED_SHARE, MIXED_SD = 0.5, 0.5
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


class _Beat(NamedTuple):
    leads: Floats
    chosen: int
    rhythm: Floats
    same_source: bool
    marks: Floats
    has_p: float


class Lessons:
    """`people` counts those who have marks of each point."""

    def __init__(self, examples: Sequence[WaveExample]) -> None:
        owned = [(each.patient, beat) for each in examples for beat in _marked_beats(each)]
        self._beats = [beat for _, beat in owned]
        self.people = np.array(
            [len({who for who, b in owned if np.isfinite(b.marks[k])}) for k in range(len(POINTS))]
        )
        sizes = Counter(who for who, _ in owned)
        weights = np.array([SAME_SOURCE_WEIGHT**b.same_source / sizes[who] for who, b in owned])
        self._odds = weights / weights.sum()
        self._has_home = any(beat.same_source for beat in self._beats)

    def draw(self, count: int, random: np.random.Generator) -> Batch:
        beats = [self._beats[row] for row in random.choice(len(self._beats), count, p=self._odds)]
        dice = _Dice(random, count)
        anyone = np.array([b.leads[random.integers(len(b.leads), size=2)] for b in beats])
        waves = np.where(dice.share(CHOSEN_LEAD), [b.leads[b.chosen] for b in beats], anyone[:, 0])
        batch = Batch(
            waves + anyone[:, 1] * dice.normal(MIXED_SD) * dice.share(MIXED_SHARE),
            Rhythm(*np.transpose([beat.rhythm for beat in beats])),
            np.array([self._has_home and not beat.same_source for beat in beats], float),
            np.array([beat.marks for beat in beats]),
            np.array([beat.has_p for beat in beats]),
        )
        for change in (_scaled, _with_u_wave, _without_p, _paced, _worn, _stretched, _noisy):
            batch = change(batch, dice)
        return batch


def _marked_beats(example: WaveExample) -> list[_Beat]:
    """The chosen lead's marks stand for all leads."""
    ecg, unmarked = example.ecg, np.full(len(example.beats), np.nan)
    marks = np.transpose([example.points.get(point, unmarked) for point in POINTS])
    rows = np.flatnonzero(np.isfinite(marks).any(axis=1))[:MOST_BEATS]
    if not len(rows):
        return []
    leads = [dsp.resample(dsp.bridge_gaps(lead), ecg.fs, RATE_HZ) for lead in ecg.leads.T]
    beats = np.rint(example.beats * (RATE_HZ / ecg.fs)).astype(np.int64).clip(0, len(leads[0]) - 1)
    marks = (marks * (RATE_HZ / ecg.fs) - beats[:, None] + BEFORE)[rows]
    rhythm = rhythm_of(beats)
    # To look for hum in every lead would take as long as the training.
    waves = [averages(cleaned(lead, of_hum=False), beats, rhythm, rows) for lead in leads]
    scaled = np.stack([each / heights(each) for each in waves], axis=1, dtype=np.float32)
    has_p = np.isfinite(marks[:, [P_ON, P_OFF]]).any(axis=1).astype(float)
    has_p[0] = has_p[0] or np.nan  # marking may begin after the first beat's P wave
    intervals = np.transpose(rhythm.at(rows))
    return [
        _Beat(scaled[k], ecg.lead, intervals[k], example.same_source, marks[k], has_p[k])
        for k in range(len(rows))
    ]


class _Dice(NamedTuple):
    """Gives a column of draws, one for each row of a batch."""

    random: np.random.Generator
    rows: int

    def normal(self, sd: float) -> Floats:
        return self.random.normal(0, sd, (self.rows, 1))

    def between(self, low: float, high: float) -> Floats:
        return self.random.uniform(low, high, (self.rows, 1))

    def share(self, share: float) -> np.ndarray:
        return self.between(0, 1) < share


def _complex(batch: Batch) -> tuple[Indices, Indices]:
    bounds = batch.marks[:, [QRS_ON, QRS_OFF]]
    bounds = np.where(np.isfinite(bounds), bounds, USUAL_QRS).clip(2, COLUMNS[-1]).astype(np.int64)
    return bounds[:, :1], bounds[:, 1:]


def _sides(batch: Batch) -> tuple[Floats, Floats]:
    """Weights that are 1 before the complex, and after it, and that fade so as to leave no kink."""
    onset, end = _complex(batch)
    before = np.tanh((onset - COLUMNS) / samples(0.016) - 1)
    after = np.tanh((COLUMNS - end) / samples(0.032) - 0.25)
    return (1 + before) / 2, (1 + after) / 2


def _scaled(batch: Batch, dice: _Dice) -> Batch:
    before, after = _sides(batch)
    gain = np.exp(before * dice.normal(GAIN_SD) + after * dice.normal(GAIN_SD))
    level = at(batch.waves, _complex(batch)[0][:, 0])
    return batch._replace(waves=(batch.waves - level) * gain * np.sign(dice.normal(1)))


def _with_u_wave(batch: Batch, dice: _Dice) -> Batch:
    t_end = np.nan_to_num(batch.marks[:, [T_END]], nan=2.0 * len(COLUMNS))
    in_t = (_complex(batch)[1] + samples(0.032) < COLUMNS) & (t_end > COLUMNS)
    size = np.ptp(batch.waves * in_t, axis=1, keepdims=True) * dice.normal(U_SD)
    widths_on = (COLUMNS - t_end) / (dice.between(*U_WIDTH_S) * RATE_HZ) - dice.between(1.3, 2.5)
    u_wave = size * np.exp(-(widths_on**2) / 2) * dice.share(U_SHARE)
    return batch._replace(waves=batch.waves + u_wave)


def _without_p(batch: Batch, dice: _Dice) -> Batch:
    """Few people lack P waves, so some are rubbed out, and half of those fibrillate."""
    onset, gone = _complex(batch)[0], dice.share(NO_P_SHARE) & (batch.marks[:, [P_ON]] > 0)
    start = (np.nan_to_num(batch.marks[:, [P_ON]]) - samples(0.016)).clip(0, onset - 1)
    line = at(batch.waves, start[:, 0].astype(np.int64)) * (onset - COLUMNS) / (onset - start)
    waves = np.where(gone & (start < COLUMNS) & (onset > COLUMNS), line, batch.waves)
    turns = dice.between(*F_WAVE_HZ) * COLUMNS / RATE_HZ + dice.between(0, 1)
    waves += np.sin(2 * np.pi * turns) * dice.between(0, F_WAVE_SIZE) * (gone & dice.share(0.5))
    marks = np.where(gone & (np.arange(len(POINTS)) <= P_OFF), np.nan, batch.marks)
    return batch._replace(waves=waves, marks=marks, has_p=np.where(gone[:, 0], 0, batch.has_p))


def _paced(batch: Batch, dice: _Dice) -> Batch:
    """A complex that is not conducted as usual may begin faintly, or with a pacemaker's spike."""
    onset, end = _complex(batch)
    part = (COLUMNS - onset) / (np.maximum(end - onset, 1) * dice.between(*SLURRED_PART))
    faint = dice.between(0.1, 0.5)
    gain = faint + (1 - faint) * np.clip(2 * part - 1, 0, 1)
    waves = batch.waves * np.where(dice.share(SLURRED_SHARE) & (part > 0), gain, 1)
    spike = np.exp(-(((COLUMNS - onset) / (SPIKE_WIDTH_S * RATE_HZ) - 2) ** 2) / 2)
    return batch._replace(waves=waves + spike * dice.normal(SPIKE_SD) * dice.share(SPIKE_SHARE))


def _worn(batch: Batch, dice: _Dice) -> Batch:
    """As by an old recorder: dulled, or clipped."""
    waves = np.where(dice.share(DULL_SHARE), smooth(batch.waves, DULL_S), batch.waves)
    kept = np.where(dice.share(CLIPPED_SHARE), dice.between(0.5, 1), 1)
    top = np.abs(waves).max(axis=1, keepdims=True) * kept
    return batch._replace(waves=waves.clip(-top, top))


def _stretched(batch: Batch, dice: _Dice) -> Batch:
    before, after = _sides(batch)
    wider = dice.normal(WAVE_PACE_SD) + dice.between(0, np.log(WIDEST)) * dice.share(WIDE_SHARE)
    by_wave = before * dice.normal(WAVE_PACE_SD) + after * dice.normal(T_PACE_SD)
    pace = np.exp(dice.normal(PACE_SD) + by_wave + (1 - before - after) * wider)
    places = np.cumsum(pace, axis=1)
    onset, end = _complex(batch)
    beat = np.where(dice.share(ASTRAY_SHARE), onset + (end - onset) * dice.between(0, 0.8), BEFORE)
    places += BEFORE - at(places, beat[:, 0].astype(np.int64)) + dice.normal(SHIFT_S * RATE_HZ)
    waves = [np.interp(COLUMNS, *pair) for pair in zip(places, batch.waves, strict=True)]
    marks = [
        np.interp(own, COLUMNS, moved, left=np.nan, right=np.nan)
        for own, moved in zip(batch.marks, places, strict=True)
    ]
    slower = pace[:, [0, -1, -1]] * np.exp(dice.normal(RR_SD))
    rhythm = Rhythm(*(np.array(batch.rhythm) * slower.T))
    return batch._replace(waves=np.array(waves), marks=np.array(marks), rhythm=rhythm)


def _noisy(batch: Batch, dice: _Dice) -> Batch:
    wander = dice.random.normal(size=(dice.rows, len(WANDER_SHAPES))) @ WANDER_SHAPES
    hiss = dice.random.normal(size=batch.waves.shape) * dice.between(0, 1) ** 2
    return batch._replace(waves=batch.waves + wander * dice.between(0, WANDER) + hiss * NOISE)
