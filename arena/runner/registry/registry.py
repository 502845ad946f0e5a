"""The plugins of one run. Others' code is imported by workers only, so it cannot harm the run."""

import contextlib
import importlib.util
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from arena.contracts import Dataset
from arena.data.suite.options import name_and_options
from arena.errors import ArenaError, unknown
from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code, code_of, files_within, is_library
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.jobs.reads import LARGEST_HASHED_BYTES
from arena.runner.registry.building import Plugin, listing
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
_SAYS_FOLDER = re.compile("dir|folder|path|model|weights|checkpoint")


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
        self._dispatcher, self._packed, self._homes = dispatcher, packed or {}, set[str]()
        self.offered: dict[tuple[str, str], Source] = {}
        self.datasets: dict[str, Dataset] = {}
        self.broken: list[str] = []
        self._lazy_modules: dict[tuple[str, str], str] = {}
        files = [file_source(path) for path in {p.resolve(): p for p in plugin_files}.values()]
        _refuse_helpers_of_one_name(files)
        self._enter(*files)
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
        given = {k: self.parameter(k, v, beside) for k, v in (parameters or {}).items()}
        named = tuple(files for k, v in given.items() for files in _folders(k, v, beside))
        return replace(
            found, code=replace(found.code, files=found.code.files + named), parameters=given
        )

    @property
    def realm(self) -> str:
        """Another suite's helpers may have the same names, and a process keeps what it imports."""
        return " ".join(sorted(self._homes))

    def parameter(self, name: str, value: Any, beside: Path) -> Any:
        """A suite's value, with the plugins and files that it names."""
        if name in NESTED_KINDS and (nested := name_and_options(value)):
            return self.plugin(name, *nested, beside)
        if (
            name == "estimator"
            and (nested := name_and_options(value))
            and self._names_a_classifier(nested[0])
        ):
            return self.plugin("classifier", *nested, beside)
        if isinstance(value, str) and value in self._packed:
            return self._packed[value]
        if isinstance(value, list):
            return [self.parameter("", item, beside) for item in value]
        if isinstance(value, dict):
            return {key: self.parameter("", item, beside) for key, item in value.items()}
        if isinstance(value, str) and Path(value).suffix:
            for path in _existing(value, beside, Path.is_file):
                return Files.of(path.parent, [path.name])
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
            raise UnknownPlugin(unknown(kind, name, (n for k, n in self.offered if k == kind)))
        module, attribute = direct.groups()
        is_path = module.endswith(".py")
        file = beside / (module if is_path else f"{module.replace('.', '/')}.py")
        if is_path and not file.is_file():
            raise UnknownPlugin(f"'{name}': there is no file {file}.")
        if file.is_file():
            self._enter(source := file_source(file))
            return Plugin(kind, name, source, _source_code(source), target=attribute)
        top = module.partition(".")[0]
        if not top.isidentifier() or not (spec := importlib.util.find_spec(top)):
            raise UnknownPlugin(f"'{name}': there is no module {module}, installed or in {beside}.")
        installed = spec.origin and is_library(Path(spec.origin))
        return Plugin(
            kind,
            name,
            Source(top, module),
            Code() if installed else code_of(module),
            target=attribute,
        )

    def _names_a_classifier(self, name: str) -> bool:
        return ("classifier", name) in self.offered or bool(_DIRECT.fullmatch(name))

    def _enter(self, *sources: Source) -> None:
        self._homes |= {str(source.files.folder) for source in sources if source.files}
        self._dispatcher.enter(self.realm)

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


def _existing(text: str, beside: Path, is_wanted: Callable[[Path], bool]) -> list[Path]:
    with contextlib.suppress(OSError, ValueError):
        return [path.resolve() for path in (beside / text, Path(text)) if is_wanted(path)]
    return []


def _folders(name: str, value: Any, beside: Path) -> Iterator[Files]:
    """The content of a folder that a parameter names. The plugin is given the name as written."""
    if isinstance(value, str) and value.strip("./") and ("/" in value or _SAYS_FOLDER.search(name)):
        for folder in _existing(value, beside, Path.is_dir):
            small = (p for p in files_within(folder) if p.stat().st_size <= LARGEST_HASHED_BYTES)
            yield Files.of(folder, [path.relative_to(folder).as_posix() for path in small])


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
