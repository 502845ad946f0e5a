"""A network's parts: weights to start from, and the rate at which each learns."""

import pickle
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import torch
from torch import nn

from arena.data.suite.training import Training
from arena.errors import listed, unknown


def warm_start(network: nn.Module, part: str, file: Path) -> None:
    """What has another name or shape in the file, as a head for other classes has, starts anew."""
    _require_known([part], (name for name, _ in network.named_modules()))
    try:
        state = torch.load(file, map_location="cpu", weights_only=True)
        state = dict(state.get("state_dict", state).items())
    except (pickle.UnpicklingError, RuntimeError, EOFError, LookupError, AttributeError):
        raise ValueError(f"{file.name} is not what torch.save(net.state_dict()) writes.") from None
    own = (module := network.get_submodule(part)).state_dict()
    fitting = {
        key: each
        for key, each in state.items()
        if key in own and (nn.parameter.is_lazy(own[key]) or own[key].shape == each.shape)
    }
    if not fitting:
        raise ValueError(
            f"no weight of {file.name} fits by name and shape. It has {listed(map(str, state))}; "
            f"{part or 'the network'} has {listed(own)}."
        )
    module.load_state_dict(fitting, strict=False)
    if new := [key for key in own if key not in fitting]:
        warnings.warn(f"{file.name} has nothing that fits {listed(new)}.", stacklevel=2)


def parameter_groups(
    network: nn.Module, training: Training
) -> tuple[list[dict[str, Any]], list[nn.Module]]:
    """The optimizer's groups, and the frozen layers. The innermost part that is named decides."""
    rates = training.learning_rates | dict.fromkeys(training.freeze, 0.0)
    layers, parameters = dict(network.named_modules()), dict(network.named_parameters())
    _require_known(rates, [*layers, *parameters])

    def rate_of(name: str) -> float:
        owners = [part for part in rates if f"{name}.".startswith(f"{part}.")]
        return rates[max(owners, key=len)] if owners else training.learning_rate

    groups: dict[float, list[nn.Parameter]] = {}
    for name, each in parameters.items():
        if rate := rate_of(name):
            groups.setdefault(rate, []).append(each)
        else:
            each.requires_grad = False
    if not groups:
        raise ValueError("the network has no weight that is not frozen, so it cannot learn.")
    frozen = [layer for name, layer in layers.items() if not rate_of(name)]
    return [{"params": each, "lr": rate} for rate, each in groups.items()], frozen


def _require_known(parts: Iterable[str], names: Iterable[str]) -> None:
    known = set(names)
    if absent := set(parts) - known:
        raise ValueError(unknown("part of the network,", min(absent), known - {""}))
