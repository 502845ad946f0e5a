"""Mother wavelets as activations. Each gives its value and its slope."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import torch
from torch import Tensor

MORLET_FREQUENCY = 1.75
REACH = 8.0  # beyond it a wavelet is held level: nearly zero, but not slow to compute with
MEYER_STEP = 1 / 256


def morlet(t: Tensor) -> tuple[Tensor, Tensor]:
    """cos(1.75 t) exp(-t²/2), equation 20."""
    bell, phase = _bell(t), MORLET_FREQUENCY * t
    value = phase.cos().mul_(bell)
    return value, phase.sin_().mul_(bell).mul_(-MORLET_FREQUENCY).addcmul_(t, value, value=-1)


def mexican_hat(t: Tensor) -> tuple[Tensor, Tensor]:
    """(1 - t²) exp(-t²/2)."""
    bell = _bell(t)
    value = t.square().neg_().add_(1).mul_(bell)
    return value, bell.mul_(-2).sub_(value).mul_(t)


def gaussian(t: Tensor) -> tuple[Tensor, Tensor]:
    """-t exp(-t²/2): the Gaussian's first derivative, since the bell itself is no wavelet."""
    bell = _bell(t)
    value = (t * bell).neg_()
    return value, bell.addcmul_(t, value).neg_()


def meyer(t: Tensor) -> tuple[Tensor, Tensor]:
    """Interpolated in a table, and centred on 0 like the others."""
    values, rises = _meyer_table(t.dtype)
    position = (t + REACH).div_(MEYER_STEP)
    left = position.int().ravel()
    value, rise = (table.index_select(0, left).view(t.shape) for table in (values, rises))
    return value.addcmul_(position.frac_(), rise), rise.div_(MEYER_STEP)


def _bell(t: Tensor) -> Tensor:
    return t.square().mul_(-0.5).exp_()


@cache
def _meyer_table(dtype: torch.dtype) -> tuple[Tensor, Tensor]:
    """The inverse Fourier transform of Meyer's spectrum, which spans 2π/3 to 8π/3."""

    def smooth_step(x: np.ndarray) -> np.ndarray:
        x = np.clip(x, 0, 1)
        return np.pi / 2 * x**4 * (35 - 84 * x + 70 * x**2 - 20 * x**3)

    omega, step = np.linspace(2 * np.pi / 3, 8 * np.pi / 3, 301, retstep=True)
    rising, falling = (smooth_step(3 * omega / (k * np.pi) - 1) for k in (2, 4))
    t = np.arange(-REACH, REACH + MEYER_STEP, MEYER_STEP)
    values = np.cos(np.outer(t, omega)) @ (np.sin(rising) * np.cos(falling)) * step / np.pi
    rises = np.diff(values, append=values[-1])
    return torch.tensor(values, dtype=dtype), torch.tensor(rises, dtype=dtype)


WAVELETS: dict[str, Callable[[Tensor], tuple[Tensor, Tensor]]] = {
    "morlet": morlet,
    "mexican-hat": mexican_hat,
    "gaussian": gaussian,
    "meyer": meyer,
}


class Activation(torch.autograd.Function):
    """A wavelet with its own slope, which trains about twice as fast as a traced one."""

    @staticmethod
    def forward(context: Any, t: Tensor, wavelet: str) -> Tensor:
        value, slope = WAVELETS[wavelet](t.nan_to_num().clamp_(-REACH, REACH))
        context.save_for_backward(slope)
        return value

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, None]:
        return gradients[0] * context.saved_tensors[0], None
