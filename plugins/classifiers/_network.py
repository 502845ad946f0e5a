"""A small PyTorch network that is trained on squared error, for `wnn` and `mlp`.

Networks take one column per row of data, which is the fast way round for so few units.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
import scipy.optimize
import torch
from torch import Tensor

from arena.contracts import Floats, Labels

from .._checks import require_choice, require_count, require_number
from ._base import ClassWeight, PaperClassifier, Standardized

Network = Callable[[Sequence[Tensor], Tensor], Tensor]
Objective = Callable[[Floats], tuple[float, Floats]]

LBFGS_MEMORY = 50
# Training has converged when this many steps lower the error by less than this share of it.
PATIENCE, TOLERANCE = 25, 1e-3


class SquaredErrorNetwork(PaperClassifier):
    """`learning_rate` applies to the papers' `gradient-descent`; `lbfgs` finds its own steps."""

    optimizer: str
    epochs: int
    learning_rate: float
    class_weight: ClassWeight

    @abstractmethod
    def _start(self, X: Floats) -> tuple[list[Floats], Floats]:
        """The initial parameters, and the outputs that are wanted for each class."""

    @abstractmethod
    def _forward(self, parameters: Sequence[Tensor], inputs: Tensor) -> Tensor: ...

    def fit(self, X: Floats, y: Labels) -> Self:
        require_choice("optimizer", self.optimizer, ("lbfgs", "gradient-descent"))
        require_count("epochs", self.epochs)
        require_number("learning_rate", self.learning_rate)
        X, codes = self._training_rows(X, y)
        self.scaler_ = Standardized.of(X)
        X, weights = self.scaler_(X), self._row_weights(self.class_weight, codes)
        start, self.targets_ = self._start(X)
        error = squared_error(self._forward, start, X, self.targets_[codes], weights)
        if self.optimizer == "lbfgs":
            vector, self.errors_ = _lbfgs(error, joined(start), self.epochs)
        else:
            vector, self.errors_ = _descend(error, joined(start), self.epochs, self.learning_rate)
        self.parameters_ = _split(vector, start)
        return self

    def outputs(self, X: Floats) -> Floats:
        """The output layer, to be compared with each class's row of `targets_`."""
        X = self._test_rows(X)
        parameters = [torch.tensor(each) for each in self.parameters_]
        return self._forward(parameters, torch.tensor(self.scaler_(X).T)).numpy().T

    def decision_function(self, X: Floats) -> Floats:
        return self._margins(-np.square(self.outputs(X)[:, None] - self.targets_).sum(axis=2))


def squared_error(
    network: Network,
    like: Sequence[Floats],
    X: Floats,
    targets: Floats,
    weights: Floats,
    dtype: torch.dtype = torch.float32,
) -> Objective:
    """Half the weighted squared error and its gradient, given all parameters as one vector."""
    inputs, wanted, shares = (
        torch.tensor(np.ascontiguousarray(each.T), dtype=dtype) for each in (X, targets, weights)
    )

    def objective(vector: Floats) -> tuple[float, Floats]:
        tensors = [torch.tensor(p, dtype=dtype, requires_grad=True) for p in _split(vector, like)]
        with torch.enable_grad():
            given = network(tensors, inputs)
        errors = given.detach() - wanted
        weighted = errors * shares
        gradients = torch.autograd.grad(given, tensors, weighted)
        return float((weighted * errors).sum()) / 2, joined([each.numpy() for each in gradients])

    return objective


def _lbfgs(objective: Objective, vector: Floats, steps: int) -> tuple[Floats, list[float]]:
    errors = [objective(vector)[0]]

    def watch(intermediate_result: scipy.optimize.OptimizeResult) -> None:
        errors.append(intermediate_result.fun)
        if len(errors) > PATIENCE and errors[-1] > (1 - TOLERANCE) * errors[-1 - PATIENCE]:
            raise StopIteration

    options = {"maxiter": steps, "maxcor": LBFGS_MEMORY, "ftol": 0, "gtol": 1e-7}
    found = scipy.optimize.minimize(
        objective, vector, jac=True, method="L-BFGS-B", callback=watch, options=options
    )
    return found.x, errors


def _descend(
    objective: Objective, vector: Floats, steps: int, rate: float
) -> tuple[Floats, list[float]]:
    error, gradient = objective(vector)
    errors = [error]
    for _ in range(steps):
        vector = vector - rate * gradient
        error, gradient = objective(vector)
        errors.append(error)
        if not np.isfinite(error):
            break
    if not errors[-1] <= errors[0]:
        raise ValueError(f"Gradient descent diverged: lower learning_rate from {rate:g}.")
    return vector, errors


def joined(parameters: Sequence[Floats]) -> Floats:
    return np.concatenate([each.ravel() for each in parameters], dtype=float)


def _split(vector: Floats, like: Sequence[Floats]) -> list[Floats]:
    parts = np.split(vector, np.cumsum([each.size for each in like])[:-1])
    return [part.reshape(each.shape) for part, each in zip(parts, like, strict=True)]
