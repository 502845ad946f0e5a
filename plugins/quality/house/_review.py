"""Labels that the recording as a whole speaks against.

A classifier takes the commonest shape for the normal one, and judges a beat by those nearby.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from arena.contracts import Floats, Indices, Labels

from ._atria import follow_p_waves
from ._episodes import runs
from ._false_detections import without_spikes
from ._pacing import FEWEST_BEATS, PACED_WIDTH_S, paced_beats
from ._trace import Trace, disorder

CONDUCTED = set("NLRBAaJS")  # symbols of beats that reach the ventricles the usual way
NARROW_S, WIDE_S, VERY_WIDE_S = 0.06, 0.1, 0.11
FAST_S, VENTRICULAR_SHARE, REGULAR = 0.6, 0.4, 0.02
SLOWER, SUDDEN = 0.15, 0.1  # changes of the interval's logarithm
PACED = "Some beats look paced."
NO_NORMAL_BEAT = "The usual beats do not look normal, as in ventricular tachycardia."
MAY_BE_PACED = (
    "The usual beats are wide, and are labelled as bundle branch block would be. Pacing looks the "
    "same where the recorder has removed the spikes: if there is a pacemaker, distrust the labels."
)
NO_SUCH_CLASS = "The model has no class for such beats, so distrust its labels."


def review(
    signal: Floats, fs: float, beats: Indices, labels: Labels, classes: Mapping[str, Sequence[str]]
) -> tuple[Labels, list[str]]:
    if len(beats) < FEWEST_BEATS:
        return labels, []
    class_of = {symbol: name for name, symbols in classes.items() for symbol in symbols}
    trace = Trace(without_spikes(signal[:, None])[:, 0], fs)
    if "A" in class_of and "N" in class_of and (early := labels == class_of["A"]).any():
        labels = np.where(_quickening(beats, early), class_of["N"], labels)

    conducted = [name for name, symbols in classes.items() if CONDUCTED.intersection(symbols)]
    if (paced := paced_beats(signal, trace, beats)).any():
        return _relabelled(labels, paced, class_of.get("/"), PACED)
    if not (normal := np.isin(labels, conducted)).any():
        return labels, []
    centres = trace.centred(beats)
    width = float(np.median(trace.widths(centres[normal])))
    if _none_is_normal(trace, centres, normal, width):
        return _relabelled(labels, normal, class_of.get("Q"), NO_NORMAL_BEAT)
    return labels, [MAY_BE_PACED] if width > PACED_WIDTH_S else []


def _relabelled(
    labels: Labels, odd: np.ndarray, name: str | None, warning: str
) -> tuple[Labels, list[str]]:
    if name is None:
        return labels, [f"{warning} {NO_SUCH_CLASS}"]
    return np.where(odd, name, labels), [f"{warning} They are labelled {name}."]


def _quickening(beats: Indices, early: np.ndarray) -> np.ndarray:
    """The runs of early beats that the rate reached by degrees. An ectopic run starts at once."""
    rr, gradual = np.log(np.maximum(np.diff(beats), 1)), np.zeros(len(beats), bool)
    for first, last in runs(early[1:]):
        if len(slower := np.flatnonzero(rr[:first] > np.median(rr[first:last]) + SLOWER)):
            gradual[1:][first:last] = np.diff(rr[slower[-1] : last]).min() > -SUDDEN
    return gradual


def _none_is_normal(trace: Trace, centres: Indices, normal: np.ndarray, width: float) -> bool:
    intervals = np.diff(centres)
    is_fast = intervals.mean() < FAST_S * trace.fs
    if is_fast and (~normal).mean() > VENTRICULAR_SHARE:  # as when two shapes alternate
        return width > NARROW_S
    if np.median(disorder(intervals, 3)) > REGULAR:  # as in fibrillation with bundle branch block
        return False
    if is_fast:
        return width > WIDE_S
    return width > VERY_WIDE_S and not follow_p_waves(trace, centres[normal])
