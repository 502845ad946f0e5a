"""The members of the ensemble. Each reads a window of signal, and may read measures beside it.

A window is held as an image one sample high with its channels last, which a CPU convolves faster.
"""

from itertools import pairwise

import torch
from torch import Tensor, nn

GAIN = 4.0  # per mV
STRIP_WIDTHS, STRIP_STRIDES = (48, 64, 96, 128, 128), (2, 1, 2, 2, 2)
BEAT_WIDTHS, BEAT_STRIDES = (48, 64, 96, 128), (1, 2, 2, 2)
DENSE_UNITS = 256


def _normed(inputs: int, outputs: int, kernel: int, stride: int = 1) -> list[nn.Module]:
    convolution = nn.Conv2d(inputs, outputs, (1, kernel), (1, stride), (0, kernel // 2), bias=False)
    return [convolution, nn.BatchNorm2d(outputs)]


class _Block(nn.Module):
    """Residual, with squeeze and excitation. It starts as its shortcut alone."""

    def __init__(self, inputs: int, width: int, stride: int) -> None:
        super().__init__()
        self.inner = nn.Sequential(*_normed(inputs, width, 5, stride), nn.SiLU())
        self.inner.extend(_normed(width, width, 3))
        nn.init.zeros_(self.inner.get_parameter("4.weight"))
        self.gate = nn.Sequential(
            nn.Linear(width, width // 4), nn.SiLU(), nn.Linear(width // 4, width), nn.Sigmoid()
        )
        pooled = [nn.AvgPool2d((1, stride), ceil_mode=True)] if stride > 1 else []
        self.shortcut = nn.Sequential(*pooled, *_normed(inputs, width, 1))

    def forward(self, x: Tensor) -> Tensor:
        found = self.inner(x)
        gate = self.gate(found.mean(dim=(2, 3)))[..., None, None]
        return nn.functional.silu(torch.addcmul(self.shortcut(x), found, gate))


class Convolutional(nn.Module):
    def __init__(self, leads: int, widths: tuple[int, ...], strides: tuple[int, ...]) -> None:
        super().__init__()
        blocks = (_Block(*pair, s) for pair, s in zip(pairwise(widths), strides[1:], strict=True))
        self.layers = nn.Sequential(*_normed(leads, widths[0], 7, strides[0]), nn.SiLU(), *blocks)
        self.width = 2 * widths[-1]
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, x: Tensor) -> Tensor:
        found = self.layers((GAIN * x).unsqueeze(2).contiguous(memory_format=torch.channels_last))
        return torch.cat([found.mean(dim=(2, 3)), found.amax(dim=(2, 3))], dim=1)


class Dense(nn.Module):
    """It reads each sample twice: as it is, and with the small waves enlarged."""

    width = DENSE_UNITS

    def __init__(self, leads: int, samples: int) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            *(nn.Flatten(), *_dense(2 * leads * samples, self.width), nn.Dropout(0.2)),
            *_dense(self.width, self.width),
        )

    def forward(self, x: Tensor) -> Tensor:
        return self.layers(torch.cat([x, (10 * x).asinh() / 3], dim=1))


class Member(nn.Module):
    """Its first outputs are the labels' logits. Any others guess at the measures."""

    def __init__(self, body: Convolutional | Dense, measures: int, outputs: int) -> None:
        super().__init__()
        self.body, is_dense = body, isinstance(body, Dense)
        units = (DENSE_UNITS if is_dense else 128) if measures else 0
        self.of_measures = None
        if measures:
            dropped = nn.Dropout(0.1 if is_dense else 0.2)
            self.of_measures = nn.Sequential(dropped, *_dense(measures, units))
        width, self.hidden = body.width + units, nn.Sequential(nn.Dropout(0.3 if is_dense else 0.2))
        if is_dense:
            self.hidden.extend([nn.Linear(width, DENSE_UNITS), nn.GELU(), nn.Dropout(0.3)])
        self.last = nn.Linear(DENSE_UNITS if is_dense else width, outputs)

    def forward(self, x: Tensor, measures: Tensor) -> Tensor:
        found = self.body(x)
        if self.of_measures:
            found = torch.cat([found, self.of_measures(measures)], dim=1)
        return self.last(self.hidden(found))


def _dense(inputs: int, outputs: int) -> list[nn.Module]:
    return [nn.Linear(inputs, outputs), nn.BatchNorm1d(outputs), nn.GELU()]
