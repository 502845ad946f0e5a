"""A wavelet neural network (Benali et al. 2010, equations 7 to 22).

Each hidden unit applies a wavelet, with its own shift and scale, to a weighted sum of the inputs.
The outputs, one per class, are linear in the units. Everything is learned on squared error.
"""

from collections.abc import Sequence
from functools import partial
from typing import Self

import numpy as np
import torch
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
from ._wavelets import WAVELETS, Activation

SCALE_SHARE = 0.2  # equation 22
# Meyer's wavelet swings this much faster than Morlet's; started as narrow, it often sticks.
STRETCH = {"meyer": 2.5}


class WaveletNetwork(PaperClassifier):
    """`initial_scale` is 0.2 of the `range` of a unit's input or, as printed, of its ends' `sum`.

    `learning_rate` applies to the paper's `gradient-descent`; `lbfgs` finds its own steps.
    """

    citation = (
        "Benali R, Bereksi Reguig F, Hadj Slimane Z. Automatic classification of heartbeats "
        "using wavelet neural network. 2010."
    )

    def __init__(
        self,
        wavelet: str = "morlet",
        hidden: int = 10,
        optimizer: str = "lbfgs",
        epochs: int = 2000,
        learning_rate: float = 0.1,
        initial_scale: str = "range",
        class_weight: ClassWeight = None,
        random_state: int | None = None,
    ) -> None:
        self.wavelet = wavelet
        self.hidden = hidden
        self.optimizer = optimizer
        self.epochs = epochs
        self.learning_rate = learning_rate
        self.initial_scale = initial_scale
        self.class_weight = class_weight
        self.random_state = random_state

    def fit(self, X: Floats, y: Labels) -> Self:
        require_choice("wavelet", self.wavelet, WAVELETS)
        require_choice("optimizer", self.optimizer, _network.OPTIMIZERS)
        require_choice("initial_scale", self.initial_scale, ("range", "sum"))
        require_count("hidden", self.hidden)
        require_count("epochs", self.epochs)
        require_positive("learning_rate", self.learning_rate)
        X, codes = self._training_rows(X, y)
        self.scaler_ = Standardized.of(X)
        X = self.scaler_(X)
        start = self._initial_parameters(X)
        error = _network.squared_error(
            partial(forward, self.wavelet),
            start,
            X,
            np.eye(len(self.classes_))[codes],
            self._row_weights(self.class_weight, codes),
        )
        self.parameters_, self.errors_ = _network.train(
            error, start, self.optimizer, self.epochs, self.learning_rate
        )
        return self

    def _initial_parameters(self, X: Floats) -> list[Floats]:
        """Weights between 0 and 1; each wavelet in the middle of its input, and spanning it."""
        random = check_random_state(self.random_state)
        weights = random.uniform(size=(self.hidden, X.shape[1]))
        sums = weights @ X.T
        alpha, beta = sums.min(axis=1, keepdims=True), sums.max(axis=1, keepdims=True)
        scales = SCALE_SHARE * (beta - alpha if self.initial_scale == "range" else alpha + beta)
        scales *= STRETCH.get(self.wavelet, 1)
        output_weights = random.uniform(size=(len(self.classes_), self.hidden))
        biases = np.zeros((len(self.classes_), 1))
        return [
            weights,
            (alpha + beta) / 2,
            np.where(scales > 0, scales, 1),
            output_weights,
            biases,
        ]

    def outputs(self, X: Floats) -> Floats:
        """The network's output for each class, trained towards 1 for the right one and else 0."""
        X = self._test_rows(X)
        return _network.outputs(partial(forward, self.wavelet), self.parameters_, self.scaler_(X))

    def predict(self, X: Floats) -> Labels:
        best = self.outputs(X).argmax(axis=1)
        return self.classes_[best]


def forward(wavelet: str, parameters: Sequence[Tensor], inputs: Tensor) -> Tensor:
    """Equation 7."""
    weights, shifts, scales, output_weights, biases = parameters
    t = torch.addmm(-shifts / scales, weights / scales, inputs)
    return torch.addmm(-biases, output_weights, Activation.apply(t, wavelet))
