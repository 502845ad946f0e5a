"""One lead at a low rate, with the measures that the rules share."""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arena import dsp
from arena.contracts import Floats, Indices

RATE_HZ = 125
WINDOW_S = 3
BEAT_S = (-0.16, 0.2)
SLACK = 2  # samples
TINY = 1e-18


class Trace:
    def __init__(self, signal: Floats, fs: float) -> None:
        self.fs, self.signal = fs, dsp.resample(dsp.bridge_gaps(signal), fs, RATE_HZ)
        self.seconds = -(-len(self.signal) // RATE_HZ)

    def band(self, low: float, high: float) -> Floats:
        return dsp.bandpass(self.signal, RATE_HZ, low, high)

    def windows(self, values: Floats) -> Floats:
        """A row for each second, with the values around it."""
        every = sliding_window_view(values, min(WINDOW_S * RATE_HZ, len(values)))
        return every[
            np.clip((np.arange(self.seconds) - WINDOW_S // 2) * RATE_HZ, 0, len(every) - 1)
        ]

    def cut(self, values: Floats, beats: Indices, span_s: tuple[float, float]) -> Floats:
        """A row for each beat. `beats` are samples at the recording's own rate."""
        first, last = (round(RATE_HZ * each) for each in span_s)
        at = np.rint(beats * RATE_HZ / self.fs).astype(np.int64)
        return values.take(at[:, None] + np.arange(first, last + 1), mode="clip")

    @cached_property
    def slope(self) -> Floats:
        return np.diff(self.band(1.5, 20), prepend=0)

    def similarity(self, beats: Indices, others: Indices) -> Floats:
        """Of each beat to its row of `others`: 1 for equal shapes, about 0 for unrelated ones."""
        own, slack_s = self.cut(self.slope, beats, BEAT_S), SLACK / RATE_HZ
        wide_s, best = (BEAT_S[0] - slack_s, BEAT_S[1] + slack_s), np.empty(others.shape)
        for column, other in enumerate(others.T):
            lags = sliding_window_view(self.cut(self.slope, other, wide_s), own.shape[1], axis=1)
            power = np.einsum("blt,blt->bl", lags, lags) + (own**2).sum(axis=1)[:, None] + TINY
            best[:, column] = (2 * np.einsum("blt,bt->bl", lags, own) / power).max(axis=1)
        return best

    def centred(self, beats: Indices) -> Indices:
        """Each beat at the middle of its steep part, wherever a detector marked it."""
        energy = self.cut(self.slope, beats, (-0.096, 0.096)) ** 2
        offsets = np.linspace(-0.096, 0.096, energy.shape[1]) * self.fs
        return beats + np.rint(energy @ offsets / (energy.sum(axis=1) + TINY)).astype(np.int64)

    def widths(self, centres: Indices) -> Floats:
        """The seconds that hold most of each complex's slope energy."""
        energy = self.cut(self._wide_slope, centres, (-0.12, 0.12)) ** 2
        share = np.cumsum(energy, axis=1) / (energy.sum(axis=1, keepdims=True) + TINY)
        return np.clip(10 * np.minimum(share, 1 - share), 0, 1).sum(axis=1) / RATE_HZ

    @cached_property
    def _wide_slope(self) -> Floats:
        return np.gradient(self.band(1, 40))

    def by_second(self, beats: Indices, values: Floats, reach_s: float, otherwise: float) -> Floats:
        """The mean of the values of the beats around each second."""
        middles, sums = np.arange(self.seconds) + 0.5, np.r_[0, np.cumsum(values)]
        first, last = (np.searchsorted(beats / self.fs, middles + by) for by in (-reach_s, reach_s))
        means = (sums[last] - sums[first]) / np.maximum(last - first, 1)
        return np.where(last > first, means, otherwise)


def similarities(waves: Floats, others: Floats) -> Floats:
    """Of each wave to each of the others: 1 where shape and size are equal."""
    power = np.einsum("...t,...t->...", waves, waves)[..., None] + (others**2).sum(axis=1)
    return 2 * (waves @ others.T) / (power + TINY)


def disorder(intervals: Indices, reach: int) -> Floats:
    """How far each interval is from the likest of those within `reach`, as a share."""
    rr = np.log(np.maximum(intervals, 1))
    padded = np.pad(rr, reach, constant_values=np.inf)
    others = [padded[at:][: len(rr)] for at in range(2 * reach + 1) if at != reach]
    return np.minimum(np.abs(rr - others).min(axis=0), 0.3)
