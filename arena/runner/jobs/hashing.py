"""Plain data known by its content.

Stored leaderboards are named by such hashes, so what is fed must not change. A run hashes some
hundred values a record, so how to feed a type is worked out once.
"""

import dataclasses
import hashlib
from abc import abstractmethod
from collections.abc import Callable
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import numpy as np
from pydantic import BaseModel

from arena.formats.files.common import Common
from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code

SCALARS = (str, int, float, bytes, type(None), np.generic)

Update = Callable[[bytes], None]


class Keyed:
    """Stands for its `key`."""

    @cached_property
    @abstractmethod
    def key(self) -> str: ...


def digest(*values: Any) -> str:
    """Anything whose content is unclear is refused."""
    state = hashlib.sha256()
    _items(values, state.update)
    return state.hexdigest()


@cache
def compared_fields(kind: type) -> tuple[str, ...] | None:
    """None unless it is a dataclass."""
    if not dataclasses.is_dataclass(kind):
        return None
    return tuple(field.name for field in dataclasses.fields(kind) if field.compare)


@cache
def _feeder(kind: type) -> Callable[[Any, Update], None]:
    names = compared_fields(kind)
    if issubclass(kind, SCALARS):
        return _scalar
    if issubclass(kind, Keyed):
        return lambda keyed, update: _scalar(keyed.key, update)
    if issubclass(kind, Common):
        return lambda common, update: _scalar(common.spelled, update)
    if issubclass(kind, Code):
        return lambda code, update: _scalar(code.sha256, update)
    if issubclass(kind, Files):
        return lambda files, update: _scalar(repr(files.sums), update)
    if issubclass(kind, np.ndarray):
        return _array
    if issubclass(kind, list | tuple):
        return _items
    if issubclass(kind, dict):
        return _pairs
    if issubclass(kind, BaseModel):
        return lambda model, update: _scalar(model.model_dump_json(), update)
    if names is not None:
        return partial(_fields, {name: f"'[2','{name}',".encode() for name in names})
    raise TypeError(f"a job cannot depend on a {kind.__name__}")


def _scalar(value: Any, update: Update) -> None:
    update(f"{value!r},".encode("utf-8", "backslashreplace"))


def _array(array: np.ndarray, update: Update) -> None:
    update(_heading(array.dtype, array.shape))
    update(array.tobytes())


@lru_cache(maxsize=1024)
def _heading(dtype: np.dtype, shape: tuple[int, ...]) -> bytes:
    if dtype.hasobject:
        raise TypeError("a job cannot depend on an array of objects")
    return f"{f'{dtype}{shape}'!r},".encode()


def _items(items: list[Any] | tuple[Any, ...], update: Update) -> None:
    update(b"'[%d'," % len(items))
    for item in items:
        _feeder(item.__class__)(item, update)


def _pairs(pairs: dict[Any, Any], update: Update) -> None:
    update(b"'{','[%d'," % len(pairs))
    for pair in pairs.items():
        _items(pair, update)


def _fields(headings: dict[str, bytes], value: Any, update: Update) -> None:
    """As the dict of them."""
    update(b"'{','[%d'," % len(headings))
    for name, heading in headings.items():
        update(heading)
        item = getattr(value, name)
        _feeder(item.__class__)(item, update)
