"""The project's own classifier of resting ECGs. See docs/methods/house.md.

Six small networks each read one view of a record: windows of its signal, or its median beat. Half
of them also read the arena's measures of rhythm and waves. Their logits are averaged.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import torch
from scipy.special import expit, ndtri
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, mse_loss

from arena.contracts import Floats

from ..._checks import require_count
from ...features.median_beat import MedianWaves
from . import _networks as nets

WAVES = "median-waves"
BATCH_ROWS, TESTED_ROWS = 64, 256
LEARNING_RATE, WEIGHT_DECAY = 0.004, 0.1
GUESSING_WEIGHT = 0.2  # of the error in guessing the measures, beside that in the labels
QUANTILES = np.linspace(0, 1, 501)
BEAT_SAMPLES = 96  # of a median beat's, so that it can be shifted a little


class Recipe(NamedTuple):
    view: str
    samples: int
    epochs: float  # as a share of the classifier's
    reads_measures: bool
    shift: int = 0  # of a median beat, in samples either way


RECIPES = (
    Recipe("strip", 256, 1.0, False),
    Recipe("strip", 256, 1.0, True),
    Recipe("strip", 160, 1.5, False),
    Recipe("beat", BEAT_SAMPLES, 1.0, False, shift=3),
    Recipe("beat", BEAT_SAMPLES, 1.0, True, shift=3),
    Recipe("dense", BEAT_SAMPLES, 0.75, True, shift=1),
)


class Views(NamedTuple):
    signals: Tensor
    beats: Tensor  # of no samples, without `median-waves`
    measures: Tensor


@dataclass(eq=False)
class RestingClassifier:
    """It reads `signal` at 100 Hz, `median-waves`, and any other columns as its measures."""

    multilabel = True
    input_shape = (12, 64)
    guided = ("ptb-xl/train", "ptb-xl/valid")

    epochs: int = 20
    random_state: int | None = 0

    def fit(
        self,
        X: Floats,
        y: Any,
        signals: Tensor | None,
        feature_names: Sequence[str],
        device: str = "cpu",
        report_epoch: Callable[..., None] = lambda **_: None,
    ) -> Self:
        require_count("epochs", self.epochs)
        if signals is None or len(signals) < 2:
            raise ValueError("house-resting needs the feature set `signal`, of two rows or more.")
        if np.ndim(y) == 1:  # one class a row
            self.classes_ = np.unique(y)
            y = np.asarray(y)[:, None] == self.classes_
        self.is_wave_ = np.array([name.startswith(WAVES) for name in feature_names], bool)
        self.quantiles_ = np.quantile(X[:, ~self.is_wave_], QUANTILES, axis=0).T
        torch.manual_seed(int(np.random.default_rng(self.random_state).integers(2**31)))
        views, target = self._views(X, signals), torch.tensor(y, dtype=torch.float32)
        self.labels_ = target.shape[1]
        self.members_ = [
            (recipe, _trained(recipe, views, target, self.epochs, device, report_epoch))
            for recipe in RECIPES
            if recipe.view == "strip" or self.is_wave_.any()
        ]
        return self

    def predict_proba(self, X: Floats, signals: Tensor) -> Floats:
        views = self._views(X, signals)
        each = [_logits(recipe, member, views, self.labels_) for recipe, member in self.members_]
        found = expit(np.mean(each, axis=0))
        return found / found.sum(axis=1, keepdims=True) if hasattr(self, "classes_") else found

    def predict(self, X: Floats, signals: Tensor) -> Any:
        found = self.predict_proba(X, signals)
        return self.classes_[found.argmax(axis=1)] if hasattr(self, "classes_") else found >= 0.5

    def _views(self, X: Floats, signals: Tensor) -> Views:
        """A measure becomes the normal deviate of its rank in training, which tames outliers."""
        ranks = np.empty((len(X), len(self.quantiles_)))
        for at, (known, own) in enumerate(zip(self.quantiles_, X.T[~self.is_wave_], strict=True)):
            ranks[:, at] = (known.searchsorted(own) + known.searchsorted(own, "right")) / 2
        measures = ndtri((ranks / len(QUANTILES)).clip(0.001, 0.999))
        waves = torch.tensor(X[:, self.is_wave_], dtype=torch.float32)
        beats = waves.reshape(len(X), waves.shape[1] // MedianWaves.POINTS, MedianWaves.POINTS)
        return Views(signals, beats, torch.tensor(measures, dtype=torch.float32))


def _member(recipe: Recipe, views: Views, target: Tensor) -> nets.Member:
    """The dense one guesses no measures: it did worse for it."""
    measures, body = views.measures.shape[1], None
    if recipe.view == "strip":
        body = nets.Convolutional(views.signals.shape[1], nets.STRIP_WIDTHS, nets.STRIP_STRIDES)
    elif recipe.view == "beat":
        body = nets.Convolutional(views.beats.shape[1], nets.BEAT_WIDTHS, nets.BEAT_STRIDES)
    member = nets.Member(
        body or nets.Dense(views.beats.shape[1], recipe.samples),
        measures if recipe.reads_measures else 0,
        target.shape[1] + (measures if body else 0),
    )
    member.last.bias.data[: target.shape[1]] = target.mean(dim=0).logit(1e-4)
    return member


def _trained(
    recipe: Recipe,
    views: Views,
    target: Tensor,
    epochs: int,
    device: str,
    report_epoch: Callable[..., None],
) -> nets.Member:
    member, epochs = _member(recipe, views, target).to(device), math.ceil(epochs * recipe.epochs)
    (rows, labels), weights = target.shape, list(member.parameters())
    groups = [
        {"params": [each for each in weights if each.ndim > 1], "weight_decay": WEIGHT_DECAY},
        {"params": [each for each in weights if each.ndim == 1], "weight_decay": 0.0},
    ]
    optimizer = torch.optim.AdamW(groups, betas=(0.9, 0.99), fused=True)
    steps = rows // BATCH_ROWS or 1
    cycle = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, LEARNING_RATE, max(epochs * steps, 8), pct_start=0.25, cycle_momentum=False
    )
    for _ in range(epochs):
        total = torch.zeros((), device=device)
        for at in torch.randperm(rows).split(BATCH_ROWS)[:steps]:
            x, measures = _drawn(recipe, views, at).to(device), views.measures[at].to(device)
            noise = 0.0 if recipe.view == "strip" else 0.3 * torch.randn_like(measures)
            outputs = member(x, measures + noise)
            loss = binary_cross_entropy_with_logits(outputs[:, :labels], target[at].to(device))
            total += loss.detach()
            if outputs.shape[1] > labels:
                loss = loss + GUESSING_WEIGHT * mse_loss(outputs[:, labels:], measures)
            loss.backward()
            optimizer.step()
            optimizer.zero_grad()
            cycle.step()
        report_epoch(train_loss=total.item() / steps)
    return member.cpu().eval()


def _drawn(recipe: Recipe, views: Views, at: Tensor) -> Tensor:
    """A random window of each of those rows."""
    if recipe.view == "strip":
        windows = views.signals.unfold(2, min(recipe.samples, views.signals.shape[2]), 1)
        return _centred(windows[at, :, torch.randint(windows.shape[2], at.shape)])
    windows = views.beats.unfold(2, recipe.samples, 1)
    shifts = torch.randint(-recipe.shift, recipe.shift + 1, at.shape)
    x = windows[at, :, windows.shape[2] // 2 + shifts]
    return x * (0.1 * torch.randn(*x.shape[:2], 1)).exp() if recipe.view == "dense" else x


@torch.no_grad()
def _logits(recipe: Recipe, member: nets.Member, views: Views, labels: int) -> Floats:
    """Of the mean probability over windows that overlap by half or more."""
    whole = views.signals if recipe.view == "strip" else views.beats
    spare, found = max(whole.shape[2] - recipe.samples, 0), []
    starts = np.linspace(0, spare, math.ceil(2 * spare / recipe.samples) + 1).astype(int)
    for x, measures in zip(
        whole.split(TESTED_ROWS), views.measures.split(TESTED_ROWS), strict=True
    ):
        if recipe.view == "strip":
            windows = [_centred(x[..., start : start + recipe.samples]) for start in starts]
        else:
            windows = [x[..., spare // 2 : spare // 2 + recipe.samples]]
        each = torch.stack([member(one, measures)[:, :labels] for one in windows])
        found.append(each.double().sigmoid().mean(dim=0).logit(1e-12))
    return torch.cat(found).numpy()


def _centred(x: Tensor) -> Tensor:
    return x - x.mean(dim=2, keepdim=True)
