"""One network that reads about a minute of signal, and labels every beat in it."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any, Self

import numpy as np
import torch
from sklearn.preprocessing import StandardScaler
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from arena.contracts import Floats, Indices, Labels

from ..._checks import require_count
from ..._guided import HOUSE_BEATS, POOLED
from ...features.house import HouseFeatures
from ...features.house.beat_waves import LEADS, SAMPLES, BeatWaves
from .._simulator import IN_FIBRILLATION, simulated_patient
from ..house import INPUT_LIMIT, SIMULATED_BEATS, HouseClassifier, can_simulate
from ._network import BeatSequence
from ._stretches import BATCH_STRETCHES, STRETCH_BEATS, UNKNOWN, Beats, batches, intervals_of

INTERVAL = "rr"  # the column with the logarithm of the seconds since the last beat
LEARNING_RATE, WEIGHT_DECAY = 0.004, 0.05
FIBRILLATION_WEIGHT = 0.3


@dataclass(eq=False)
class SequenceClassifier:
    """It reads the feature set `beat-waves`, and the column `rr` of `house` with any of the others.

    An epoch draws as many beats as the real and simulated patients have. With `with_house`, its
    probabilities are averaged with those of the `house` classifier.
    """

    input_shape = (2 * LEADS, SAMPLES)
    transductive = True
    guided = tuple(dict.fromkeys((*HOUSE_BEATS, *POOLED)))

    epochs: int = 8
    width: int = 64
    simulated_patients: int = 3000
    with_house: bool = False
    random_state: int | None = 0

    def fit(
        self,
        X: Floats,
        y: Labels,
        signals: Tensor | None,
        records: Indices,
        feature_names: Sequence[str],
        report_epoch: Callable[..., None] = lambda **_: None,
    ) -> Self:
        require_count("epochs", self.epochs)
        require_count("width", self.width, least=2)
        if self.width % 2:
            raise ValueError(f"width must be even, not {self.width}.")
        require_count("simulated_patients", self.simulated_patients, least=0)
        self.classes_, self.columns_ = np.unique(y), list(feature_names)
        if signals is None or signals.shape[1:] != self.input_shape:
            raise ValueError("sequence needs the feature set `beat-waves`, and no other of signal.")
        if not self.columns_:
            raise ValueError("sequence needs columns too, such as those of `house`.")
        if INTERVAL not in self.columns_:
            warnings.warn("sequence has no column `rr`, and so reads no rhythm.", stacklevel=2)
        self.simulated_training = bool(self.simulated_patients) and can_simulate(
            "sequence", self.columns_, self.classes_
        )

        random = np.random.default_rng(self.random_state)
        torch.manual_seed(int(random.integers(2**31)))
        simulated = [
            self._simulated(random)
            for _ in range(self.simulated_training * self.simulated_patients)
        ]
        self.scaler_ = StandardScaler().fit(np.vstack([X[::10], *(s[0][::5] for s in simulated)]))
        real = [self._beats(X[at], signals[at], y[at]) for at in _records(records)]
        others = [self._beats(*each, is_simulated=True) for each in simulated]
        self.network_ = BeatSequence(len(self.classes_), X.shape[1], self.width)
        normal = max(range(len(self.classes_)), key=lambda at: (y == self.classes_[at]).sum())
        beats = sum(len(record.waves) for record in (*real, *others))
        steps = -(-beats // (BATCH_STRETCHES * STRETCH_BEATS))
        self._train(batches(random, real, others, normal), steps, report_epoch)
        if self.with_house:
            self.house_ = HouseClassifier(random_state=self.random_state)
            self.house_.fit(X, y, records, feature_names)
        return self

    def predict_proba(self, X: Floats, signals: Tensor, records: Indices) -> Floats:
        each = [self._shares(self._beats(X[at], signals[at])) for at in _records(records)]
        shares = np.vstack(each)
        return (shares + self.house_.predict_proba(X, records)) / 2 if self.with_house else shares

    def predict(self, X: Floats, signals: Tensor, records: Indices) -> Labels:
        return self.classes_[self.predict_proba(X, signals, records).argmax(axis=1)]

    def _simulated(self, random: np.random.Generator) -> tuple[Floats, Tensor, Labels]:
        ecg, beats, labels = simulated_patient(random, SIMULATED_BEATS)
        features = HouseFeatures()
        X = features.extract(ecg, beats)[:, list(map(features.columns.index, self.columns_))]
        return X, torch.from_numpy(BeatWaves().extract(ecg, beats)).half(), labels

    def _beats(self, X: Floats, waves: Tensor, y: Any = "", is_simulated: bool = False) -> Beats:
        fibrillating = np.broadcast_to(y == IN_FIBRILLATION, len(X)) & is_simulated
        y = np.where(fibrillating, "N", y)
        codes = np.where(np.isin(y, self.classes_), self.classes_.searchsorted(y), UNKNOWN)
        extras = self.scaler_.transform(X).clip(-INPUT_LIMIT, INPUT_LIMIT)
        rr = X[:, self.columns_.index(INTERVAL)] if INTERVAL in self.columns_ else np.zeros(len(X))
        return Beats(
            waves,
            intervals_of(rr),
            torch.tensor(extras, dtype=torch.float32),
            torch.tensor(codes),
            torch.tensor(fibrillating if is_simulated else [UNKNOWN] * len(X), dtype=torch.float32),
        )

    def _train(
        self, stream: Iterator[Beats], steps: int, report_epoch: Callable[..., None]
    ) -> None:
        weights = list(self.network_.parameters())
        optimizer = torch.optim.AdamW(weights, weight_decay=WEIGHT_DECAY, fused=True)
        cycle = torch.optim.lr_scheduler.OneCycleLR(
            optimizer, LEARNING_RATE, self.epochs * steps, pct_start=0.15
        )
        for _ in range(self.epochs):
            losses = []
            for batch in islice(stream, steps):
                optimizer.zero_grad()
                (loss := _loss(self.network_(*batch[:3]), batch)).backward()
                torch.nn.utils.clip_grad_norm_(weights, 1.0)
                optimizer.step()
                cycle.step()
                losses.append(loss.item())
            report_epoch(train_loss=np.mean(losses))
        self.network_.zero_grad()
        self.network_.eval()

    @torch.no_grad()
    def _shares(self, record: Beats) -> Floats:
        """Stretches overlap by half, count most at their middle, and are read either way up."""
        count = len(record.waves)
        length = min(STRETCH_BEATS, count)
        firsts = torch.tensor([*range(0, count - length, STRETCH_BEATS // 2), count - length])
        taper = torch.hann_window(length + 2, periodic=False)[1:-1, None]
        total = torch.zeros(count, len(self.classes_))
        for rows in (firsts[:, None] + torch.arange(length)).split(BATCH_STRETCHES):
            waves, intervals, extras, *_ = record.at(rows)
            for sign in (1, -1):
                shares = self.network_(sign * waves, intervals, extras)[..., :-1].softmax(dim=-1)
                total.index_add_(0, rows.flatten(), (taper * shares).flatten(0, 1))
        return (total / total.sum(dim=1, keepdim=True)).double().numpy()


def _loss(logits: Tensor, batch: Beats) -> Tensor:
    """Fibrillation is learned beside the classes, since its early beats are N and not S."""
    by_class = cross_entropy(
        logits[..., :-1].mT, batch.classes, ignore_index=UNKNOWN, label_smoothing=0.01
    )
    known = (batch.fibrillating != UNKNOWN).float()
    rhythm = binary_cross_entropy_with_logits(logits[..., -1], batch.fibrillating * known, known)
    return by_class + FIBRILLATION_WEIGHT * rhythm


def _records(records: Indices) -> list[slice]:
    edges = [0, *np.flatnonzero(np.diff(records)) + 1, len(records)]
    return [slice(*each) for each in pairwise(edges)]
