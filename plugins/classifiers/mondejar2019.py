"""Mondéjar-Guerra et al. 2019: one SVM for each of four kinds of feature, joined by product.

Intervals run between beats only. The authors' run between all annotations, which leaks labels.
Sample counts are at 360 Hz, to which every record is brought.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Self

import numpy as np
import pywt
from scipy.special import expit
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from arena import dsp
from arena.contracts import ECG, Floats, Indices, Labels

from .._checks import require_number
from ._at_360_hz import RATE_HZ, peaks_without_baseline, trailing_mean
from ._base import PaperClassifier

CITATION = (
    "Mondéjar-Guerra V, Novo J, Rouco J, Penedo MG, Ortega M. Heartbeat classification fusing "
    "temporal and morphological information of ECGs via ensemble of classifiers. "
    "Biomed Signal Process Control 47:41-48, 2019."
)
PEAK_WITHIN, HALF_WINDOW, RECENT_INTERVALS, LONG_TERM_S = 20, 90, 10, 300
MEMBERS = {"timing": 8, "wavelet": 23, "moments": 10, "shape": 4}
BATCH_ROWS, LEAST_EXPONENT = 16, -40
PIECES = 15, 165, 30
LANDMARKS = (0, 40, np.argmax), (75, 85, np.argmin), (95, 105, np.argmin), (150, 180, np.argmax)


class MondejarFeatures:
    citation, transductive = CITATION, True
    columns = tuple(f"{member}_{at}" for member, count in MEMBERS.items() for at in range(count))

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        if not len(beats):
            return np.empty((0, len(self.columns)))
        signal, peaks = peaks_without_baseline(ecg, beats, PEAK_WITHIN)
        cut = signal.take(peaks[:, None] + np.arange(-HALF_WINDOW, HALF_WINDOW), mode="clip")
        wavelet = pywt.wavedec(cut, "haar", level=3)[0]
        return np.hstack([timing(peaks), wavelet, _moments(cut), _shape(cut)])


def timing(peaks: Indices) -> Floats:
    before, after = dsp.rr_intervals(peaks, RATE_HZ)
    recent = trailing_mean(before, np.arange(len(peaks)) - RECENT_INTERVALS + 1)
    times = np.maximum.accumulate(peaks) / RATE_HZ
    long_term = trailing_mean(before, np.searchsorted(times, times - LONG_TERM_S))
    intervals = np.column_stack([before, after, recent, long_term])
    return np.hstack([intervals, intervals / intervals.mean(axis=0)])


def _moments(cut: Floats) -> Floats:
    first, end, length = PIECES
    pieces = cut[:, first:end].reshape(len(cut), -1, length)
    varies = np.ptp(pieces, axis=2) > 0
    spread = np.where(varies, pieces.std(axis=2), np.inf)[..., None]
    standard = (pieces - pieces.mean(axis=2, keepdims=True)) / spread
    return np.hstack([(standard**3).mean(axis=2), (standard**4).mean(axis=2) - 3 * varies])


def _shape(cut: Floats) -> Floats:
    found = [first + pick(cut[:, first:end], axis=1) for first, end, pick in LANDMARKS]
    times = np.column_stack([np.full(len(cut), HALF_WINDOW), *found])
    points = np.stack([times, np.take_along_axis(cut, times, axis=1)])
    spans = np.ptp(points, axis=2, keepdims=True)
    return np.hypot(*(points[..., 1:] - points[..., :1]) / np.where(spans > 0, spans, 1))


class MondejarEnsemble(PaperClassifier):
    """A member is the columns whose names agree up to the last underscore. `unlearned` are the
    classes that the paper leaves out."""

    citation = CITATION

    def __init__(self, C: float = 0.001, unlearned: Sequence[str] = ("Q",)) -> None:
        self.C, self.unlearned = C, unlearned

    def fit(self, X: Floats, y: Labels, feature_names: Sequence[str] | None = None) -> Self:
        require_number("C", self.C)
        kept = ~np.isin(y, self.unlearned)
        X, codes = self._training_rows(X[kept], y[kept], feature_names)
        weights = dict(enumerate(len(codes) / np.bincount(codes)))
        names = np.array([column.rpartition("_")[0] for column in self.columns_])
        self.members_ = []
        for own in (names == name for name in dict.fromkeys(names)):
            scaler = StandardScaler().fit(X[:, own])
            svm = SVC(C=self.C, gamma="auto", class_weight=weights, shrinking=False)
            self.members_.append((own, scaler, svm.fit(scaler.transform(X[:, own]), codes)))
        return self

    def predict(self, X: Floats) -> Labels:
        X = self._test_rows(X)
        totals = [votes(svm, scaler.transform(X[:, own])) for own, scaler, svm in self.members_]
        return self.classes_[np.prod(totals, axis=0).argmax(axis=1)]


def votes(svm: SVC, X: Floats) -> Floats:
    """Each pair's decision value d adds sigmoid(d) to its first class, the rest to its second."""
    totals, pairs = np.zeros((len(X), len(svm.classes_))), combinations(svm.classes_, 2)
    for (first, second), value in zip(pairs, decisions(svm, X).T, strict=True):
        totals[:, first] += expit(value)
        totals[:, second] += expit(-value)
    return totals


def decisions(svm: SVC, X: Floats) -> Floats:
    """As libsvm's, which is far slower where nearly every row is a support vector."""
    owner, count = np.repeat(svm.classes_, svm.n_support_), len(svm.classes_)
    weights = np.column_stack(
        [
            svm.dual_coef_[second - 1] * (owner == first)
            + svm.dual_coef_[first] * (owner == second)
            for first, second in combinations(range(count), 2)
        ]
    ).astype("f4")
    # exp(-|x - v|² / features), with all of the exponent in one product.
    rows, vectors = X / np.sqrt(X.shape[1]), svm.support_vectors_ / np.sqrt(X.shape[1])
    rows = np.c_[2 * rows, -(rows**2).sum(axis=1), -np.ones(len(rows))].astype("f4")
    vectors = np.c_[vectors, np.ones(len(vectors)), (vectors**2).sum(axis=1)].T.astype("f4", "C")
    batches = np.array_split(rows, len(rows) // BATCH_ROWS + 1)
    kernels = (np.exp(np.maximum(each @ vectors, LEAST_EXPONENT)) for each in batches)
    values = np.vstack([each @ weights for each in kernels]) + svm.intercept_
    return -values if count == 2 else values  # scikit-learn turns a lone pair's sign
