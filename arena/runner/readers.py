"""Running reader plugins. They convert a file once, and all later steps read what they gave."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from arena.data.conversions import Conversion
from arena.errors import ArenaError, listed
from arena.formats.converted import write_converted
from arena.formats.files.sums import sha256_of, stamp_of, stamps_since
from arena.formats.files.text import read_bytes
from arena.formats.reading import file_and_number
from arena.runner.jobs.code import Code, forget_code
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.jobs.progress import tell
from arena.runner.jobs.reads import stamped
from arena.runner.jobs.worker import failure
from arena.runner.registry.building import Plugin, build, instance_of, target_of
from arena.runner.registry.registry import Registry
from arena.runner.registry.sources import (
    BUILT_IN,
    BUILT_IN_SOURCES,
    Source,
    file_source,
    installed_sources,
    offers,
)

FILES_PER_JOB = 64

Built = dict[str, tuple[Any, str]]  # each reader and its origin, by name


@dataclass
class Readers:
    """Those of a registry, in workers. One that does not load joins the registry's `broken`."""

    registry: Registry
    dispatcher: Dispatcher

    @property
    def suffixes(self) -> tuple[str, ...]:
        return tuple(suffix for _, own in self._plugins for suffix in own)

    def convert(self, paths: Sequence[Path], to: Path) -> dict[Path, Conversion]:
        plugins, suffixes = [plugin for plugin, _ in self._plugins], self.suffixes
        paths = [path for path in paths if path.name.lower().endswith(suffixes)]
        groups = (paths[at : at + FILES_PER_JOB] for at in range(0, len(paths), FILES_PER_JOB))
        jobs = [
            Job(
                convert_files,
                *(plugins, names := list(map(str, group)), str(to)),
                about=f"reading {listed(names)}",
                local=True,
                alone=False,
            )
            for group in groups
        ]
        try:
            found = [each for done in self.dispatcher.results(jobs) for each in done.value]
        except JobFailed as failed:
            raise ArenaError(str(failed)) from None
        return {path: each for path, each in zip(paths, found, strict=True) if each}

    @cached_property
    def _plugins(self) -> list[tuple[Plugin, tuple[str, ...]]]:
        loaded = []
        for kind, name in (key for key in self.registry.offered if key[0] == "reader"):
            try:
                plugin = self.registry.plugin(kind, name)
                job = Job(declared_suffixes, plugin, about=f"loading {plugin}", alone=False)
                loaded.append((plugin, self.dispatcher.value(job)))
            except JobFailed as failed:
                self.registry.broken.append(str(failed))
        return loaded


def declared_suffixes(plugin: Plugin) -> tuple[str, ...]:
    return suffixes_of(build(plugin))


def suffixes_of(reader: Any) -> tuple[str, ...]:
    given = [reader.suffixes] if isinstance(reader.suffixes, str) else list(reader.suffixes)
    if not given or not all(
        isinstance(each, str) and each[1:] and each[0] == "." for each in given
    ):
        raise TypeError('`suffixes` must list endings, as in (".ecg",).')
    return tuple(str(each.lower()) for each in given)


def convert_files(plugins: list[Plugin], paths: list[str], to: str) -> list[Conversion | None]:
    """The cache keeps it for as long as those files, and the converted ones, keep their stamps."""
    began, found = time.time_ns(), list[Conversion | None]()
    for path in map(Path, paths):
        tell(path.name)
        readers = {each.name: (build(each), each.source.origin) for each in plugins}
        made = convert_file(readers, path, Path(to))
        found.append(Conversion(sha256_of(path), [file.name for file in made]) if made else None)
        stamped.update({str(file): stamp_of(str(file)) for file in made})
    stamped.update(stamps_since(began, paths))
    return found


def convert_here(path: Path, plugin_files: Sequence[str | Path], to: Path) -> list[Path]:
    """In this process, for a user's own program."""
    readers = dict(_installed())
    for file in plugin_files:
        forget_code()  # it may have been edited since the last call
        readers |= _built(file_source(Path(file)))
    return convert_file(readers, path, to)


@cache
def _installed() -> Built:
    readers = Built()
    for source in (*BUILT_IN_SOURCES, *installed_sources()):
        try:
            readers |= _built(source)
        except Exception as error:
            warnings.warn(f"plugin {source.origin} failed to load: {error}", stacklevel=5)
    return readers


def _built(source: Source) -> Built:
    plugins = (Plugin(*key, source, Code()) for key in offers(source, ["reader"]))
    built = {each.name: (instance_of(target_of(each), {}), source.origin) for each in plugins}
    for reader, _ in built.values():
        suffixes_of(reader)  # so that a faulty one fails here, and not on every file
    return built


def convert_file(readers: Built, path: Path, to: Path) -> list[Path]:
    """A file for each recording in it, or none if it is no reader's."""
    read_bytes(path, 1)  # a file that cannot be opened is no reader's fault
    name, takers = "", []
    try:
        for name, (reader, _) in readers.items():
            recognises = getattr(reader, "recognises", lambda path: True)
            if path.name.lower().endswith(suffixes_of(reader)) and recognises(path):
                takers.append(name)
        if not (takers := [each for each in takers if readers[each][1] != BUILT_IN] or takers):
            return []
        if takers[1:]:
            raise ArenaError(
                f"the readers {listed(takers)} all take it. Narrow the `recognises` of one."
            )
        read = readers[name := takers[0]][0].read(path)
        if not (recordings := read if isinstance(read, list | tuple) else [read]):
            raise ArenaError("holds no recording.")
        return [write_converted(each, to) for each in recordings]
    except ArenaError as error:
        cause = str(error)
    except Exception as error:
        cause = f"reader '{name}' failed: {failure(error)[1]}"
    raise ArenaError(cause if cause.startswith(str(path)) else f"{path}: {cause}")


def file_to_open(path: Path, converted: Sequence[Path]) -> Path:
    """For `FILE` or `FILE#NUMBER`, given what the readers made of that file."""
    (file, number), count = file_and_number(path), len(converted) or 1
    if number > count or (count > 1 and not number):
        held = (
            f"{count} recordings. Name one, as in {file.name}#1" if count > 1 else "one recording"
        )
        raise ArenaError(f"{file}: holds {held}.")
    return (converted or [file])[number - 1]
