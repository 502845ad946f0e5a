"""Classes and instances given from Python, packed so that a worker can have them."""

import operator
import types
from dataclasses import dataclass, field
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from arena.errors import ArenaError
from arena.runner.jobs.code import Code, code_of, forget_code
from arena.runner.jobs.state import importing
from arena.runner.registry import unpickling
from arena.runner.registry.module_settings import Content, Setting, settings_in


@dataclass(frozen=True)
class Packed:
    """Known by its `code`: what it holds and does, and the user's files that it imports."""

    name: str
    code: Code
    pickled: bytes = field(compare=False)

    def unpacked(self) -> Any:
        with importing():
            return unpickling.loads(self.pickled)


@dataclass(frozen=True)
class _After:
    """Unpickles as `value`, once the `settings` are made."""

    settings: list[Setting]
    value: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, ([self.settings, self.value], 1)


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
    packed[key := f"{one.name}@{one.code.key[:8]}"] = one
    return key


def _pack(value: Any) -> Packed:
    forget_code()
    name = getattr(value, "__name__", type(value).__name__)
    unreachable: list[types.ModuleType] = []
    settings: list[Setting] | None = None
    try:
        while True:  # a module that a worker could not import travels with the object
            content = Content(whole := _After(settings, value) if settings else value)
            new = [each for each in content.modules if not _is_importable(each)]
            for module in new:
                cloudpickle.register_pickle_by_value(module)
                unreachable.append(module)
            names = sorted(module.__name__ for module in content.modules)
            files = tuple(each for module in names for each in code_of(module).files)
            if not new and (settings is not None or not (settings := settings_in(files))):
                return Packed(name, Code(files, content.sha256), cloudpickle.dumps(whole))
    except Exception as error:
        raise ArenaError(f"entries: {name} cannot be sent to a worker: {error}") from None
    finally:
        for module in unreachable:
            cloudpickle.unregister_pickle_by_value(module)


def _is_importable(module: types.ModuleType) -> bool:
    spec = PathFinder.find_spec(module.__name__.partition(".")[0])
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    return any(Path(str(module.__file__)).is_relative_to(place) for place in places if place)
