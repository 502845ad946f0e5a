"""Convolutions that are never trained: the baseline that a pretrained encoder must beat."""

import torch
from torch import Tensor, nn

from .._checks import require_count

GAIN = 4.0  # per mV, which brings a signal to about unit size
LAYERS, KERNEL = 3, 7


class RandomEncoder(nn.Module):
    """Each layer halves the rate, and gives the mean and the maximum of its `width` channels."""

    def __init__(self, leads: int, width: int = 128) -> None:
        super().__init__()
        require_count("width", width)
        sizes = [leads] + [width] * (LAYERS - 1)
        self.layers = nn.ModuleList(nn.Conv1d(n, width, KERNEL, 2, KERNEL // 2) for n in sizes)

    def forward(self, x: Tensor) -> Tensor:
        x, pooled = GAIN * (x - x.mean(dim=2, keepdim=True)), []
        for layer in self.layers:
            x = layer(x).relu()
            pooled += [x.mean(dim=2), x.amax(dim=2)]
        return torch.cat(pooled, dim=1)
