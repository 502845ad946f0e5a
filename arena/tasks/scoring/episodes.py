"""Episodes of fibrillation, and pauses, compared by the rules of ANSI/AAMI EC57.

See docs/reference/scoring.md.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from arena.contracts import SHORTEST_PAUSE_S
from arena.formats.annotations import Annotations
from arena.tasks.scoring.ec57 import MarkedFile, window

# By what is counted, then by `se` and `ppv`: [the part that was found, the whole].
Tallies = dict[str, dict[str, list[float]]]


def _summed(pairs: list[list[float]]) -> list[float]:
    return np.sum(pairs, axis=0).tolist()


def merged(records: list[Any], merge: Callable[[list[list[float]]], Any] = _summed) -> Any:
    """The records' nested tallies as one, with `merge` of their [found, whole] pairs."""
    if isinstance(records[0], dict):
        return {key: merged([each[key] for each in records], merge) for key in records[0]}
    return merge(records)


def rhythm_notes(marks: Annotations) -> dict[int, str]:
    """The text of each `+` that has one, by the mark's index, in order."""
    return {at: note for at, note in sorted(marks.notes.items()) if marks.symbols[at] == "+"}


def compare_episodes(
    reference: Annotations, test: Annotations, fs: float, length: int = 0, start: float = 0.0
) -> dict[str, Tallies]:
    """From `start` seconds to sample `length`, or to the files' ends if 0.

    `["af"]["seconds"]["se"]` is [the time that both call AF, the time that the reference does].
    """
    period = round(start * fs), length or math.inf
    found: dict[str, Tallies] = {}
    of_reference, of_test = (
        {
            "af": _episodes(marks, _af_switches(marks), length),
            "vf": _episodes(marks, _vf_switches(marks), length),
            "pauses": _pauses(marks, fs),
        }
        for marks in (reference, test)
    )
    for name, ours in of_reference.items():
        theirs = of_test[name]
        found[name] = {"episode": {}, "seconds": {}}
        for rate, (leading, answering) in {"se": (ours, theirs), "ppv": (theirs, ours)}.items():
            counted = np.clip(
                leading[(leading[:, 1] >= period[0]) & (leading[:, 0] < period[1])], *period
            )
            shared = [float(np.ptp(np.clip(answering, *each), axis=1).sum()) for each in counted]
            found[name]["episode"][rate] = [sum(each > 0 for each in shared), len(counted)]
            found[name]["seconds"][rate] = [sum(shared) / fs, float(np.diff(counted).sum()) / fs]
    return found


def _pauses(marks: Annotations, fs: float) -> np.ndarray:
    """The long intervals between beats, unless the file calls a part unreadable or flutter."""
    file, beats = MarkedFile(marks, window(fs)), marks.beats
    long = np.c_[beats[:-1], beats[1:]][np.diff(beats) >= SHORTEST_PAUSE_S * fs]
    starts, ends = np.reshape(file.flutter + file.shutdowns, (-1, 2)).T
    return long[~((starts < long[:, 1:]) & (ends > long[:, :1])).any(axis=1)].astype(float)


def _af_switches(marks: Annotations) -> Iterable[tuple[int, bool]]:
    return ((at, note.startswith("(AFIB")) for at, note in rhythm_notes(marks).items())


def _vf_switches(marks: Annotations) -> Iterable[tuple[int, bool]]:
    brackets = np.flatnonzero(np.isin(marks.symbols, ("[", "]")))
    return ((at, marks.symbols[at] == "[") for at in brackets.tolist())


def _episodes(marks: Annotations, switches: Iterable[tuple[int, bool]], length: int) -> np.ndarray:
    """A row of first and last sample for each. A switch to the present state does nothing."""
    edges: list[int] = []
    for index, on in switches:
        if on != len(edges) % 2:
            edges.append(marks.samples[index])
    if len(edges) % 2:
        edges.append(max(length or marks.samples[-1], edges[-1]))
    return np.array(edges, dtype=float).reshape(-1, 2)
