"""The usual loss of a network, and what an entry's own loss is offered."""

from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from arena.errors import unknown
from arena.runner.steps.learner import Learner


class BinaryCrossEntropy(nn.BCEWithLogitsLoss):
    def __init__(self, pos_weight: Tensor | None = None, label_smoothing: float = 0.0) -> None:
        super().__init__(pos_weight=pos_weight)
        self.label_smoothing = label_smoothing

    def forward(self, input: Tensor, target: Tensor) -> Tensor:
        return super().forward(input, target + self.label_smoothing * (0.5 - target))


def loss_options(learner: Learner, target: np.ndarray, device: str) -> dict[str, Any]:
    """By the names that torch's losses give them."""
    options: dict[str, Any] = {}
    if learner.training.class_weight is not None:
        weights = torch.tensor(_class_weights(learner, target), dtype=torch.float32, device=device)
        options["pos_weight" if learner.multilabel else "weight"] = weights
    if smoothing := learner.training.label_smoothing:
        options["label_smoothing"] = smoothing
    return options


def usual_loss(learner: Learner, options: dict[str, Any]) -> nn.Module:
    return (BinaryCrossEntropy if learner.multilabel else nn.CrossEntropyLoss)(**options)


def _class_weights(learner: Learner, target: np.ndarray) -> Any:
    classes, given = learner.classes, learner.training.class_weight
    if isinstance(given, dict):
        if absent := given.keys() - set(classes):
            raise ValueError(unknown("class in `class_weight`,", min(absent), classes))
        return [given.get(name, 1.0) for name in classes]
    if learner.multilabel:
        positives = target.sum(axis=0)
        weights = np.maximum(len(target) - positives, 1) / np.maximum(positives, 1)
    else:
        counts = np.bincount(target, minlength=len(classes))
        weights = len(target) / np.count_nonzero(counts) / np.where(counts, counts, len(target))
    return weights if given == "balanced" else np.sqrt(weights)
