"""Training a small PyTorch network on squared error, for `wnn` and `mlp`.

Networks take one column per row of data, which is the fast way round for so few units.
"""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.optimize
import torch
from torch import Tensor

from arena.contracts import Floats

Network = Callable[[Sequence[Tensor], Tensor], Tensor]
Objective = Callable[[Floats], tuple[float, Floats]]

OPTIMIZERS = ("lbfgs", "gradient-descent")
LBFGS_MEMORY = 50
# Training has converged when this many steps lower the error by less than this share of it.
PATIENCE, TOLERANCE = 25, 1e-3


def outputs(network: Network, parameters: Sequence[Floats], X: Floats) -> Floats:
    return network([torch.tensor(each) for each in parameters], torch.tensor(X.T)).numpy().T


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


def train(
    objective: Objective, start: Sequence[Floats], optimizer: str, steps: int, rate: float
) -> tuple[list[Floats], list[float]]:
    """The trained parameters, and the error at each step."""
    if optimizer == "lbfgs":
        vector, errors = _lbfgs(objective, joined(start), steps)
    else:
        vector, errors = _descend(objective, joined(start), steps, rate)
    return _split(vector, start), errors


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
