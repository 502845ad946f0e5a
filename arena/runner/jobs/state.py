"""What a job leaves in the modules of plugins, outside the objects that it is given or returns."""

import contextlib
import functools
import gc
import hashlib
import os
import pickle
import sys
from collections.abc import Iterator, Mapping
from itertools import product, takewhile
from types import CellType, FunctionType, GeneratorType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from cloudpickle import cloudpickle

from arena.runner.jobs.origins import is_plugins

KEEP_IT_ON_SELF = (
    "Each fit and each prediction starts afresh, and only the fitted object passes between them. "
    "Keep what fit learns in attributes of self, and assign them in fit."
)
DEEPEST_CLASS = 3

_modules: dict[str, ModuleType] = {}
_as_imported: dict[str, object] = {}  # a digest of each variable
_changed: set[str] = set()
is_importing = False
last_preloaded = ""  # the newest module that a worker began with


@contextlib.contextmanager
def importing() -> Iterator[None]:
    """What is set in this block is part of the code, and no change."""
    global _modules, _as_imported, is_importing
    if is_importing:
        yield
        return
    _changed.update(changed())
    is_importing = True
    try:
        yield
    finally:
        _modules, is_importing = plugin_modules(), False
        _as_imported = _variables()


def changed() -> list[str]:
    """The variables of plugins' modules that are no longer as their import left them."""
    return sorted(_changed | {name for name, _ in _variables().items() ^ _as_imported.items()})


def changed_variables() -> list[tuple[Any, str, Any]]:
    """The module or class, the name and the value of each. A closure cannot be set, and raises."""
    found = []
    for place, (name, module) in product(changed(), _modules.items()):
        if place.startswith(prefix := f"{_shown(name, module)}."):
            *path, variable = place.removeprefix(prefix).split(".")
            owner = functools.reduce(getattr, path, module)
            if isinstance(getattr(owner, variable), FunctionType | MethodType):
                raise TypeError(f"{place} has changed what it holds.")
            found.append((owner, variable, vars(owner)[variable]))
    return found


def reset() -> bool:
    """Have plugins imported anew, if they have changed. Returns whether they had."""
    cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID.clear()  # or a notebook's class would be used again
    if has_changed := bool(changed()):
        forget()
    return has_changed


def forget() -> None:
    for name in plugin_modules():
        del sys.modules[name]
    for known in (_modules, _as_imported, _changed):
        known.clear()


def new_modules() -> list[str]:
    """Merely looking at the others would make a fork copy thousands of pages."""
    return list(takewhile(last_preloaded.__ne__, reversed(sys.modules)))[::-1]


def plugin_modules() -> dict[str, ModuleType]:
    """Not compiled ones, which cannot be imported twice."""
    modules = ((n, m) for n in new_modules() if type(m := sys.modules.get(n)) is ModuleType)
    found = ((n, m) for n, m in modules if m.__name__ != "__main__" and is_plugins(vars(m)))
    return {n: m for n, m in found if str(vars(m).get("__file__")).endswith(".py")}


def _variables() -> dict[str, object]:
    found: dict[str, object] = {}
    for name, module in _modules.items():
        held = _held(vars(module), _shown(name, module), name)
        found |= {place: _digest(value) for place, value in held}
    return found | {f"os.environ[{name!r}]": os.environ[name] for name in os.environ if found}


def _shown(name: str, module: ModuleType) -> str:
    file = os.path.basename(module.__file__ or "")  # noqa: PTH119
    return file.removesuffix(".py") if name.startswith("arena_plugin_") else name


def _held(owner: Mapping[str, Any], path: str, home: str, depth: int = 0) -> Iterator[Any]:
    """Its variables, and those of the classes and functions that the module `home` defines."""
    for name, value in list(owner.items()):
        if str(name).startswith("__") and str(name).endswith("__") and not callable(value):
            continue
        value = value.__func__ if type(value) in (staticmethod, classmethod) else value
        place, kind = f"{path}.{name}", type(value)
        if kind is functools._lru_cache_wrapper:
            yield place, value.cache_info().currsize
        elif kind is FunctionType and value.__module__ == home:
            yield place, (value.__defaults__, value.__kwdefaults__, vars(value), value.__closure__)
        elif issubclass(kind, type) and value.__module__ == home and depth < DEEPEST_CLASS:
            yield from _held(vars(value), place, home, depth + 1)
        elif not issubclass(kind, ModuleType):
            yield place, value


def _digest(value: Any) -> object:
    state = hashlib.sha256()
    try:
        _Contents(SimpleNamespace(write=state.update), pickle.HIGHEST_PROTOCOL).dump(value)
    except Exception:  # such as an empty cell
        return None
    return state.digest()


class _Contents(pickle.Pickler):
    """Code, and what cannot be pickled, is known by its address."""

    def reducer_override(self, value: Any) -> Any:
        if value is tuple:
            return NotImplemented
        if isinstance(value, CellType):
            return tuple, ([value.cell_contents],)
        if isinstance(value, GeneratorType) or type(value).__module__ == "itertools":
            # These cannot be pickled, and yet they advance.
            begun = getattr(value, "gi_suspended", None)
            return tuple, ([repr(value), begun, *gc.get_referents(value)],)
        if not isinstance(value, type | FunctionType | ModuleType):
            with contextlib.suppress(Exception):
                if not isinstance(parts := value.__reduce_ex__(pickle.HIGHEST_PROTOCOL), str):
                    return parts
        return tuple, ([id(value)],)
