"""A bare torch module as a classifier. Only a worker that meets one imports this file and torch."""

import inspect
import io
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import logsigmoid

from arena.contracts import Floats, Indices
from arena.runner.steps.outputs import BrokenContract
from arena.runner.steps.rows import Rows

PREDICTION_ROWS = 512
_RESHAPING = ("View", "UnsafeView", "Reshape", "Squeeze", "Select", "Slice", "Clone", "Mean")

# As plain values, so that an exported model outlasts this file: `module`; the `mean` and `spread`
# of the extras; `input`, which describes x and the extras; and perhaps `crop`, `join`
# and `multilabel`.
Network = dict[str, Any]


class Forward:
    """Calls a network on batches of rows, and holds it to its contract."""

    def __init__(self, network: Network, classes: int, device: str) -> None:
        self.network, self.classes, self.device = network, classes, device
        self.module: nn.Module = network["module"].to(device)
        self.multilabel = network.get("multilabel", False)
        self.takes_extras = "extras" in inspect.signature(self.module.forward).parameters

    def inputs(self, rows: Rows, at: Indices) -> tuple[Tensor, Tensor]:
        """Cut now, so that a window exists only while it is used."""
        assert rows.signals
        extras = (rows.X[at] - self.network["mean"]) / self.network["spread"]
        x, extras = map(torch.from_numpy, (rows.signals.batch(at), extras.astype(np.float32)))
        return x.to(self.device), extras.to(self.device)

    def __call__(self, x: Tensor, extras: Tensor) -> Tensor:
        try:
            logits = self.module(x, extras=extras) if self.takes_extras else self.module(x)
        except RuntimeError as error:  # torch names the shapes that clash, but not ours
            more = f", extras {tuple(extras.shape)}" if self.takes_extras else ""
            error.args = (f"with x of shape {tuple(x.shape)}{more}: {error}",)
            raise
        found = tuple(logits.shape) if isinstance(logits, Tensor) else type(logits).__name__
        if found != (len(x), self.classes):
            raise BrokenContract(
                f"forward must return logits of shape (rows, classes), here "
                f"{(len(x), self.classes)}, not {found}."
            )
        return _unsquashed(logits) if self.multilabel else _as_logits(logits)

    @torch.no_grad()
    def tested(self, rows: Rows, batches: Iterable[Indices]) -> Tensor:
        """The logits of those rows."""
        self.module.eval()
        logits = torch.cat([self._joined(*self.inputs(rows, at)) for at in batches])
        if not logits.isfinite().all():
            raise BrokenContract("forward must return finite logits, and gave NaN or infinity.")
        return logits

    def _joined(self, x: Tensor, extras: Tensor) -> Tensor:
        """Crops overlap by half or more, and reach from one end of a row to the other."""
        if not (crop := self.network.get("crop")):
            return self(x, extras)
        spare = x.shape[-1] - crop
        starts = np.linspace(0, spare, math.ceil(2 * spare / crop) + 1).round().astype(int)
        crops = (x[..., at : at + crop].clone() for at in starts)
        each = torch.stack([self(one, extras) for one in crops])
        by_max = self.network["join"] == "max"
        if not self.multilabel:
            each = each.softmax(dim=2)
            return _logarithm(each.amax(dim=0) if by_max else each.mean(dim=0))
        if by_max:
            return each.amax(dim=0)
        # The logit of the mean probability, without rounding those near 1 to 1.
        return logsigmoid(each).logsumexp(dim=0) - logsigmoid(-each).logsumexp(dim=0)

    def as_probabilities(self, logits: Tensor) -> Floats:
        logits = logits.cpu().double()  # Apple's GPUs have no float64
        return (logits.sigmoid() if self.multilabel else logits.softmax(dim=1)).numpy()


def probabilities(network: Network, rows: Rows, classes: int, device: str) -> Floats:
    batches = np.split(np.arange(len(rows)), range(PREDICTION_ROWS, len(rows), PREDICTION_ROWS))
    forward = Forward(network, classes, device)
    return forward.as_probabilities(forward.tested(rows, batches))


def saved_weights(network: Network) -> bytes:
    torch.save(network["module"].state_dict(), file := io.BytesIO())
    return file.getvalue()


def _as_logits(output: Tensor) -> Tensor:
    """The logarithm of what a final softmax gave. After log-softmax, a softmax changes nothing."""
    is_whole = (output.sum(dim=1) - 1).abs() <= 2 * output.shape[1] * torch.finfo(output.dtype).eps
    if (output >= 0).all() and is_whole.all():
        return _logarithm(output)
    if type(output.grad_fn).__name__.startswith(("Sigmoid", "Softmax")):
        raise BrokenContract(
            "forward must return logits, or probabilities that add up to 1 in each row. "
            "Remove its last sigmoid, or give its softmax dim=1."
        )
    return output


def _unsquashed(output: Tensor) -> Tensor:
    step = output.grad_fn
    while step and type(step).__name__.startswith(_RESHAPING):
        step = step.next_functions[0][0]
    if type(step).__name__.startswith(("Sigmoid", "Softmax", "LogSoftmax", "LogSigmoid")):
        raise BrokenContract(
            "forward must return a logit for each label. Remove its last sigmoid or softmax."
        )
    return output


def _logarithm(probabilities: Tensor) -> Tensor:
    return probabilities.clamp_min(torch.finfo(probabilities.dtype).tiny).log()
