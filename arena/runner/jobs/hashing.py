"""Plain data known by its content. Stored tries are such hashes, so what is fed must not change."""

import dataclasses
import hashlib
from abc import abstractmethod
from functools import cache, cached_property
from typing import Any

import numpy as np
from pydantic import BaseModel

from arena.formats.files.sums import Files

SCALARS = (str, int, float, bytes, type(None), np.generic)


class Keyed:
    """Stands for its `key`."""

    @cached_property
    @abstractmethod
    def key(self) -> str: ...


def digest(*values: Any) -> str:
    """Anything whose content is unclear is refused."""
    state, pending = hashlib.sha256(), list[Any]([values])
    text: list[str] = []  # hashed in one go, since a record has hundreds of small pieces
    while pending:
        if isinstance(value := pending.pop(), SCALARS):
            text.append(f"{value!r},")
        elif isinstance(value, (list, tuple)):
            text.append(f"'[{len(value)}',")
            pending += reversed(value)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            text.append(f"{f'{value.dtype}{value.shape}'!r},")
            state.update(_taken(text) + value.tobytes())
        elif isinstance(value, dict):
            text.append("'{',")
            pending.append(list(value.items()))
        elif dataclasses.is_dataclass(value) and not isinstance(value, (Keyed, Files)):
            pending.append([str(type(value)), compared_fields(value)])
        else:
            pending.append(_spelled(value))
    state.update(_taken(text))
    return state.hexdigest()


def compared_fields(value: Any) -> dict[str, Any]:
    """Of a dataclass."""
    kind: Any = value if isinstance(value, type) else type(value)
    return {name: getattr(value, name) for name in _compared(kind)}


@cache
def _compared(kind: Any) -> list[str]:
    return [each.name for each in dataclasses.fields(kind) if each.compare]


def _taken(text: list[str]) -> bytes:
    content = "".join(text).encode("utf-8", "backslashreplace")
    text.clear()
    return content


def _spelled(value: Any) -> str:
    if isinstance(value, Keyed):
        return value.key
    if isinstance(value, Files):
        return repr(value.sums)
    if isinstance(value, BaseModel):
        return value.model_dump_json()
    raise TypeError(f"a job cannot depend on a {type(value).__name__}")
