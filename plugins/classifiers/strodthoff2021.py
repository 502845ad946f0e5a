"""Strodthoff et al. 2021: two networks of the benchmark on PTB-XL, rebuilt from their description.

The authors give the input one mean and one SD for all leads. Here it stays in mV: the first
convolution has no bias, so the batch normalisation after it cancels both, but for the mean at a
window's two ends. Their training is in the suites `ptbxl-all` and `ptbxl-super`.

The layers are two-dimensional ones of height 1: only those can keep their channels last in memory,
which on a CPU is a third faster, and which bfloat16 needs to be fast at all.
"""

import torch
from torch import Tensor, nn

CITATION = (
    "Strodthoff N, Wagner P, Schaeffter T, Samek W. Deep learning for ECG analysis: benchmarks and "
    "insights from PTB-XL. IEEE Journal of Biomedical and Health Informatics 25:1519, 2021."
)
HEAD_UNITS = 128
WANG_WIDTH = 128
STAGES, NARROW, WIDE = (3, 4, 23, 3), 64, 256  # of xresnet1d101, whose width does not grow


def normed(inputs: int, outputs: int, kernel: int, stride: int = 1) -> list[nn.Module]:
    padding = (0, (kernel - 1) // 2)
    convolution = nn.Conv2d(inputs, outputs, (1, kernel), (1, stride), padding, bias=False)
    return [convolution, nn.BatchNorm2d(outputs)]


def activated(inputs: int, outputs: int, kernel: int, stride: int = 1) -> list[nn.Module]:
    return [*normed(inputs, outputs, kernel, stride), nn.ReLU(inplace=True)]


class Residual(nn.Module):
    def __init__(self, inner: list[nn.Module], shortcut: list[nn.Module]) -> None:
        super().__init__()
        self.inner, self.shortcut = nn.Sequential(*inner), nn.Sequential(*shortcut)

    def forward(self, x: Tensor) -> Tensor:
        return (self.inner(x) + self.shortcut(x)).relu_()


class Pooled(nn.Module):
    """A body, and the head that both networks have."""

    citation = CITATION
    input_shape = (12, 250)

    def __init__(self, body: list[nn.Module], width: int, classes: int) -> None:
        super().__init__()
        self.body = nn.Sequential(*body)
        self.head = nn.Sequential(
            *(nn.BatchNorm1d(2 * width), nn.Dropout(0.25), nn.Linear(2 * width, HEAD_UNITS)),
            *(nn.ReLU(), nn.BatchNorm1d(HEAD_UNITS), nn.Dropout(0.5)),
            nn.Linear(HEAD_UNITS, classes),
        )
        for layer in self.modules():
            if isinstance(layer, nn.Conv2d | nn.Linear):
                nn.init.kaiming_normal_(layer.weight)
                if layer.bias is not None:
                    nn.init.zeros_(layer.bias)
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, x: Tensor) -> Tensor:
        found = self.body(x.unsqueeze(2).contiguous(memory_format=torch.channels_last)).squeeze(2)
        return self.head(torch.cat([found.amax(dim=2), found.mean(dim=2)], dim=1))


class ResnetWang(Pooled):
    def __init__(self, leads: int, classes: int) -> None:
        body, width = activated(leads, WANG_WIDTH, 7), WANG_WIDTH
        for stride in (1, 2, 2):
            inner = [*activated(width, width, 5, stride), *normed(width, width, 3)]
            body.append(Residual(inner, normed(width, width, 1, stride) if stride > 1 else []))
        super().__init__(body, width, classes)


class Xresnet101(Pooled):
    def __init__(self, leads: int, classes: int) -> None:
        body = [*activated(leads, 32, 5, 2), *activated(32, 32, 5), *activated(32, NARROW, 5)]
        body.append(nn.MaxPool2d((1, 3), (1, 2), (0, 1)))
        for stage, blocks in enumerate(STAGES):
            body.append(_bottleneck(WIDE, 2) if stage else _bottleneck(NARROW, 1))
            body += [_bottleneck(WIDE, 1) for _ in range(blocks - 1)]
        super().__init__(body, WIDE, classes)


def _bottleneck(inputs: int, stride: int) -> Residual:
    inner = [*activated(inputs, NARROW, 1), *activated(NARROW, NARROW, 5, stride)]
    shortcut = [] if inputs == WIDE else normed(inputs, WIDE, 1)
    shortcut += [nn.AvgPool2d((1, 2), ceil_mode=True)] if stride > 1 else []
    return Residual([*inner, *normed(NARROW, WIDE, 1)], shortcut)
