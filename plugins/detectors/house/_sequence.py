"""The choice of beats among the candidates, by dynamic programming.

A beat earns the logarithm of its height over a threshold; an interval costs by how implausible
it is. A first pass knows no rhythm and finds the usual interval, which the second pass then uses.
"""

import numba
import numpy as np
from numpy.typing import NDArray

from arena.contracts import Floats, Indices

from ._candidates import Candidates
from ._running import medians_of_five, running_median

# Pairs are a value in a clean signal and its rise with noise. Heights are shares of a usual beat's.
FIRST_THRESHOLD = (0.36, 1.6)
FINAL_THRESHOLD = (0.16, 2.0)
RHYTHM_WEIGHT = (0.6, 2.5)
MOST_NOISE = 0.23  # beyond it, thresholds would reject the usual beat itself

REFRACTORY_S = 0.195
CROWDED_S = 0.33  # of two peaks this close, one may be the other's P or T wave
CROWDED_COST = 0.3
T_WAVE_COST, P_WAVE_COST = 1.5, 1.0  # per unit of steepness that the later, or earlier, one lacks
SHADOW_S = 0.28  # a peak this soon after a steeper one is doubted, even if that one is passed over

# So many tall, equally steep peaks in an even, crowded row are all beats, not P or T waves.
RACING_BEATS, RACING_HEIGHT, RACING_STEEPNESS, RACING_UNEVENNESS_S = 8, 0.5, 0.45, 0.045
RACING_REFRACTORY_S, RACING_REWARD = 0.16, 1.0

RHYTHM_GROUPS = 7  # rhythm is judged on so many groups of five beats
IRREGULAR = 0.12  # the median relative change from the usual interval that halves rhythm's weight
LONGEST_USUAL_S = 2.0
# A beat this tall, in so little noise and with this much room on both sides, always stays.
FULL_SIZE, LITTLE_NOISE, PAUSE_S = 0.75, 0.15, 1.0
# An interval costs twice its relative distance from the usual one, but no more than this, since
# premature beats and pauses are real.
EARLY_COST, LATE_COST = 0.8, 2.0

Mask = NDArray[np.bool_]


def choose_beats(candidates: Candidates, rate: float) -> Indices:
    """The indices of the candidates that are beats."""
    times = candidates.positions / rate
    noise = np.minimum(candidates.noise, MOST_NOISE)
    # Counting the sharp band again tells a QRS complex from a T wave of the same height.
    steepness = np.log(candidates.heights * candidates.sharp_heights + 1e-9) / 2
    racing = _racing(times, candidates.heights, steepness)
    # A peak taller than the usual beat is no likelier to be one.
    evidence = np.log(np.minimum(candidates.heights, 1)) - _shadows(times, steepness)

    def best(threshold: tuple[float, float], usual: Floats, weight: Floats) -> Indices:
        rewards = evidence - np.log(threshold[0] + threshold[1] * noise) + RACING_REWARD * racing
        return _best_sequence(times, steepness, rewards, usual, weight, racing)

    first = best(FIRST_THRESHOLD, np.full_like(noise, CROWDED_S), np.zeros_like(noise))
    if len(first) < 3:
        return first
    usual, irregularity = _local_rhythm(times, first)
    weight = (RHYTHM_WEIGHT[0] + RHYTHM_WEIGHT[1] * noise) / (1 + irregularity / IRREGULAR)
    final = best(FINAL_THRESHOLD, usual, weight)
    sure = first[(candidates.heights[first] > FULL_SIZE) & (noise[first] < LITTLE_NOISE)]
    return _with_lone_beats(times, usual, sure, final)


def _with_lone_beats(times: Floats, usual: Floats, first: Indices, final: Indices) -> Indices:
    """All pauses cost the same, so the second pass drops a beat that parts one pause in two."""
    if not (np.diff(times[final]) > 2 * PAUSE_S).any():
        return final
    first = first[(final[0] < first) & (first < final[-1])]
    after = np.searchsorted(final, first)
    room = np.minimum(times[first] - times[final[after - 1]], times[final[after]] - times[first])
    return np.union1d(final, first[room > np.maximum(usual[first], PAUSE_S)])


def _local_rhythm(times: Floats, beats: Indices) -> tuple[Floats, Floats]:
    """At each candidate, the usual interval between `beats` and how far they stray from it."""
    intervals = np.diff(times[beats]).astype(np.float32)
    usual = _typical(intervals)
    strays = _typical(np.abs(intervals / usual - 1))
    candidates_in = np.diff(np.concatenate(([0], beats[1:-1], [len(times)])))
    return np.minimum(usual, LONGEST_USUAL_S).repeat(candidates_in), strays.repeat(candidates_in)


def _typical(values: Floats) -> Floats:
    """A running median of medians, which is much faster than one wide median."""
    return running_median(medians_of_five(values), RHYTHM_GROUPS).repeat(5)[: len(values)]


@numba.njit(cache=True)
def _racing(times: Floats, heights: Floats, steepness: Floats) -> Mask:
    racing, tall = np.zeros(len(times), np.bool_), np.flatnonzero(heights > RACING_HEIGHT)
    first, before = 0, 0.0
    for k in range(1, len(tall)):
        interval = times[tall[k]] - times[tall[k - 1]]
        is_alike = abs(steepness[tall[k]] - steepness[tall[k - 1]]) < RACING_STEEPNESS
        if not (is_alike and RACING_REFRACTORY_S <= interval < CROWDED_S):
            first = k
        elif abs(interval - before) > RACING_UNEVENNESS_S:
            first = k - 1
        elif k - first + 1 >= RACING_BEATS:
            racing[tall[k - RACING_BEATS + 1 : k + 1]] = True
        before = interval
    return racing


@numba.njit(cache=True)
def _shadows(times: Floats, steepness: Floats) -> Floats:
    """By how much each candidate is less steep than one just before it."""
    shadows = np.zeros_like(steepness)
    for i in range(len(times)):
        j = i - 1
        while j >= 0 and times[i] - times[j] < SHADOW_S:
            shadows[i] = max(shadows[i], steepness[j] - steepness[i])
            j -= 1
    return shadows


@numba.njit(cache=True, error_model="numpy")
def _best_sequence(
    times: Floats, steepness: Floats, rewards: Floats, usual: Floats, weight: Floats, racing: Mask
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
            if interval < (RACING_REFRACTORY_S if racing[i] else REFRACTORY_S):
                break
            cost = weight[i] * _rhythm_cost(interval, usual[i])
            cost += _crowding_cost(interval, steepness[j] - steepness[i])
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
