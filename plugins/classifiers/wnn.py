"""A wavelet neural network (Benali et al. 2010, equations 7 to 22).

Each hidden unit applies a wavelet, with its own shift and scale, to a weighted sum of the inputs.
The outputs, one per class, are linear in the units. Everything is learned on squared error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from sklearn.utils import check_random_state
from torch import Tensor

from arena.contracts import Floats, Labels

from .._checks import require_choice, require_count
from .._guided import DS2
from ._base import ClassWeight
from ._network import SquaredErrorNetwork
from ._wavelets import WAVELETS, Activation

SCALE_SHARE = 0.2  # equation 22
# Meyer's wavelet swings this much faster than Morlet's; started as narrow, it often sticks.
STRETCH = {"meyer": 2.5}


@dataclass(eq=False, repr=False)
class WaveletNetwork(SquaredErrorNetwork):
    """`initial_scale` is 0.2 of a unit's input `range` or, as printed, of its ends' `sum`."""

    citation = (
        "Benali R, Bereksi Reguig F, Hadj Slimane Z. Automatic classification of heartbeats "
        "using wavelet neural network. 2010."
    )
    guided = DS2  # showed that the inputs need centring

    wavelet: str = "morlet"
    hidden: int = 10
    optimizer: str = "lbfgs"
    epochs: int = 2000
    learning_rate: float = 0.1
    initial_scale: str = "range"
    class_weight: ClassWeight = None
    random_state: int | None = None

    def _start(self, X: Floats) -> tuple[list[Floats], Floats]:
        """Weights between 0 and 1; each wavelet in the middle of its input, and spanning it."""
        require_choice("wavelet", self.wavelet, WAVELETS)
        require_choice("initial_scale", self.initial_scale, ("range", "sum"))
        require_count("hidden", self.hidden)
        random = check_random_state(self.random_state)
        weights = random.uniform(size=(self.hidden, X.shape[1]))
        sums = weights @ X.T
        alpha, beta = sums.min(axis=1, keepdims=True), sums.max(axis=1, keepdims=True)
        scales = SCALE_SHARE * (beta - alpha if self.initial_scale == "range" else alpha + beta)
        scales *= STRETCH.get(self.wavelet, 1)
        output_weights = random.uniform(size=(len(self.classes_), self.hidden))
        biases = np.zeros((len(self.classes_), 1))
        shifts, scales = (alpha + beta) / 2, np.where(scales > 0, scales, 1)
        return [weights, shifts, scales, output_weights, biases], np.eye(len(self.classes_))

    def _forward(self, parameters: Sequence[Tensor], inputs: Tensor) -> Tensor:
        """Equation 7."""
        weights, shifts, scales, output_weights, biases = parameters
        t = torch.addmm(-shifts / scales, weights / scales, inputs)
        return torch.addmm(-biases, output_weights, Activation.apply(t, self.wavelet))

    def predict(self, X: Floats) -> Labels:
        best = self.outputs(X).argmax(axis=1)
        return self.classes_[best]
