"""What a method learned before it came here is reset or refused, unless it states `trained_on`."""

import sys
import warnings
from collections.abc import Callable
from typing import Any
from unittest import mock

from arena.runner.registry.parts import declared, marks_of, parts_of

FEW_VALUES = 3  # a tensor with no more than so many different numbers is a mask or a constant
LOOKED_AT = 10_000  # of its numbers, at most
SIGNS_OF_A_FIT = {"n_features_in_", "n_classes_", "fitted_"}  # scikit-learn, XGBoost, LightGBM


class AlreadyTrained(Exception):
    def __init__(self, part: Any, why: str) -> None:
        super().__init__(
            f"its {type(part).__name__} {why}. Give an untrained class in its place, or state "
            "`trained_on`: the records or databases that it was trained on, or []."
        )


def reset(method: Any, instances: Any) -> Any:
    """The method, untrained. `instances` are the parts that it was given ready made."""
    if _states_its_data(method):
        return method
    if _is_layer(method):
        method.train()
    layers = list(filter(_is_layer, parts_of(instances, _states_its_data, shared=False)))
    if learned := list(filter(_weights, layers)):
        for layer in reversed(learned):  # a module has the last word on the layers that it holds
            _draw_anew(layer)
        said = f"{type(layers[0]).__name__} came as an instance, and was reset before training."
        warnings.warn(f"{said} To keep its weights, state `trained_on`.", stacklevel=2)
    estimators = (each for each in parts_of(method, shared=False) if _is_estimator(each))
    was_fitted = any(key.endswith("_") for each in estimators for key in vars(each))
    if was_fitted and _is_estimator(method) and marks_of(method).trained_on is None:
        from sklearn.base import clone

        return clone(method)
    return method


def _draw_anew(layer: Any) -> None:
    """A frozen layer will not be trained, so random weights in it would give a false score."""
    draw = getattr(layer, "reset_parameters", None) or getattr(layer, "_reset_parameters", None)
    if not (layer.training and all(each.requires_grad for each in layer.parameters(False))):
        raise AlreadyTrained(layer, "is frozen, and may be trained")
    if not draw:
        raise AlreadyTrained(layer, "has no reset_parameters(), and may be trained")
    draw()


def check(build: Callable[[int], Any], seed: int) -> None:
    """Refuse a fitted estimator, and a standard layer whose weights do not come from the seed."""
    parts = list(parts_of(build(seed), _states_its_data))
    for part in filter(_is_estimator, parts):
        if SIGNS_OF_A_FIT & vars(part).keys():
            raise AlreadyTrained(part, "is already fitted")
    if not any(map(_is_layer, parts)):
        return
    torch = sys.modules["torch"]
    manual_seed = torch.manual_seed  # a constructor may set a seed of its own
    with mock.patch.object(torch, "manual_seed", lambda own: manual_seed(own + 1)):
        others = parts_of(build(seed + 1), _states_its_data)
    for layer, other in zip(filter(_is_layer, parts), filter(_is_layer, others), strict=False):
        first, again = _weights(layer), _weights(other)
        is_same = any(first[name].equal(again[name]) for name in first.keys() & again.keys())
        if is_same and hasattr(layer, "reset_parameters"):
            raise AlreadyTrained(layer, "has weights that do not depend on the seed")


def _states_its_data(part: Any) -> bool:
    return declared(part, "trained_on") is not None


def _is_estimator(part: Any) -> bool:
    return hasattr(type(part), "get_params") and hasattr(part, "__dict__")


def _is_layer(part: Any) -> bool:
    return "torch" in sys.modules and isinstance(part, sys.modules["torch"].nn.Module)


def _weights(layer: Any) -> dict[str, Any]:
    """Its own parameters and buffers that could hold something learned."""
    is_lazy = sys.modules["torch"].nn.parameter.is_lazy
    tensors = (*layer.named_parameters(recurse=False), *layer.named_buffers(recurse=False))
    return {
        name: each
        for name, each in tensors
        if not is_lazy(each) and each.is_floating_point() and _varies(each)
    }


def _varies(tensor: Any) -> bool:
    return len(tensor.flatten()[:: tensor.numel() // LOOKED_AT + 1].unique()) > FEW_VALUES
