"""The rhythm of a strip, and the beats that break it."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats

from ._beats import ALIKE, QRS_S, StripBeats, between
from ._statistics import (
    TINY,
    Mask,
    Measures,
    correlations,
    extremes,
    mean,
    quantiles,
    unit,
    weights_of_least,
)

QUIET = 0.45  # the most unrest in an interval that is trusted
MOST_COMPARED = 400  # intervals or odd beats, which bounds the cost of a long segment

NEIGHBOURS = 7
EARLY = 0.85  # of the intervals around
CALM = 0.5  # the most unrest on either side of a beat that is believed


def rhythm(beats: StripBeats) -> Measures:
    """How fast and how irregular it is: of all intervals, and of those that can be trusted."""
    trusted = beats.typical[:-1] & beats.typical[1:] & (beats.unrest < QUIET)
    every = np.ones(len(beats.rr), bool)
    found = _of_intervals(beats.rr, every) | {"trusted_share": mean(trusted)}
    own = _of_intervals(beats.rr, trusted if (trusted[:-1] & trusted[1:]).any() else every)
    return found | {f"trusted_{name}": value for name, value in own.items()}


def _of_intervals(rr: Floats, kept: Mask) -> Measures:
    usual = float(np.median(rr[kept]))
    relative, pairs = rr / usual, kept[:-1] & kept[1:]
    this, next_ = relative[:-1][pairs], relative[1:][pairs]
    steps = np.abs(next_ - this)
    found = {
        "mean_rr": mean(rr[kept]),
        "cv": float(relative[kept].std()),
        "rmssd": mean(steps**2) ** 0.5,
        "mean_step": mean(steps),
        "sd1_sd2": float((next_ - this).std() / ((next_ + this).std() + 0.01)),
        "near_usual": mean(np.abs(relative[kept] - 1) < 0.05),
        "fast": mean(rr[kept] < 0.6),
        "slow": mean(rr[kept] > 1.2),
    }
    found |= {f"pnn{ms}": mean((steps * usual).round(9) > ms / 1000) for ms in (20, 50, 100)}
    found |= quantiles("rr", rr[kept], (10, 50, 90)) | extremes("rr", rr[kept])
    found |= quantiles("relative_rr", relative[kept], (10, 25, 75, 90))
    found |= extremes("relative_rr", relative[kept])
    found |= quantiles("step", steps, (25, 50, 75, 90)) | extremes("step", steps)
    found |= extremes("step_ratio", next_ / this)
    found["step_outlier"] = found["step_high"] / (found["step_p75"] + 0.01)
    return found | _order(relative, kept) | _recurrence(this, next_)


def _order(relative: Floats, kept: Mask) -> Measures:
    """Breathing sways the rate smoothly and bigeminy repeats, but fibrillation has no memory."""
    centred, found = relative - relative[kept].mean(), {}
    for lag in (1, 2, 3):
        both = kept[:-lag] & kept[lag:]
        first, second = centred[:-lag][both], centred[lag:][both]
        found[f"correlation_{lag}"] = mean(first * second) / (mean(centred[kept] ** 2) + TINY)
        if lag > 1:
            found |= quantiles(f"step_over_{lag}", np.abs(second - first), (50,))
    steps, triples = np.diff(relative), kept[:-2] & kept[1:-1] & kept[2:]
    found["turns"] = mean((steps[:-1] * steps[1:] < 0)[triples])
    bends = np.abs(np.diff(steps))[triples]
    return found | quantiles("bend", bends, (50,)) | extremes("bend", bends)


def _recurrence(this: Floats, next_: Floats) -> Measures:
    """The share of pairs of intervals that are alike, and of those whose successors are too."""
    one, two = (
        np.abs(each[:, None] - each)[np.triu_indices(len(each), 1)]
        for each in (this[:MOST_COMPARED], next_[:MOST_COMPARED])
    )
    found = {}
    for percent in (3, 8):
        found[f"alike_{percent}"] = mean(one < percent / 100)
        found[f"alike_twice_{percent}"] = mean(np.maximum(one, two) < percent / 100)
    return found


def ectopy(beats: StripBeats) -> Measures:
    """Beats that are early or of another shape, and whether they are beats at all."""
    each = _of_inner_beats(beats)
    typical, calm = beats.typical[1:-1], each["unrest"] < CALM
    early, odd = each["before"] < EARLY, ~typical & (each["size"] > 0.5)
    # A false mark splits an interval in two, where an ectopic beat delays the next one.
    delays = each["span"] > 1.4
    kinds = {
        "early": early,
        "early_typical": early & typical & calm & delays,
        "early_odd": early & odd & delays,
        "odd_calm": odd & calm,
        "odd_twin": odd & (each["twin"] > 0.95),
        "splitting": each["span"] < 1.2,
        "pause": (each["before"] > 1.4) & calm,
    }
    found = {f"{name}_share": mean(mask) for name, mask in kinds.items()}
    found |= _described("earliest", each, each["before"], delays)
    found |= _described("earliest_typical", each, each["before"] / each["after"], typical & calm)
    found |= _described("oddest", each, each["likeness"], calm & (each["size"] > 0.5))
    found |= _described("oddest_early", each, each["likeness"], early & delays)
    found |= _described("latest", each, -each["before"], np.ones(len(calm), bool))
    found |= quantiles("likeness", beats.correlation, (10, 25, 50))
    found |= extremes("likeness", beats.correlation)
    found |= quantiles("size", beats.size, (10, 90)) | extremes("size", beats.size)
    found |= quantiles("unrest", beats.unrest, (10, 50, 90)) | extremes("unrest", beats.unrest)
    return found | {"typical_share": mean(beats.typical)}


def _of_inner_beats(beats: StripBeats) -> dict[str, Floats]:
    """Of those with an interval on both sides."""
    around = scipy.ndimage.median_filter(beats.rr, NEIGHBOURS, mode="mirror")[:-1]
    before, after = beats.rr[:-1] / around, beats.rr[1:] / around
    windows, qrs = beats.windows[1:-1], beats.windows[1:-1, between(*QRS_S)]
    whole, p_wave = between(-0.1, 0.35), between(-0.25, -0.07)
    return {
        "before": before,
        "after": after,
        "span": before + after,
        "likeness": beats.correlation[1:-1],
        "whole_likeness": correlations(windows[:, whole], beats.usual[whole]),
        "p_likeness": correlations(windows[:, p_wave], beats.usual[p_wave]),
        "neighbour_likeness": np.minimum(beats.correlation[:-2], beats.correlation[2:]),
        "size": beats.size[1:-1],
        "breadth": _breadth(qrs) / (_breadth(beats.usual[between(*QRS_S)]) + TINY),
        "unrest": np.maximum(beats.unrest[:-1], beats.unrest[1:]),
        "twin": _twins(windows[:, whole], beats.correlation[1:-1] < ALIKE),
    }


def _breadth(complexes: Floats) -> Floats:
    return complexes.std(axis=-1) / (np.diff(complexes).std(axis=-1) + TINY)


def _twins(windows: Floats, odd: Mask) -> Floats:
    """For an odd beat, its best correlation with another: ectopy repeats, and noise does not."""
    twins, at = np.zeros(len(odd)), np.flatnonzero(odd)[:MOST_COMPARED]
    alike = unit(windows[at]) @ unit(windows[at]).T
    np.fill_diagonal(alike, 0)
    twins[at] = alike.max(axis=1, initial=0)
    return twins


def _described(name: str, each: dict[str, Floats], by: Floats, among: Mask) -> Measures:
    """What to expect of the beat that is least `by` something in a draw `among` some, or zeros."""
    order = np.flatnonzero(among)[np.argsort(by[among], kind="stable")]
    weights = weights_of_least(len(order))
    return {f"{name}_{key}": float(weights @ values[order]) for key, values in each.items()}
