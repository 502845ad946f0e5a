"""Variables of a user's modules that were set after their import, as in `config.WIDTH = 64`.

A worker imports each module from its file, and would not see them.
"""

import contextlib
import hashlib
import importlib
import inspect
import io
import math
import sys
import types
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from arena.formats.files.sums import Files
from arena.runner.jobs.origins import is_users
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.jobs.state import plugin_modules

Place = tuple[str, ...]  # a module, perhaps a class in it, and a variable

# What each import of a module was first found to give. Its file may have been edited since.
_first_found: dict[tuple[Place, int], tuple[str | None, object]] = {}


class Setting(NamedTuple):
    """Unpickling it sets the variable, by calls that need no arena."""

    place: Place
    owner: Any
    value: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return setattr, (self.owner, self.place[-1], self.value)


class Content(cloudpickle.Pickler):
    """A digest that leaves out where code stands, and the user's `modules` that it may use."""

    def __init__(self, value: Any) -> None:
        super().__init__(written := io.BytesIO())
        self.modules: set[types.ModuleType] = set()
        self.dump(value)
        self.sha256 = hashlib.sha256(written.getvalue()).hexdigest()

    def persistent_id(self, value: Any) -> bytes | None:
        """Texts go by value each time: whether two equal ones are one object varies by run."""
        if type(value) in (set, frozenset) and all(type(each) is str for each in value):
            return ascii(sorted(value)).encode()
        if type(value) is not str:
            return None
        # cloudpickle gives each class a random name, which is no part of what it does.
        is_random = value in cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_CLASS.values()
        return b"" if is_random else ascii(value).encode()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, types.CodeType):
            self._note(*value.co_names)  # among them, what it imports as it runs
            return tuple, ([value.co_code, value.co_consts, value.co_names, value.co_varnames],)
        if isinstance(value, type | types.FunctionType | types.ModuleType):
            self._note(value.__name__ if isinstance(value, types.ModuleType) else value.__module__)
        return super().reducer_override(value)

    def _note(self, *names: str) -> None:
        for name in set(names) - {"__main__", *cloudpickle.list_registry_pickle_by_value()}:
            if is_users(str(getattr(sys.modules.get(name), "__file__", ""))):
                self.modules.add(sys.modules[name])


def settings_in(files: Iterable[Files]) -> list[Setting]:
    """Of the modules that this process has imported from these files."""
    paths = {path.resolve() for each in files for path in each.paths if is_users(str(path))}
    modules = plugin_modules().items() if paths else ()
    names = sorted(n for n, each in modules if Path(each.__file__ or "").resolve() in paths)
    if not names or (fresh := _as_imported(names)) is None:
        return []
    found = []
    for setting in _variables(names):
        place, spec = setting.place, sys.modules[setting.place[0]].__spec__  # new at each reload
        first, _ = _first_found.setdefault((place, id(spec)), (fresh.get(place), spec))
        if _digest(setting.value) not in (fresh.get(place), first):
            found.append(setting)
    again = (found and _as_imported(names)) or fresh  # such as the time of the import
    return [each for each in found if again.get(each.place) == fresh.get(each.place)]


def _as_imported(names: list[str]) -> dict[Place, str] | None:
    """None if they cannot be imported, which the entry will report."""
    with contextlib.closing(WorkerProcess()) as worker, contextlib.suppress(JobFailed):
        return worker.run(_digests, (names,), math.inf).value
    return None


def _digests(names: list[str]) -> dict[Place, str]:
    return {each.place: _digest(each.value) for each in _variables(names)}


def _variables(names: list[str]) -> list[Setting]:
    """Not the functions and classes that the file itself defines, nor private caches."""
    found = []
    owners: list[tuple[Place, Any]] = [((name,), importlib.import_module(name)) for name in names]
    for place, owner in owners:
        for name, value in list(vars(owner).items()):
            is_cache = name.startswith("_") and not isinstance(value, int | float | str | tuple)
            if name.startswith("__") or is_cache or isinstance(value, types.ModuleType):
                continue
            inner = getattr(value, "fget", getattr(value, "__func__", value))
            is_code = inspect.isroutine(inner) or isinstance(inner, type | cached_property)
            is_own = is_code and getattr(inner, "__module__", place[0]) == place[0]
            if not is_own or getattr(inner, "__name__", name) not in (name, "<lambda>"):
                found.append(Setting((*place, name), owner, value))
            elif isinstance(value, type):
                owners.append(((*place, name), value))
    return found


def _digest(value: Any) -> str:
    """A model is known by its settings: what it has learned here must not reach a fit."""
    if not isinstance(value, type) and (hasattr(value, "get_params") or hasattr(value, "forward")):
        return repr(value)
    try:
        return Content(value).sha256
    except Exception:  # such as a lock or an open file
        return type(value).__name__
