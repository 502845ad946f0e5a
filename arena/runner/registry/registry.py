"""The plugins of one run. Others' code is imported by workers only, so it cannot harm the run."""

import importlib.util
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from arena.contracts import Dataset
from arena.data.suite.options import name_and_options
from arena.data.suite.training import TRAINING_PARTS
from arena.errors import ArenaError, unknown
from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code, code_of
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.origins import is_library
from arena.runner.jobs.process import JobFailed
from arena.runner.registry.building import Plugin, listing
from arena.runner.registry.module_settings import settings_in
from arena.runner.registry.objects import Packed
from arena.runner.registry.sources import (
    BUILT_IN,
    BUILT_IN_SOURCES,
    Source,
    file_source,
    installed_sources,
)

# Parameters of these names hold another plugin.
NESTED_KINDS = ("detector", "delineator", "classifier")
_DIRECT = re.compile(r"(\w[\w.-]*|.+\.py):([\w.]+)")  # module:Class, or path.py:Class
IN_MEMORY = Source("Python", "arena")


class UnknownPlugin(LookupError):
    pass


class Registry:
    """`offered` has every plugin's source by kind and name; `broken`, why a source did not load."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        plugin_files: Sequence[Path] = (),
        packed: Mapping[str, Packed] | None = None,
    ) -> None:
        self._packed, self._refuse_settings = packed or {}, cache(_refuse_settings)
        self.offered: dict[tuple[str, str], Source] = {}
        self.datasets: dict[str, Dataset] = {}
        self.broken: list[str] = []
        self._lazy_modules: dict[tuple[str, str], str] = {}
        files = [file_source(path) for path in {p.resolve(): p for p in plugin_files}.values()]
        _refuse_helpers_of_one_name(files)
        for source in (*BUILT_IN_SOURCES, *installed_sources(), *files):
            if source.origin == BUILT_IN:
                self._add(source, listing(source, Code()))
                continue
            job = Job(listing, source, _source_code(source), about=f"loading {source.origin}")
            try:
                self._add(source, dispatcher.value(job))
            except JobFailed as failure:
                self.broken.append(str(failure))

    def plugin(
        self, kind: str, name: str, parameters: dict[str, Any] | None = None, beside: Path = Path()
    ) -> Plugin:
        """Describe a plugin for the workers. Files among its parameters are looked for `beside`."""
        found = self._found(kind, name, beside)
        if not isinstance(found.target, Packed):
            self._refuse_settings(str(found), found.code)
        given = {k: self.parameter(k, v, beside) for k, v in sorted((parameters or {}).items())}
        return replace(found, parameters=given)

    def parameter(self, name: str, value: Any, beside: Path) -> Any:
        """A suite's value, with the plugins and files that it names."""
        if name in NESTED_KINDS and (nested := name_and_options(value)):
            return self.plugin(name, *nested, beside)
        nested = name_and_options(value) if name == "estimator" else None
        if nested and (("classifier", nested[0]) in self.offered or _DIRECT.fullmatch(nested[0])):
            return self.plugin("classifier", *nested, beside)
        if isinstance(value, str) and value in self._packed:
            return self._packed[value]
        if isinstance(value, list):
            return [self.parameter("", item, beside) for item in value]
        if isinstance(value, dict):
            return {key: self.parameter("", item, beside) for key, item in value.items()}
        if isinstance(value, str) and Path(value).suffix:
            for path in filter(os.path.isfile, (beside / value, Path(value))):
                return Files.of(path.resolve().parent, [path.resolve().name])
        return value

    def _found(self, kind: str, name: str, beside: Path) -> Plugin:
        if packed := self._packed.get(name):
            return Plugin(kind, packed.name, IN_MEMORY, packed.code, target=packed)
        if (kind, name) in self.offered:
            source, lazy = self.offered[kind, name], self._lazy_modules[kind, name]
            code = _source_code(source).files
            # A library's own estimator is covered by the library's version.
            if lazy and not (source.origin == BUILT_IN and not lazy.startswith("arena.")):
                code += code_of(lazy).files
            return Plugin(kind, name, source, Code(code))
        if not (direct := _DIRECT.fullmatch(name)):
            if kind in TRAINING_PARTS:
                raise UnknownPlugin(
                    f"""write {kind} '{name}' as "module:name" or "file.py:name"."""
                )
            raise UnknownPlugin(unknown(kind, name, (n for k, n in self.offered if k == kind)))
        module, attribute = direct.groups()
        is_path = module.endswith(".py")
        file = beside / (module if is_path else f"{module.replace('.', '/')}.py")
        if is_path and not file.is_file():
            raise UnknownPlugin(f"'{name}': there is no file {file}.")
        if file.is_file():
            source = file_source(file)
            return Plugin(kind, name, source, _source_code(source), target=attribute)
        top = module.partition(".")[0]
        if not top.isidentifier() or not (spec := importlib.util.find_spec(top)):
            raise UnknownPlugin(f"'{name}': there is no module {module}, installed or in {beside}.")
        installed = spec.origin and is_library(Path(spec.origin))
        own = Code() if installed else code_of(module)
        return Plugin(kind, name, Source(top, module), own, target=attribute)

    def _add(self, source: Source, listed: dict[tuple[str, str], str | Dataset]) -> None:
        for (kind, name), target in listed.items():
            if (kind, name) in self.offered:
                raise ArenaError(
                    f"two plugins are called {kind} '{name}': one from "
                    f"{self.offered[kind, name].origin}, one from {source.origin}. Rename one."
                )
            self.offered[kind, name] = source
            if isinstance(target, Dataset):
                self.datasets[name] = target
            else:
                self._lazy_modules[kind, name] = target


def _refuse_settings(plugin: str, code: Code) -> None:
    """Only an object that is given from Python takes them along."""
    for setting in settings_in(code.files):
        if not hasattr(setting.value, "bit_generator"):  # drawing from it sets nothing
            raise JobFailed(
                f"{'.'.join(setting.place)} is not as its file sets it, and {plugin} is imported "
                "from its file. Give the class itself in `entries`, or reload the module."
            )


def _source_code(source: Source) -> Code:
    if source.files:
        return code_of(source.files.first.stem, source.files.first)
    return code_of(source.module.partition(":")[0])


def _refuse_helpers_of_one_name(sources: list[Source]) -> None:
    """Python would give the second plugin file the first one's helper, and say nothing."""
    seen: dict[str, tuple[Path, str]] = {}
    for files in filter(None, (source.files for source in sources)):
        for name, sha256 in files.sums[1:]:
            path, other_sum = seen.setdefault(name, (files.folder / name, sha256))
            if name.endswith(".py") and other_sum != sha256:
                raise ArenaError(
                    f"{path} and {files.folder / name}: two helper modules have one name. "
                    "Rename one."
                )
