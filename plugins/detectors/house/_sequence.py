"""The choice of beats among the candidates, by dynamic programming.

A beat earns the logarithm of its height over a threshold; an interval costs by how implausible
it is. A first pass knows no rhythm and finds the usual interval, which the second pass then uses.
"""

import numba
import numpy as np
from scipy import ndimage

from arena.contracts import Floats, Indices

# Pairs are a value in a clean signal and its rise with noise. Heights are shares of a usual beat's.
FIRST_THRESHOLD = (0.36, 1.6)
FINAL_THRESHOLD = (0.16, 2.0)
RHYTHM_WEIGHT = (0.6, 2.5)
MOST_NOISE = 0.23  # beyond it, thresholds would reject the usual beat itself

REFRACTORY_S = 0.2
CROWDED_S = 0.33  # of two peaks this close, one may be the other's P or T wave
CROWDED_COST = 0.3
T_WAVE_COST, P_WAVE_COST = 2.0, 1.0  # per unit of log height that the later, or earlier, one lacks

RHYTHM_BEATS = 31
IRREGULAR = 0.12  # the median relative change from the usual interval that halves rhythm's weight
LONGEST_USUAL_S = 2.0
# An interval costs twice its relative distance from the usual one, but no more than this, since
# premature beats and pauses are real.
EARLY_COST, LATE_COST = 0.8, 2.0


def choose_beats(times: Floats, heights: Floats, noise: Floats) -> Indices:
    """The indices of the candidates that are beats."""
    noise = np.minimum(noise, MOST_NOISE).astype(float)
    log_heights = np.log(heights).astype(float)

    def best(threshold: tuple[float, float], usual: Floats, weight: Floats) -> Indices:
        # A peak taller than the usual beat is no likelier to be one.
        rewards = np.minimum(log_heights, 0) - np.log(threshold[0] + threshold[1] * noise)
        return _best_sequence(times, log_heights, rewards, usual, weight)

    first = best(FIRST_THRESHOLD, np.full_like(times, CROWDED_S), np.zeros_like(times))
    if len(first) < 3:
        return first
    usual, irregularity = _local_rhythm(times, first)
    weight = (RHYTHM_WEIGHT[0] + RHYTHM_WEIGHT[1] * noise) / (1 + irregularity / IRREGULAR)
    return best(FINAL_THRESHOLD, usual, weight)


def _local_rhythm(times: Floats, beats: Indices) -> tuple[Floats, Floats]:
    """At each candidate, the usual interval between `beats` and how far they stray from it."""
    intervals = np.diff(times[beats])
    usual = ndimage.median_filter(intervals, RHYTHM_BEATS, mode="reflect")
    strays = ndimage.median_filter(np.abs(intervals / usual - 1), RHYTHM_BEATS, mode="reflect")
    candidates_in = np.diff(np.concatenate(([0], beats[1:-1], [len(times)])))
    return np.minimum(usual, LONGEST_USUAL_S).repeat(candidates_in), strays.repeat(candidates_in)


@numba.njit(cache=True, error_model="numpy")
def _best_sequence(
    times: Floats, log_heights: Floats, rewards: Floats, usual: Floats, weight: Floats
) -> Indices:
    totals = np.empty(len(times))  # of the best sequence that ends on each candidate
    previous = np.empty(len(times), np.int64)
    # All long intervals cost the same, so only the best distant candidate matters: linear time.
    near, distant, distant_total = 0, -1, 0.0
    for i in range(len(times)):
        while times[i] - times[near] > max(usual[i] * (1 + LATE_COST / 2), CROWDED_S):
            if totals[near] > distant_total:
                distant, distant_total = near, totals[near]
            near += 1
        # At the start of the signal, no interval is overdue yet.
        overdue = LATE_COST if distant >= 0 else _lateness(times[i], usual[i])
        link, total = distant, distant_total - weight[i] * overdue
        for j in range(near, i):
            interval = times[i] - times[j]
            if interval < REFRACTORY_S:
                break
            cost = weight[i] * _rhythm_cost(interval, usual[i])
            cost += _crowding_cost(interval, log_heights[j] - log_heights[i])
            if totals[j] - cost > total:
                link, total = j, totals[j] - cost
        previous[i], totals[i] = link, total + rewards[i]

    beats = np.empty(len(times), np.int64)
    start = len(beats)
    beat = np.argmax(totals) if len(totals) and totals.max() > 0 else -1
    while beat >= 0:
        start -= 1
        beats[start], beat = beat, previous[beat]
    return beats[start:]


@numba.njit(cache=True, error_model="numpy")
def _lateness(interval: float, usual: float) -> float:
    return min(max(2 * (interval / usual - 1), 0.0), LATE_COST)


@numba.njit(cache=True, error_model="numpy")
def _rhythm_cost(interval: float, usual: float) -> float:
    return max(min(2 * (1 - interval / usual), EARLY_COST), _lateness(interval, usual))


@numba.njit(cache=True, error_model="numpy")
def _crowding_cost(interval: float, fall: float) -> float:
    closeness = max(CROWDED_S - interval, 0.0) * (1 / (CROWDED_S - REFRACTORY_S))
    return closeness * (CROWDED_COST + max(T_WAVE_COST * fall, -P_WAVE_COST * fall))
