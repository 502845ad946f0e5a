"""Hannun et al. 2019: a deep residual network on the raw strip, as set for the 2017 Challenge.

Rebuilt from a description of the authors' code. It departs from that in two ways:

- Theirs answers every 256 samples, is trained on each answer, and gives a record the commonest.
  A network here returns one row of logits for a strip, so those of its steps are averaged. Steps
  that are all padding are left out, where the authors train on them as noisy.
- The input is not standardised. The first batch normalisation cancels any one mean and SD, except
  at the strip's two ends.

A strip is held as an image one sample high with its channels last, which a CPU convolves faster.
"""

import torch
from torch import nn
from torch.nn import functional

from .._checks import require_count

KERNEL, DROPOUT, BLOCKS, BLOCKS_OF_A_WIDTH = 16, 0.2, 16, 4
STEP = 2 ** (BLOCKS // 2)  # samples to an answer


def convolution(inputs: int, outputs: int, stride: int = 1) -> list[nn.Module]:
    """With "same" padding, which for an even kernel is one longer on the right."""
    layer, padding = nn.Conv2d(inputs, outputs, (1, KERNEL), (1, stride)), KERNEL - stride
    nn.init.kaiming_normal_(layer.weight)
    nn.init.zeros_(layer.bias)  # type: ignore[arg-type]
    return [nn.ZeroPad2d((padding // 2, padding - padding // 2, 0, 0)), layer]


def activation(width: int) -> list[nn.Module]:
    return [nn.BatchNorm2d(width), nn.ReLU()]


class PreActivationBlock(nn.Module):
    def __init__(self, number: int, inputs: int, outputs: int) -> None:
        super().__init__()
        self.stride, self.new_channels = 2 if number % 2 == 0 else 1, outputs - inputs
        self.inner = nn.Sequential(
            *(activation(inputs) if number > 1 else []),
            *convolution(inputs, outputs, self.stride),
            *activation(outputs),
            nn.Dropout(DROPOUT),
            *convolution(outputs, outputs),
        )

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        x = x.contiguous(memory_format=torch.channels_last)
        shortcut = functional.max_pool2d(x, (1, self.stride)) if self.stride > 1 else x
        if self.new_channels:
            shortcut = functional.pad(shortcut, (0, 0, 0, 0, 0, self.new_channels))
        return self.inner(x) + shortcut


class Hannun(nn.Module):
    """`width` is the number of filters at the start, which doubles every four blocks."""

    citation = (
        "Hannun AY, Rajpurkar P, Haghpanahi M, et al. Cardiologist-level arrhythmia detection and "
        "classification in ambulatory electrocardiograms using a deep neural network. "
        "Nature Medicine 25:65-69, 2019."
    )

    input_shape = (1, 2 * STEP)

    def __init__(self, leads: int, classes: int, width: int = 32) -> None:
        super().__init__()
        require_count("width", width)
        widths = [width] + [width * 2 ** (at // BLOCKS_OF_A_WIDTH) for at in range(BLOCKS)]
        self.body = nn.Sequential(
            *convolution(leads, width),
            *activation(width),
            *(PreActivationBlock(n, widths[n - 1], widths[n]) for n in range(1, BLOCKS + 1)),
            *activation(widths[-1]),
        )
        self.dense = nn.Linear(widths[-1], classes)
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        if x.shape[-1] < STEP:
            raise ValueError(f"a strip needs {STEP} samples or more, not {x.shape[-1]}.")
        x = x[..., : x.shape[-1] // STEP * STEP]
        found = self.body(x.unsqueeze(2)).squeeze(2)
        logits = self.dense(found.transpose(1, 2))  # rows, steps, classes
        recorded = (x != 0).any(dim=1).unflatten(1, (-1, STEP)).any(dim=2, keepdim=True)
        return (logits * recorded).sum(dim=1) / recorded.sum(dim=1).clamp(min=1)
