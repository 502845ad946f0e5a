"""A recording with its unreadable episodes cut out, so that a classifier takes none for a pause."""

from dataclasses import replace

import numpy as np

from arena import dsp
from arena.contracts import ECG, Episode, Indices

from ._episodes import interrupted

AROUND = 8  # intervals on either side, which give the usual one
KEPT_AFTER_BEAT = 0.6  # of the usual interval, so that the cut falls between T and P waves


def spliced(ecg: ECG, beats: Indices, unreadable: list[Episode]) -> tuple[ECG, Indices]:
    """Each interval across an episode shrinks to the usual one there, without a step in level."""
    intervals, broken = np.diff(beats), interrupted(beats, unreadable)
    if not broken.any():
        return ecg, beats
    leads = np.column_stack([dsp.bridge_gaps(lead) for lead in ecg.leads.T])
    steps, kept = np.diff(leads, axis=0, prepend=0), np.ones(len(leads), bool)
    whole = intervals[~broken] if not broken.all() else np.array([ecg.fs])
    for at, known in zip(np.flatnonzero(broken), np.cumsum(~broken)[broken], strict=True):
        usual = int(np.median(whole[max(known - AROUND, 0) : known + AROUND]))
        start = beats[at] + max(round(KEPT_AFTER_BEAT * usual), 1)
        kept[start : start + max(intervals[at] - usual, 0)] = False
    return replace(ecg, leads=np.cumsum(steps[kept], axis=0)), np.cumsum(kept)[beats] - 1
