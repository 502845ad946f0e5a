"""The arithmetic of episodes' bounds."""

from collections.abc import Iterable

import numpy as np

from arena.contracts import Episode, Floats, Indices


def runs(mask: np.ndarray) -> Indices:
    """A row for each run of true values: its first position, and the one after its last."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def inside(samples: Indices, episodes: Iterable[Episode]) -> np.ndarray:
    """The episodes must be in order, and not overlap."""
    bounds = [bound for each in episodes for bound in each[:2]]
    return np.searchsorted(bounds, samples, side="right") % 2 == 1


def interrupted(beats: Indices, episodes: Iterable[Episode]) -> np.ndarray:
    """For each interval, whether one of these episodes, which hold no beats, lies in it."""
    following = np.searchsorted(beats, [each.start for each in episodes])
    return np.isin(np.arange(1, len(beats)), following)


def likeliest(evidence: Floats, cost: float) -> np.ndarray:
    """The mask with the greatest sum of `evidence` under it, less `cost` for each change."""
    leads, lead = np.empty(len(evidence)), 0.0
    for at, value in enumerate(evidence.tolist()):  # of the best path that is on, over the other
        leads[at] = lead = min(max(lead, -cost), cost) + value
    mask, on = np.empty(len(evidence), bool), lead > 0
    for at, lead in reversed(list(enumerate(leads.tolist()))):
        mask[at] = on = lead > (-cost if on else cost)
    return mask
