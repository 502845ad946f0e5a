"""Plain data known by its content. Stored tries are such hashes, so what is fed must not change."""

import dataclasses
import hashlib
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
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
    state = hashlib.sha256()
    for piece in _pieces(values):
        state.update(piece)
    return state.hexdigest()


def compared_fields(value: Any) -> dict[str, Any]:
    """Of a dataclass."""
    return {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.compare}


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, SCALARS):
        yield f"{value!r},".encode("utf-8", "backslashreplace")
    elif isinstance(value, list | tuple):
        yield b"'[%d'," % len(value)
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, dict):
        yield b"'{',"
        yield from _pieces(list(value.items()))
    elif isinstance(value, Keyed):
        yield from _pieces(value.key)
    elif isinstance(value, Files):
        yield from _pieces(repr(value.sums))
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield from _pieces(f"{value.dtype}{value.shape}")
        yield value.tobytes()
    elif isinstance(value, BaseModel):
        yield from _pieces(value.model_dump_json())
    elif dataclasses.is_dataclass(value):
        yield from _pieces([str(type(value)), compared_fields(value)])
    else:
        raise TypeError(f"a job cannot depend on a {type(value).__name__}")
