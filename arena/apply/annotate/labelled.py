"""A recording with a predictor's answer, and the figures that follow from it."""

from collections import Counter

import numpy as np

from arena.apply.models.manifest import Provenance
from arena.contracts import SHORTEST_PAUSE_S, WITHOUT_BEATS, Episode, EpisodeKind, Indices
from arena.formats.recording import Recording
from arena.runner.steps.pieces import Answer


class Labelled:
    """Times are in samples. `rate` is in beats a minute, in the share of the time `analysed`."""

    def __init__(self, recording: Recording, answer: Answer, origin: Provenance) -> None:
        self.recording, self.origin, self.fs = recording, origin, recording.fs
        self.samples, self.labels, _, self.episodes, self.doubts = answer
        self.counts = dict.fromkeys(origin.symbols, 0) | Counter(self.labels.tolist())
        self.analysed = 1 - self.time_in(*WITHOUT_BEATS) / recording.length
        # An interval across an episode without beats counts as 0.
        broken = np.searchsorted(self.samples, [each.start for each in self.of(*WITHOUT_BEATS)])
        self.intervals = np.diff(self.samples) * ~np.isin(np.arange(1, len(self.samples)), broken)
        self.rate = self.rate_of(self.intervals)
        for at in np.flatnonzero(self.intervals >= SHORTEST_PAUSE_S * self.fs):
            start, end = self.samples[at : at + 2].tolist()
            self.episodes.append(Episode(start, end, EpisodeKind.PAUSE))

    def rate_of(self, intervals: Indices) -> float | None:
        whole = intervals[intervals > 0]
        return float(60 * self.fs / whole.mean()) if len(whole) else None

    def of(self, *kinds: EpisodeKind) -> list[Episode]:
        return sorted(each for each in self.episodes if each.kind in kinds)

    def longest(self, kind: EpisodeKind) -> Episode | None:
        return max(self.of(kind), key=lambda each: each.end - each.start, default=None)

    def time_in(self, *kinds: EpisodeKind, within: tuple[int, int] | None = None) -> int:
        """Episodes of different kinds may overlap, and each sample counts once."""
        total, (reached, last) = 0, within or (0, self.recording.length)
        for start, end, _ in self.of(*kinds):
            total, reached = total + max(min(end, last) - max(start, reached), 0), max(reached, end)
        return total
