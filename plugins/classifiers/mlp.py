"""A perceptron with two hidden sigmoid layers (Acharya et al. 2004, section 3).

The outputs are sigmoids too, and errors are propagated back from their squared error.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from scipy.spatial.distance import cdist
from sklearn.utils import check_random_state
from torch import Tensor

from arena.contracts import Floats, Labels

from .._checks import require_choice, require_count
from ._base import ClassWeight
from ._network import SquaredErrorNetwork


@dataclass(eq=False, repr=False)
class Perceptron(SquaredErrorNetwork):
    """`hidden` lists the layers' sizes. `output` is `per-class`, or the paper's `binary` code."""

    citation = (
        "Acharya UR, Kumar A, Bhat PS, et al. Classification of cardiac "
        "abnormalities using heart rate signals. Med Biol Eng Comput 42(3):288-293, 2004."
    )

    hidden: Sequence[int] = (10, 10)
    output: str = "per-class"
    optimizer: str = "lbfgs"
    epochs: int = 1000
    learning_rate: float = 0.9
    class_weight: ClassWeight = None
    random_state: int | None = None

    def _start(self, X: Floats) -> tuple[list[Floats], Floats]:
        """Each layer's weights, then its biases."""
        hidden: Any = self.hidden if isinstance(self.hidden, list | tuple) else [self.hidden]
        for size in hidden:
            require_count("each size in hidden", size)
        require_choice("output", self.output, ("per-class", "binary"))
        random, count = check_random_state(self.random_state), len(self.classes_)
        targets = _binary_code(count) if self.output == "binary" else np.eye(count)
        parameters = [
            random.normal(scale=inputs**-0.5, size=(units, columns))
            for inputs, units in pairwise([X.shape[1], *hidden, targets.shape[1]])
            for columns in (inputs, 1)
        ]
        return parameters, targets

    def _forward(self, parameters: Sequence[Tensor], inputs: Tensor) -> Tensor:
        for weights, biases in zip(parameters[::2], parameters[1::2], strict=True):
            # The clamp spares saturated units from subnormal numbers, which are slow.
            inputs = torch.addmm(biases, weights, inputs).clamp(-20, 20).sigmoid()
        return inputs

    def predict(self, X: Floats) -> Labels:
        # The nearest code in use: with five classes, three of the eight codes mean nothing.
        nearest = cdist(self.outputs(X), self.targets_).argmin(axis=1)
        return self.classes_[nearest]


def _binary_code(count: int) -> Floats:
    """000 to 111 for eight classes."""
    bits = max((count - 1).bit_length(), 1)
    return (np.arange(count)[:, None] >> np.arange(bits)[::-1] & 1).astype(float)
