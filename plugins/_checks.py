"""Checks of a plugin's parameters. Each raises a ValueError that names the parameter."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np


def require_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if isinstance(value, bool) or value not in list(choices):
        raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}.")


def require_count(name: str, value: Any, least: int = 1, most: float = np.inf) -> None:
    if isinstance(value, bool) or not (isinstance(value, Integral) and least <= int(value) <= most):
        upper = f" to {most}" if most < np.inf else ""
        raise ValueError(f"{name} must be a whole number from {least}{upper}, not {value!r}.")


def require_number(name: str, value: Any, above: float = 0, below: float = np.inf) -> None:
    if isinstance(value, bool) or not (isinstance(value, Real) and above < float(value) < below):
        upper = f" and below {below}" if below < np.inf else ""
        raise ValueError(f"{name} must be a number above {above}{upper}, not {value!r}.")
