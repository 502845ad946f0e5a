"""Three non-linear measures of a segment's heart rate (Acharya et al. 2004, section 4).

Spectral entropy says how widely the rate's variation is spread over frequencies, SD1/SD2 how
much of it is from one beat to the next, and the largest Lyapunov exponent how fast stretches
that start alike drift apart. Ectopic beats are kept: they are what is being classified.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import entr

from arena.contracts import ECG, Floats, Indices

from .._checks import require_count
from .hrv import intervals, ratio

FEWEST_INTERVALS = 4
# Neighbours are sought for this many points at most, which bounds the cost of a day-long segment.
MOST_STARTING_POINTS = 2000
POINTS_AT_ONCE = 100


@dataclass
class NonlinearHrv:
    """The paper gives no embedding: `dimension`, `delay` and `steps`, in beats, are ours."""

    citation = (
        "Acharya UR, Kumar A, Bhat PS, et al. Classification of cardiac abnormalities using heart "
        "rate signals. Med Biol Eng Comput 42(3):288-293, 2004."
    )
    columns = ("spectral_entropy", "sd1_sd2", "lyapunov")
    per_segment = True
    needs_signal = False

    dimension: int = 3
    delay: int = 1
    steps: int = 4

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require_count(name, value)

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        rr = intervals(beats, ecg.fs)
        if len(rr) < FEWEST_INTERVALS or np.ptp(rr) == 0:
            return np.zeros((1, len(self.columns)))
        rate = 60 / rr
        exponent = largest_lyapunov(rate, self.dimension, self.delay, self.steps)
        return np.array([[spectral_entropy(rate), poincare_ratio(rr), exponent]])


def power_shares(series: Floats) -> Floats:
    """The spectrum without its mean, as a probability density."""
    power = np.abs(np.fft.rfft(series - series.mean())[1:]) ** 2
    return power / power.sum()


def spectral_entropy(series: Floats) -> float:
    """Equation 1, divided by its greatest value so that it lies in 0 to 1, as the text says."""
    shares = power_shares(series)
    return ratio(entr(shares).sum(), np.log(len(shares)))


def poincare_ratio(rr: Floats) -> float:
    """The spread of (RR, next RR) across the line of identity, over the spread along it."""
    across, along = float(np.std(rr[1:] - rr[:-1])), float(np.std(rr[1:] + rr[:-1]))
    # Strict bigeminy has no spread along the line: bound the ratio, rather than call it 0.
    return ratio(across, max(along, across / len(rr)))


def largest_lyapunov(series: Floats, dimension: int, delay: int, steps: int) -> float:
    """Equation 3, by Rosenstein's method: the slope of mean log distance, per beat."""
    span = (dimension - 1) * delay + 1
    if len(series) < span + steps + 1:
        return 0.0
    points = np.lib.stride_tricks.sliding_window_view(series, span)[:, ::delay]
    starts, neighbours = nearest_neighbours(points[:-steps], mean_period(series))
    divergence = []
    for step in range(steps + 1):
        distances = np.linalg.norm(points[starts + step] - points[neighbours + step], axis=1)
        if not distances.any():
            return 0.0
        divergence.append(np.log(distances[distances > 0]).mean())
    return float(np.polyfit(np.arange(steps + 1), divergence, 1)[0])


def mean_period(series: Floats) -> float:
    """The inverse of the spectrum's mean frequency, in beats."""
    shares = power_shares(series)
    return len(series) / float(shares @ np.arange(1, len(shares) + 1))


def nearest_neighbours(points: Floats, period: float) -> tuple[Indices, Indices]:
    """Points, and the nearest of each that is more than `period` away in time.

    Beat times are rounded to samples, so points often coincide. Such a pair has no log distance.
    """
    period = min(period, len(points) / 4)
    stride = -(-len(points) // MOST_STARTING_POINTS)
    every_start = np.arange(0, len(points), stride)
    starts, neighbours = [], []
    for some in np.array_split(every_start, -(-len(every_start) // POINTS_AT_ONCE)):
        distances = cdist(points[some], points)
        too_soon = np.abs(some[:, None] - np.arange(len(points))) <= period
        distances[too_soon | (distances == 0)] = np.inf
        found = np.isfinite(distances.min(axis=1))
        starts.append(some[found])
        neighbours.append(distances.argmin(axis=1)[found])
    return np.concatenate(starts), np.concatenate(neighbours)
