"""The project's own features of a short single-lead strip. See docs/methods/house.md.

Each is a level, a ratio, a share or a quantile. None is a count or a sum, so none grows with the
strip, whose length would give away the noisy class. A strip upside down gives the same row.
"""

from functools import cache

import numpy as np

from arena.contracts import ECG, Floats, Indices

from ..._guided import CHALLENGE_2017
from ._beats import FEWEST_BEATS, RATE_HZ, CleanStrip, beats_of
from ._quality import quality
from ._rhythm import ectopy, rhythm
from ._shape import atria, shape
from ._statistics import Measures


class StripFeatures:
    """With too few beats to read, all but the measures of the signal's quality are 0."""

    per_segment = True
    guided = CHALLENGE_2017

    @property
    def columns(self) -> tuple[str, ...]:
        return _columns()

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        found = _measures(CleanStrip.of(ecg, beats))
        return np.array([[found.get(name, 0.0) for name in self.columns]])


def _measures(strip: CleanStrip) -> Measures:
    found = quality(strip)
    if len(strip.marks) >= FEWEST_BEATS:
        beats = beats_of(strip)
        found |= rhythm(beats) | ectopy(beats) | shape(beats) | atria(beats)
    return found


@cache
def _columns() -> tuple[str, ...]:
    """Any strip with enough beats names them all."""
    marks = RATE_HZ * np.arange(1, FEWEST_BEATS + 1)
    return tuple(_measures(CleanStrip.of(ECG(np.zeros(marks[-1] + RATE_HZ), RATE_HZ), marks)))
