"""How well a method's probabilities order the cases, and whether they mean what they say."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arena.contracts import Floats, Labels
from arena.data.classes import metric_prefix
from arena.tasks.scoring.metrics import Figures

CURVE_POINTS, CALIBRATION_BINS = 100, 10


@dataclass(frozen=True)
class ClassCurves:
    """Precision against recall, and for bins of probability the mean said and the share seen."""

    name: str
    recall: list[float]
    precision: list[float]
    said: list[float]
    seen: list[float]
    counts: list[int]


def judge_probabilities(
    classes: Sequence[str], reference: Labels, probabilities: Floats
) -> tuple[Figures, list[ClassCurves]]:
    """Each class against all others. One that the reference lacks has no figure."""
    figures: Figures = {}
    curves, areas = [], []
    for name, said in zip(classes, probabilities.T, strict=True):
        figures[key := f"{metric_prefix(name)}_ap"], truth = None, reference == name
        if truth.all() or not truth.any():
            continue
        hits, false = _down_the_thresholds(truth, said)
        recall, precision = hits / hits[-1], hits / (hits + false)
        figures[key] = float(np.diff(recall, prepend=0) @ precision)
        areas.append(np.trapezoid(np.r_[0, recall], np.r_[0, false / false[-1]]))
        shown = np.unique(np.searchsorted(recall, np.linspace(0, 1, CURVE_POINTS)))
        across, up = (np.round(each[shown], 4).tolist() for each in (recall, precision))
        curves.append(ClassCurves(name, across, up, *_calibration(truth, said)))
    return figures | {"macro_auroc": float(np.mean(areas)) if areas else None}, curves


def _down_the_thresholds(truth: np.ndarray, said: Floats) -> tuple[np.ndarray, np.ndarray]:
    """The true and the false cases at or above each distinct probability, highest first."""
    order = np.argsort(-said, kind="stable")
    last = np.flatnonzero(np.diff(said[order], append=-1))
    hits = np.cumsum(truth[order])[last]
    return hits, last + 1 - hits


def _calibration(truth: np.ndarray, said: Floats) -> tuple[list[float], list[float], list[int]]:
    bins = np.minimum((said * CALIBRATION_BINS).astype(int), CALIBRATION_BINS - 1)
    counts = np.bincount(bins)
    mean, share = (
        np.bincount(bins, each)[counts > 0] / counts[counts > 0] for each in (said, truth)
    )
    return np.round(mean, 4).tolist(), np.round(share, 4).tolist(), counts[counts > 0].tolist()
