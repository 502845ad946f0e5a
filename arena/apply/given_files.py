"""The files that a command is given, with the reader plugins run on them in a worker."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from arena.errors import ArenaError
from arena.formats.reading import SUFFIXES, file_and_number, numbered
from arena.runner.jobs.pool import worker_pool
from arena.runner.readers import Readers, file_to_open
from arena.runner.registry.registry import Registry


class GivenFiles(ExitStack):
    """What the readers give lasts until this is closed, and never goes through the cache."""

    def __init__(self, plugin_files: Sequence[Path], warn: Callable[[str], None]) -> None:
        super().__init__()
        self._plugin_files, self._warn = plugin_files, warn
        self._known: dict[Path, list[Path] | ArenaError] = {}

    def may_be_a_recording(self, path: Path) -> bool:
        """Of a file in a folder. One that a reader fails on is reported when its turn comes."""
        return path.name.lower().endswith(SUFFIXES) or bool(self._converted(path))

    def recordings(self, path: Path) -> list[Path]:
        """The path itself, or `FILE#1`, `FILE#2` and so on."""
        found = self._converted(path)
        return [path] if isinstance(found, ArenaError) else numbered(path, len(found))

    def to_open(self, path: Path) -> Path:
        if isinstance(found := self._converted(file_and_number(path)[0]), ArenaError):
            raise found
        return file_to_open(path, found)

    def _converted(self, path: Path) -> list[Path] | ArenaError:
        if path not in self._known and path.suffix != ".hea" and path.is_file():
            readers, folder = self._readers, self._folder
            try:
                found = readers.convert([path], folder).values()
                self._known[path] = [folder / name for each in found for name in each.names]
            except ArenaError as error:
                self._known[path] = error
        return self._known.get(path, [])

    @cached_property
    def _folder(self) -> Path:
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="arena-")))

    @cached_property
    def _readers(self) -> Readers:
        dispatcher = self.enter_context(worker_pool(jobs=1, cache=False))
        readers = Readers(Registry(dispatcher, self._plugin_files), dispatcher)
        _ = readers.suffixes  # which loads them
        for reason in readers.registry.broken:
            self._warn(reason)
        return readers
