"""Classes and instances given from Python, packed so that a worker can have them."""

import hashlib
import io
import pickle
import sys
import types
from dataclasses import dataclass, field
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from arena.errors import ArenaError
from arena.runner.jobs.code import Code, code_of, is_library, is_the_arena


@dataclass(frozen=True)
class Packed:
    """Known by its `code`: what it holds and does, and the user's files that it imports."""

    name: str
    code: Code
    pickled: bytes = field(compare=False)

    def unpacked(self) -> Any:
        return pickle.loads(self.pickled)


def as_written(value: Any, packed: dict[str, Packed]) -> Any:
    """`value` as a suite file could hold it. Other objects are `packed` under a name."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, Path):
        return str(value)
    if type(value) in (list, tuple, range):
        return [as_written(item, packed) for item in value]
    if type(value) is dict:
        return {as_written(key, packed): as_written(item, packed) for key, item in value.items()}
    one = _pack(value)
    packed[key := f"{one.name}@{one.code.sha256[:8]}"] = one
    return key


def _pack(value: Any) -> Packed:
    name = getattr(value, "__name__", type(value).__name__)
    unreachable: list[types.ModuleType] = []
    try:
        while True:  # a module that a worker could not import travels with the object
            content = _Content(value)
            if not (new := [each for each in content.modules if not _is_importable(each)]):
                break
            for module in new:
                cloudpickle.register_pickle_by_value(module)
                unreachable.append(module)
        pickled = cloudpickle.dumps(value)
    except Exception as error:
        raise ArenaError(f"entries: {name} cannot be sent to a worker: {error}") from None
    finally:
        for module in unreachable:
            cloudpickle.unregister_pickle_by_value(module)
    names = sorted(module.__name__ for module in content.modules)
    files = tuple(each for module in names for each in code_of(module).files)
    return Packed(name, Code(files, content.sha256), pickled)


class _Content(cloudpickle.Pickler):
    """A digest that leaves out where code stands, and the user's `modules` that it refers to."""

    def __init__(self, value: Any) -> None:
        super().__init__(written := io.BytesIO())
        self.modules: set[types.ModuleType] = set()
        self.dump(value)
        self.sha256 = hashlib.sha256(written.getvalue()).hexdigest()

    def persistent_id(self, value: Any) -> bytes | None:
        """Texts go by value each time: whether two equal ones are one object varies by run."""
        if type(value) is not str:
            return None
        # cloudpickle gives each class a random name, which is no part of what it does.
        is_random = value in cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID
        return b"" if is_random else ascii(value).encode()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, types.CodeType):
            return tuple, ([value.co_code, value.co_consts, value.co_names, value.co_varnames],)
        if isinstance(value, type | types.FunctionType | types.ModuleType):
            name = value.__name__ if isinstance(value, types.ModuleType) else value.__module__
            if _is_users(name) and name not in cloudpickle.list_registry_pickle_by_value():
                self.modules.add(sys.modules[name])
        return super().reducer_override(value)


def _is_users(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None)
    if name == "__main__" or not file:
        return False
    return not (is_library(Path(file)) or is_the_arena(Path(file)))


def _is_importable(module: types.ModuleType) -> bool:
    spec = PathFinder.find_spec(module.__name__.partition(".")[0])
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    return any(Path(str(module.__file__)).is_relative_to(place) for place in places if place)
