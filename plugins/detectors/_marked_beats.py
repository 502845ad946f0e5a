"""The marked beats that the house delineator's network learns from, drawn at random."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arena import dsp
from arena.contracts import Floats, WaveExample

from ._augmentation import Batch, RowSampler, augmented
from ._beat_table import P_OFF, P_ON, POINTS, Rhythm, averages, cleaned, rhythm_of
from ._similar_beats import BEFORE, RATE_HZ, heights

MOST_BEATS = 100  # of a record, to bound memory
SAME_SOURCE_WEIGHT = 2.0
CHOSEN_LEAD = 0.4  # of the draws; the others take any lead
MIXED_SHARE, MIXED_SD = 0.5, 0.5  # of the draws have a lead added, by a weight of that SD


class _Beat(NamedTuple):
    leads: Floats
    chosen: int
    rhythm: Floats
    same_source: bool
    marks: Floats
    has_p: float


class MarkedBeats:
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
        rng = RowSampler(random, count)
        anyone = np.array([b.leads[random.integers(len(b.leads), size=2)] for b in beats])
        waves = np.where(rng.share(CHOSEN_LEAD), [b.leads[b.chosen] for b in beats], anyone[:, 0])
        batch = Batch(
            waves + anyone[:, 1] * rng.normal(MIXED_SD) * rng.share(MIXED_SHARE),
            Rhythm(*np.transpose([beat.rhythm for beat in beats])),
            np.array([self._has_home and not beat.same_source for beat in beats], float),
            np.array([beat.marks for beat in beats]),
            np.array([beat.has_p for beat in beats]),
        )
        return augmented(batch, rng)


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
