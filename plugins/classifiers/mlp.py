"""A perceptron with two hidden sigmoid layers (Acharya et al. 2004, section 3).

The outputs are sigmoids too, and errors are propagated back from their squared error.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

import numpy as np
import torch
from scipy.spatial.distance import cdist
from sklearn.utils import check_random_state
from torch import Tensor

from arena.contracts import Floats, Labels

from . import _network
from ._base import (
    ClassWeight,
    PaperClassifier,
    Standardized,
    require_choice,
    require_count,
    require_positive,
)


class Perceptron(PaperClassifier):
    """`hidden` lists the layers' sizes. `output` is `per-class`, or the paper's `binary` code.

    `learning_rate` applies to the paper's `gradient-descent`; `lbfgs` finds its own steps.
    """

    citation = (
        "Acharya UR, Kumar A, Bhat PS, et al. Classification of cardiac "
        "abnormalities using heart rate signals. Med Biol Eng Comput 42(3):288-293, 2004."
    )

    def __init__(
        self,
        hidden: Sequence[int] = (10, 10),
        output: str = "per-class",
        optimizer: str = "lbfgs",
        epochs: int = 1000,
        learning_rate: float = 0.9,
        class_weight: ClassWeight = None,
        random_state: int | None = None,
    ) -> None:
        self.hidden = hidden
        self.output = output
        self.optimizer = optimizer
        self.epochs = epochs
        self.learning_rate = learning_rate
        self.class_weight = class_weight
        self.random_state = random_state

    def fit(self, X: Floats, y: Labels) -> Self:
        hidden = list(self.hidden) if isinstance(self.hidden, list | tuple) else [self.hidden]
        for size in hidden:
            require_count("each size in hidden", size)
        require_choice("output", self.output, ("per-class", "binary"))
        require_choice("optimizer", self.optimizer, _network.OPTIMIZERS)
        require_count("epochs", self.epochs)
        require_positive("learning_rate", self.learning_rate)
        X, codes = self._training_rows(X, y)
        self.scaler_ = Standardized.of(X)
        count = len(self.classes_)
        self.targets_ = _binary_code(count) if self.output == "binary" else np.eye(count)
        start = self._initial_parameters([X.shape[1], *hidden, self.targets_.shape[1]])
        weights = self._row_weights(self.class_weight, codes)
        error = _network.squared_error(
            forward, start, self.scaler_(X), self.targets_[codes], weights
        )
        self.parameters_, self.errors_ = _network.train(
            error, start, self.optimizer, self.epochs, self.learning_rate
        )
        return self

    def _initial_parameters(self, sizes: Sequence) -> list[Floats]:
        """Each layer's weights, then its biases."""
        random = check_random_state(self.random_state)
        return [
            random.normal(scale=inputs**-0.5, size=(units, columns))
            for inputs, units in pairwise(sizes)
            for columns in (inputs, 1)
        ]

    def outputs(self, X: Floats) -> Floats:
        """The output layer, to be compared with each class's row of `targets_`."""
        X = self._test_rows(X)
        return _network.outputs(forward, self.parameters_, self.scaler_(X))

    def predict(self, X: Floats) -> Labels:
        # The nearest code in use: with five classes, three of the eight codes mean nothing.
        nearest = cdist(self.outputs(X), self.targets_).argmin(axis=1)
        return self.classes_[nearest]


def forward(parameters: Sequence[Tensor], inputs: Tensor) -> Tensor:
    for weights, biases in zip(parameters[::2], parameters[1::2], strict=True):
        # The clamp spares saturated units from subnormal numbers, which are slow.
        inputs = torch.addmm(biases, weights, inputs).clamp(-20, 20).sigmoid()
    return inputs


def _binary_code(count: int) -> Floats:
    """000 to 111 for eight classes."""
    bits = max((count - 1).bit_length(), 1)
    return (np.arange(count)[:, None] >> np.arange(bits)[::-1] & 1).astype(float)
