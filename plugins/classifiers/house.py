"""The project's own beat classifier: small networks, trained on real and on simulated patients.

It is made for the `house` features. On other columns, or with classes other than AAMI's, it
learns from the given rows alone.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.ndimage
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler

from arena.contracts import Floats, Indices, Labels

from .._checks import require_count
from .._guided import HOUSE_BEATS
from ..features.house import HouseFeatures
from ._simulator import IN_FIBRILLATION, simulated_patient, simulated_strip

AAMI_CLASSES = {"N", "S", "V", "F", "Q"}
SIMULATED_BEATS = 200
# The most rows of a class that one record gives one network, so that no patient defines a class.
REAL_ROWS, REAL_NORMAL_ROWS = 400, 1000
SIMULATED_ROWS, SIMULATED_NORMAL_ROWS = 60, 200

HIDDEN_UNITS = (64, 32)
WEIGHT_DECAY = 0.4
LEARNING_RATE = 0.004
BATCH_ROWS = 512
STEPS = 600
MOST_EPOCHS = 100
INPUT_NOISE = 0.4  # standard deviations
INPUT_LIMIT = 6.0  # likewise
PREDICTION_ROWS = 10_000

RUN_COLUMNS = ("rr", "qrs_off")
LIKE_RR, LIKE_OFF = 0.06, 0.7  # differences in those columns that still make one run
NORMAL_OFF = -2.5  # below this, shapes differ by noise alone
SMOOTHING_PASSES = 8
RHYTHM_BEATS = 61  # over which fibrillation is judged
NORMAL_ODDS = 1.5  # ectopic beats are rarer among people than among the simulated patients


@dataclass(eq=False, repr=False)
class HouseClassifier(ClassifierMixin, BaseEstimator):
    """The mean of `networks` networks, trained with `simulated_patients` beside the real ones.

    With `smooth`, neighbouring beats of like interval and shape share their evidence.
    """

    transductive = True
    guided = HOUSE_BEATS

    simulated_patients: int = 500
    networks: int = 5
    smooth: bool = True
    random_state: int | None = 0

    def fit(
        self,
        X: Floats,
        y: Labels,
        records: Indices | None = None,
        feature_names: Sequence[str] | None = None,
    ) -> Self:
        require_count("simulated_patients", self.simulated_patients, least=0)
        require_count("networks", self.networks)
        random = np.random.default_rng(self.random_state)
        X, y = np.asarray(X, dtype=np.float32), np.asarray(y)
        names = [] if feature_names is None else list(feature_names)
        self.classes_ = np.unique(y)
        records = np.zeros(len(y), dtype=np.int64) if records is None else np.asarray(records)
        pools = _pools(y, records, REAL_ROWS, REAL_NORMAL_ROWS)

        smoothing = self.smooth and set(RUN_COLUMNS) <= set(names)
        self.run_columns_ = [names.index(name) for name in RUN_COLUMNS] if smoothing else []
        self.simulated_training = bool(self.simulated_patients) and can_simulate(
            "house", names, self.classes_
        )
        if self.simulated_training:
            rows, labels, patients = _simulate(random, self.simulated_patients, names)
            known = np.isin(np.where(labels == IN_FIBRILLATION, "N", labels), self.classes_)
            extra = _pools(labels[known], patients[known], SIMULATED_ROWS, SIMULATED_NORMAL_ROWS)
            pools += [(pool + len(y), most) for pool, most in extra]
            X, y = np.vstack([X, rows[known]]), np.r_[y, labels[known]]

        self.labels_, codes = np.unique(y, return_inverse=True)
        self.scaler_ = StandardScaler().fit(X[_draw(random, pools)])
        self.networks_ = []
        for _ in range(self.networks if len(self.classes_) > 1 else 0):
            drawn = _draw(random, pools)
            self.networks_.append(_train(random, self._scaled(X[drawn]), codes[drawn]))
        return self

    def predict_proba(self, X: Floats, records: Indices | None = None) -> Floats:
        X = np.asarray(X)
        records = np.zeros(len(X), np.int64) if records is None else np.asarray(records)
        shares: Floats = np.ones((len(X), len(self.labels_)))
        for start in range(0, len(X) if self.networks_ else 0, PREDICTION_ROWS):
            block = slice(start, start + PREDICTION_ROWS)
            scaled = self._scaled(X[block])
            shares[block] = np.mean([each.predict_proba(scaled) for each in self.networks_], axis=0)
        if self.run_columns_:
            rr, off = X[:, self.run_columns_].T
            shares = _agree_along_runs(shares, rr, off, records)
        if len(self.labels_) == len(self.classes_):
            return shares
        by_class = _without_fibrillation(dict(zip(self.labels_, shares.T, strict=True)), records)
        shares = np.column_stack([by_class[name] for name in self.classes_])
        return shares / shares.sum(axis=1, keepdims=True)

    def predict(self, X: Floats, records: Indices | None = None) -> Labels:
        return self.classes_[self.predict_proba(X, records).argmax(axis=1)]

    def _scaled(self, X: Floats) -> Floats:
        scaled = self.scaler_.transform(np.asarray(X, dtype=np.float32))
        return np.clip(scaled, -INPUT_LIMIT, INPUT_LIMIT)


def _agree_along_runs(shares: Floats, rr: Floats, off: Floats, records: Indices) -> Floats:
    """Let probabilities diffuse between successive rows, but not across a change of rhythm."""
    change = (np.diff(rr) / LIKE_RR) ** 2 + (np.diff(np.maximum(off, NORMAL_OFF)) / LIKE_OFF) ** 2
    link = np.exp(-change)[:, None]
    link[np.diff(records) != 0] = 0
    for _ in range(SMOOTHING_PASSES):
        mixed = shares.copy()
        mixed[1:] += link * shares[:-1]
        mixed[:-1] += link * shares[1:]
        shares = mixed / mixed.sum(axis=1, keepdims=True)
    return shares


def _without_fibrillation(shares: dict[str, Floats], records: Indices) -> dict[str, Floats]:
    """Its beats are N, the early ones too: fibrillating atria have no premature beats."""
    ends = np.flatnonzero(np.diff(records)) + 1

    def around(values: Floats) -> Floats:
        parts = np.split(values, ends)
        return np.concatenate([scipy.ndimage.uniform_filter1d(at, RHYTHM_BEATS) for at in parts])

    fibrillating, early = shares[IN_FIBRILLATION], shares.get("S", 0.0)
    conducted = shares["N"] + early + fibrillating
    early = early * np.clip(1 - around(fibrillating) / (around(conducted) + 1e-6), 0, 1)
    return shares | {"N": NORMAL_ODDS * (conducted - early), "S": early}


def can_simulate(method: str, names: Sequence[str], classes: Labels) -> bool:
    ours = len(names) > 0 and set(names) <= set(HouseFeatures().columns)
    if ours and set(classes) <= AAMI_CLASSES:
        return len(classes) > 1
    warnings.warn(
        f"{method} was trained without its simulated patients, "
        "which need the house features alone and AAMI classes.",
        stacklevel=3,
    )
    return False


def _simulate(
    random: np.random.Generator, patients: int, names: Sequence[str]
) -> tuple[Floats, Labels, Indices]:
    """The named columns for the beats of new simulated patients, their classes and records.

    Each patient gives a whole record, and a short and troubled strip of it.
    """
    features = HouseFeatures()
    columns = [features.columns.index(name) for name in names]
    rows, labels = [], []
    for _ in range(patients):
        whole = simulated_patient(random, SIMULATED_BEATS)
        for ecg, beats, classes in (whole, simulated_strip(random, whole)):
            rows.append(features.extract(ecg, beats)[:, columns])
            labels.append(classes)
    records = np.arange(len(rows)).repeat([len(each) for each in rows])
    return np.vstack(rows), np.concatenate(labels), records


def _pools(y: Labels, records: Indices, most: int, most_normal: int) -> list[tuple[Indices, int]]:
    """The rows of each class in each record, and how many of them to draw at most."""
    pools = []
    for name in np.unique(y):
        rows = np.flatnonzero(y == name)
        limit = most_normal if name in ("N", IN_FIBRILLATION) else most
        pools += [(rows[records[rows] == each], limit) for each in np.unique(records[rows])]
    return pools


def _draw(random: np.random.Generator, pools: list[tuple[Indices, int]]) -> Indices:
    return np.concatenate([random.permutation(pool)[:most] for pool, most in pools])


def _train(random: np.random.Generator, X: Floats, y: Indices) -> MLPClassifier:
    """A short training on blurred rows: a longer or sharper one learns the patients."""
    network = MLPClassifier(
        HIDDEN_UNITS,
        alpha=WEIGHT_DECAY,
        batch_size=min(BATCH_ROWS, len(X)),
        learning_rate_init=LEARNING_RATE,
        max_iter=min(-(-STEPS * BATCH_ROWS // len(X)), MOST_EPOCHS),
        random_state=int(random.integers(2**31)),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return network.fit(X + INPUT_NOISE * random.standard_normal(X.shape, dtype=np.float32), y)
