"""How fast and how irregular the rhythm is: of all intervals, and of those that can be trusted."""

import numpy as np

from arena.contracts import Floats

from ._beats import StripBeats
from ._statistics import TINY, Mask, Measures, extremes, mean, quantiles

QUIET = 0.45  # the most unrest in an interval that is trusted
MOST_COMPARED = 400  # intervals, which bounds the cost of a long segment


def rhythm(beats: StripBeats) -> Measures:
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
