"""How early a beat is against the underlying rhythm, and how regular that rhythm is.

Intervals are logarithms of seconds, so a difference of -0.2 is about 20% early. Reaches are beats.
"""

import numpy as np

from arena.contracts import Floats, Indices

from ._local import Mask, mean_of, neighbours, percentile, percentile_of, shifted

RR_LIMITS_S = (0.15, 4.0)
SAME, DIFFERENT = 0.04, 0.12
RUN_RISE, EPISODE_RISE = 0.18, 0.25
LONGEST_RUN, LASTING_EPISODE = 60, 150
TACHYCARDIA_S = 0.6
SETTING_REACH = 8

LEVEL_REACH, NEAR, FAR = 6, 15, 60
STILL = 1e-4  # a variance that rounding to samples can explain


def log_intervals(times: Floats) -> Floats:
    """Each beat's previous interval. The first beat takes the median of the next few."""
    if len(times) < 2:
        return np.zeros(len(times))
    rr = np.log(np.clip(np.diff(times), *RR_LIMITS_S))
    return np.r_[np.median(rr[:8]), rr]


def rhythm_columns(rr: Floats, conducted: Mask) -> dict[str, Floats]:
    after = np.r_[rr[1:], np.median(rr[-8:])]
    clean = conducted & shifted(conducted, -1)
    # An odd beat and its pause stand for two cycles of the underlying rhythm.
    pair = np.logaddexp(rr, after) - np.log(2)
    cycle = np.where(clean, rr, np.where(conducted, shifted(pair, -1), pair))
    near, usual = percentile(cycle, 5), percentile(cycle, 40)
    others = cycle[neighbours(len(rr), 12)] - rr[:, None]

    change, steady = abs(rr - shifted(rr, -1)), clean & shifted(clean, -1)
    jitter = percentile_of(change, steady, 20) + 0.01
    misfit = abs(rr - shifted(rr, -2)) + abs(after - shifted(after, -2))
    doubled = (abs(others - np.log(1.93)) < 1.5 * SAME).sum(axis=1)
    echo = np.min([abs(rr - shifted(rr, -by)) for by in (2, 3, 4)], axis=0)
    return {
        "rr": rr,
        "rr_usual": usual,
        "rr_near": rr - near,
        "rr_block": rr - np.median(cycle),
        # Where ectopic beats are the majority, the slow cycles are still the sinus ones.
        "rr_slow": rr - percentile(cycle, 10, 80),
        "rr_slowest": rr - percentile(cycle, 40, 90),
        "rr_step": rr - shifted(cycle, -1),
        "rr_step_after": after - rr,
        "rr_after": after - near,
        "rr_surprise": np.arcsinh((rr - near) / jitter),
        "rr_surprise_after": np.arcsinh((after - rr) / jitter),
        "rr_others_same": (abs(others) < SAME).mean(axis=1),
        "rr_others_longer": (others > DIFFERENT).mean(axis=1),
        "rr_others_shorter": (others < -DIFFERENT).mean(axis=1),
        # A blocked or undetected beat leaves a pause of nearly two cycles.
        "rr_others_doubled": doubled / ((others > RUN_RISE).sum(axis=1) + 1),
        # After an interpolated ventricular beat, two intervals add up to one cycle.
        "rr_with_previous": np.clip(np.logaddexp(rr, shifted(rr, -1)) - usual, -0.2, 0.8),
        "rr_odd_before": 1.0 * ~shifted(conducted, -1),
        "rr_odd_share": mean_of(1.0 * ~conducted, np.ones_like(conducted), 15),
        # Ectopy leaves some intervals equal, or in a pattern. Fibrillation leaves none.
        "rr_jitter": np.log(jitter),
        "rr_jitter_least": np.log(percentile_of(change, steady, 20, 25) + 0.005),
        "rr_jitter_long": np.log(percentile_of(change, steady, 100) + 0.01),
        "rr_slow_spread": np.log(percentile(cycle, 20, 80) - percentile(cycle, 20, 55) + 0.01),
        "rr_alternation": np.log(percentile(abs(rr - shifted(rr, -2)), 5) + 0.01)
        - np.log(percentile(change, 5) + 0.01),
        "rr_bigeminy_misfit": np.log(np.minimum(misfit, shifted(misfit, 2)) + 0.02),
        "rr_patternless": np.log(percentile(echo, 15) + 0.005),
    } | run_columns(cycle, echo)


def run_columns(cycle: Floats, echo: Floats) -> dict[str, Floats]:
    """An ectopic run starts and stops at once, where the sinus node speeds up by degrees.

    A run ends at the first clearly longer cycle; an episode, only at several of them.
    """
    onset, since, offset, until = edges(cycle, RUN_RISE, 0)
    episode_onset, before, episode_offset, ahead = edges(percentile(cycle, 3), EPISODE_RISE, 1)
    changes = np.r_[0, np.cumsum(np.minimum(abs(cycle - shifted(cycle, -1)), 0.2))]
    first, last = np.arange(len(cycle)) - before + 1, np.arange(len(cycle)) + ahead

    def setting(values: Floats) -> Floats:
        """A tachycardia interrupts a regular rhythm; flutter lies within an irregular one."""
        local = percentile(values, SETTING_REACH, 40)
        earlier = local.take(first - SETTING_REACH, mode="clip")
        later = local.take(last + SETTING_REACH, mode="clip")
        began, ended = first > 0, last < len(cycle)
        return (np.where(began, earlier, later) + np.where(ended, later, earlier)) / 2

    fast = np.clip(np.log(TACHYCARDIA_S) - cycle, 0, DIFFERENT) / DIFFERENT
    lasting = fast * np.minimum((last - first) / LASTING_EPISODE, 1)
    return {
        "run_onset": onset,
        "run_offset": offset,
        "run_edges": np.minimum(onset, offset),
        "run_since": np.log(np.minimum(since, LONGEST_RUN)),
        "run_until": np.log(np.minimum(until, LONGEST_RUN)),
        "run_episode_onset": episode_onset,
        "run_episode_offset": episode_offset,
        "run_episode_setting": np.log(setting(abs(cycle - shifted(cycle, -1))) + 0.01),
        "run_episode_patternless": np.log(setting(echo) + 0.005),
        "run_episode_lasting": lasting * np.clip(np.maximum(episode_onset, episode_offset), 0, 0.6),
        "run_episode_jitter": np.log((changes[last] - changes[first]) / (last - first) + 0.01),
    }


def edges(cycle: Floats, rise: float, blur: int) -> tuple[Floats, Indices, Floats, Indices]:
    """The step up to the nearest cycle longer by `rise`, and its distance: backwards, forwards."""

    def forwards(cycle: Floats) -> tuple[Floats, Indices]:
        end = first_above(cycle, cycle + rise)
        steps = np.r_[shifted(cycle, blur) - shifted(cycle, -1 - blur), 0]
        return steps[end], end - np.arange(len(cycle))

    onset, since = forwards(cycle[::-1])
    return onset[::-1], since[::-1], *forwards(cycle)


def first_above(values: Floats, limits: Floats) -> Indices:
    """From each place on, the first whose value exceeds that place's limit; else the length."""
    # peaks[k] holds the maxima of 2**k values, so a search skips ahead by halves.
    peaks = [np.r_[values, np.inf]]
    while 2 ** len(peaks) <= len(values):
        peaks.append(np.maximum(peaks[-1], shifted(peaks[-1], 2 ** (len(peaks) - 1))))
    place = np.arange(len(values))
    for k in reversed(range(len(peaks))):
        place += 2**k * (peaks[k][place] <= limits)
    return place


def sway_columns(rr: Floats, conducted: Mask) -> dict[str, Floats]:
    """The manner in which intervals vary, which tells the harmless kinds from ectopy.

    Breathing bends them smoothly to and fro, fibrillation scatters them, and an ectopic beat breaks
    a calm line.
    """
    everyone = np.ones_like(conducted)
    swing = rr - mean_of(rr, everyone, LEVEL_REACH)
    step = rr - shifted(rr, -1)
    bend = shifted(step, 1) - step
    gap = np.log(abs(step) + 0.01)
    echo = np.min([abs(rr - shifted(rr, -by)) for by in (1, 2, 3, 4)], axis=0)
    terms = {
        "swing2": swing**2 + STILL,
        "swing3": swing**3,
        "next": swing * shifted(swing, 1),
        "next_but_one": swing * shifted(swing, 2),
        "step2": step**2 + STILL,
        "step3": step**3,
        "bend": abs(bend),
        "bend2": bend**2 + STILL,
        "pull": bend * swing,
        "echo": np.log(echo + 0.005),
        "gap": gap,
        "gap2": gap**2,
    }
    table = np.column_stack(list(terms.values()))
    means = (mean_of(table, everyone, reach).T for reach in (NEAR, FAR))
    near, far = (dict(zip(terms, each, strict=True)) for each in means)
    # A sine wave bends back in proportion to its swing.
    spring = near["pull"] / near["swing2"]
    columns = {
        "sway_before": shifted(swing, -1),
        "sway_two_before": shifted(swing, -2),
        "sway_two_after": shifted(swing, 2),
        "sway_size": np.log(near["swing2"]),
        "sway_skew": np.arcsinh(near["swing3"] / near["swing2"] ** 1.5),
        "sway_sine": np.log(np.maximum(1 - spring * near["pull"] / near["bend2"], 0.02)),
        "sway_unforeseen": np.arcsinh((bend - spring * swing) / 0.05),
        "sway_spiky": np.log(near["bend2"] / (near["bend"] ** 2 + STILL)),
        "sway_gap": mean_of(gap, conducted & shifted(conducted, -1) & shifted(conducted, -2), FAR),
        "sway_gap_spread": np.sqrt(np.maximum(far["gap2"] - far["gap"] ** 2, 0) + STILL),
    }
    for name, mean in (("near", near), ("far", far)):
        columns |= {
            f"sway_{name}_next": mean["next"] / mean["swing2"],
            f"sway_{name}_next_but_one": mean["next_but_one"] / mean["swing2"],
            f"sway_{name}_step_skew": np.arcsinh(mean["step3"] / mean["step2"] ** 1.5),
            f"sway_{name}_echo": mean["echo"],
        }
    return columns
