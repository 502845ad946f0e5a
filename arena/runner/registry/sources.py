"""Where plugins come from: the built-in tables, installed packages and single files."""

import hashlib
import importlib.metadata
import os
import pkgutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

import pluggy

from arena import hooks
from arena.errors import ArenaError, unknown
from arena.formats.files.sums import Files
from arena.runner.jobs.code import code_of, is_neighbour
from arena.runner.jobs.origins import is_the_arena, plugin_packages
from arena.runner.jobs.state import importing

HOOKS = {
    "detector": "arena_detectors",
    "delineator": "arena_delineators",
    "features": "arena_features",
    "transform": "arena_transforms",
    "classifier": "arena_classifiers",
    "labeller": "arena_labellers",
    "quality": "arena_quality",
    "reader": "arena_readers",
    "dataset": "arena_datasets",
}
BUILT_IN = "built-in"

_managers: dict[str, pluggy.PluginManager] = {}  # by module: a plugin is built for each record


@dataclass(frozen=True)
class Source:
    """A module with hooks. A plugin file has `files`: itself first, then its helpers."""

    origin: str = field(compare=False)
    module: str
    files: Files | None = None


BUILT_IN_SOURCES = [
    Source(BUILT_IN, f"arena.plugins.{folder}")
    for folder in ("detectors", "features", "classifiers", "quality", "readers", "simulators")
]


def installed_sources() -> list[Source]:
    points = importlib.metadata.entry_points(group="arena")
    return [Source(point.dist.name if point.dist else point.name, point.value) for point in points]


def file_source(path: Path) -> Source:
    if not path.is_file():
        raise ArenaError(f"{path}: no such plugin file.")
    file = path.resolve()
    found = (files.first for files in code_of(file.stem, file).files)
    names = [
        each.relative_to(file.parent).as_posix() for each in found if file.parent in each.parents
    ]
    # In a checkout the harness itself may lie beside the file; workers have their own.
    names = [name for name in names if not is_the_arena(file.parent / name)]
    files = Files.of(file.parent, [file.name, *names])
    # Named by content: it shadows no library, and its fitted models unpickle on any machine.
    module = f"arena_plugin_{hashlib.sha256(repr(files.sums).encode()).hexdigest()[:16]}"
    return Source(os.fspath(path), module, files)


def offers(source: Source, kinds: Iterable[str] = HOOKS) -> dict[tuple[str, str], Any]:
    """Import a source and call its hooks: what it offers, by kind and name."""
    manager = _manager(source)
    offered: dict[tuple[str, str], Any] = {}
    for kind in kinds:
        for methods in getattr(manager.hook, HOOKS[kind])():
            if not isinstance(methods, dict) or not all(isinstance(n, str) for n in methods):
                raise TypeError(f"{HOOKS[kind]} must return a dict of names and methods.")
            offered |= {(kind, name): target for name, target in methods.items()}
    return offered


def _manager(source: Source) -> pluggy.PluginManager:
    plugin = imported(source)
    if (known := _managers.get(source.module)) and known.is_registered(plugin):
        return known
    manager = pluggy.PluginManager("arena")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    for caller in manager.get_hookcallers(plugin) or ():
        if not caller.has_spec():
            raise ValueError(unknown("hook", caller.name, HOOKS.values()))
    if not manager.get_hookcallers(plugin):
        raise ValueError("it has no function marked with @hookimpl, such as arena_classifiers.")
    _managers[source.module] = manager
    return manager


@dataclass(frozen=True)
class _Neighbours:
    """Finds a plugin file's helpers before any of their names in the working folder."""

    folder: Path

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if path or not is_neighbour(name, self.folder, None):
            return None
        is_first = is_neighbour(name, self.folder, PathFinder.find_spec(name))
        return PathFinder.find_spec(name, [str(self.folder)]) if is_first else None


def imported(source: Source) -> Any:
    if source.files is None:
        plugin_packages.add(source.module.partition(":")[0].partition(".")[0])
        return sys.modules.get(source.module) or pkgutil.resolve_name(source.module)
    if source.module not in sys.modules:
        file = source.files.first
        if str(file.parent) not in sys.path:
            sys.path.append(str(file.parent))
        if _Neighbours(file.parent) not in sys.meta_path:
            sys.meta_path.insert(0, _Neighbours(file.parent))
        module = sys.modules[source.module] = ModuleType(source.module)
        module.__file__ = str(file)
        try:
            with importing():
                exec(compile(file.read_bytes(), file, "exec"), vars(module))
        except BaseException:
            del sys.modules[source.module]
            raise
    return sys.modules[source.module]
