"""Random draws, in the forms that physiological ranges take."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")


class Sampler:
    def __init__(self, random: np.random.Generator) -> None:
        self.uniform, self.normal, self._random = random.uniform, random.normal, random

    def bernoulli(self, probability: float) -> bool:
        return self._random.random() < probability

    def scale(self, low: float, high: float) -> float:
        """Uniform in the logarithm."""
        return low * (high / low) ** self._random.random()

    def near(self, value: float, spread: float) -> float:
        """Log-normal about `value`."""
        return value * math.exp(self.normal(0, spread))

    def count(self, mean: float) -> int:
        """One or more."""
        return int(self._random.geometric(1 / max(mean, 1)))

    def pick(self, options: Sequence[T], odds: Sequence[float] | None = None) -> T:
        shares = np.cumsum(odds or [1] * len(options))
        return options[int(shares.searchsorted(self.uniform(0, shares[-1])))]
