"""How well a method's probabilities order the cases, and whether they mean what they say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array

from arena.contracts import Floats
from arena.data.classes import metric_prefix
from arena.tasks.scoring.metric import INDEX, Cases, Metric, Weighted
from arena.tasks.scoring.scorer import defined_mean, ratio

CURVE_POINTS, CALIBRATION_BINS = 100, 10
VALUES_AT_ONCE = 1_000_000  # thresholds times sets of weights


@dataclass(frozen=True)
class ClassCurves:
    """Precision against recall, and for bins of probability the mean said and the share seen."""

    name: str
    recall: list[float]
    precision: list[float]
    said: list[float]
    seen: list[float]
    counts: list[int]


def probability_metrics(classes: tuple[str, ...], called: str = "classes") -> Iterator[Metric]:
    """Each class against all others. One that the reference lacks has no figure."""
    areas = [partial(_areas, column) for column in range(len(classes))]
    metric = partial(Metric, unit=INDEX, of_cases=True)

    def mean(which: int, of: Sequence[Any], weighted: Weighted) -> Any:
        return defined_mean(weighted.once(each)[which] for each in of)

    for which, kind in enumerate(("AP", "AUROC")):
        for name, own in zip(classes, areas, strict=True):
            key = f"{metric_prefix(name)}_{kind.lower()}"
            yield metric(key, f"{name} {kind}", partial(mean, which, [own]), classes=(name,))
        key, words = f"macro_{kind.lower()}", f"the mean of the {called}’ {kind}"
        yield metric(key, key, partial(mean, which, areas), classes=classes, words=words)


def _areas(column: int, weighted: Weighted) -> np.ndarray:
    """Average precision and AUROC, as scikit-learn gives them with a `sample_weight`."""
    assert weighted.cases
    owners, patient, truth, said, _ = weighted.cases
    truth, said, patients = truth[:, column], said[:, column], len(owners)
    weights = weighted.once(_weights)
    # Only a threshold at a positive case adds to either area. The highest comes first.
    thresholds = np.unique(-said[truth])

    def first_reaching(chosen: np.ndarray, side: Any) -> csr_array:
        """Each patient's cases by the first threshold that they reach. The last row is for none."""
        place = np.searchsorted(thresholds, -said[chosen], side), patient[chosen]
        return csr_array((np.ones(chosen.sum()), place), shape=(len(thresholds) + 1, patients))

    positive, negative = first_reaching(truth, "left"), first_reaching(~truth, "left")
    tables = positive, negative, first_reaching(~truth, "right")  # the last leaves out ties
    areas = []
    blocks = 1 + len(thresholds) * weights.shape[1] // VALUES_AT_ONCE
    for block in np.array_split(weights, min(blocks, weights.shape[1]), axis=1):
        new = positive @ block
        hits, false, above = (np.cumsum(table @ block, axis=0) for table in tables)
        precision = hits / np.maximum(hits + false, np.finfo(float).tiny)
        positives = hits[-1] * (false[-1] > 0)
        ap = ratio((new * precision).sum(axis=0), positives)
        auroc = 1 - ratio((new * (false + above)).sum(axis=0) / 2, positives * false[-1])
        areas.append([ap, auroc])
    return np.hstack(areas)


def _weights(weighted: Weighted) -> np.ndarray:
    assert weighted.cases
    return weighted.weigh(eye_array(len(weighted.cases.owners)))


def class_curves(classes: Sequence[str], cases: Cases) -> Iterator[ClassCurves]:
    for name, truth, said in zip(classes, cases.truth.T, cases.probabilities.T, strict=True):
        if truth.any() and not truth.all():
            recall, precision = _precision_recall(truth, said)
            yield ClassCurves(name, recall, precision, *_calibration(truth, said))


def _precision_recall(truth: np.ndarray, said: Floats) -> tuple[list[float], list[float]]:
    order = np.argsort(-said, kind="stable")
    last = np.flatnonzero(np.diff(said[order], append=-1))  # of each distinct probability
    hits = np.cumsum(truth[order])[last]
    recall, precision = hits / hits[-1], hits / (last + 1)
    shown = np.unique(np.searchsorted(recall, np.linspace(0, 1, CURVE_POINTS)))
    return np.round(recall[shown], 4).tolist(), np.round(precision[shown], 4).tolist()


def _calibration(truth: np.ndarray, said: Floats) -> tuple[list[float], list[float], list[int]]:
    bins = np.minimum((said * CALIBRATION_BINS).astype(int), CALIBRATION_BINS - 1)
    counts = np.bincount(bins)
    mean, share = (
        np.bincount(bins, each)[counts > 0] / counts[counts > 0] for each in (said, truth)
    )
    return np.round(mean, 4).tolist(), np.round(share, 4).tolist(), counts[counts > 0].tolist()
