"""The records of a folder that only a reader plugin can read. No plugin runs here.

A run has them converted, and leaves a list of them in the cache. Without a `Converter`, as where
stored results are scored again, that list is used for the files that have not changed since.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from arena.data.database import Database
from arena.errors import ArenaError, listed
from arena.formats.files.folders import cache_folder
from arena.formats.files.sums import still_has, vouched
from arena.formats.files.writing import write_whole
from arena.formats.reading import (
    ECG_SUFFIXES,
    GENERAL_SUFFIXES,
    SUFFIXES,
    numbered,
    record_name,
)


class Conversion(NamedTuple):
    """The checksum of a file, and the name of the converted file of each recording in it."""

    sha256: str
    names: list[str]


class Converter(Protocol):
    @property
    def suffixes(self) -> tuple[str, ...]: ...

    def convert(self, paths: Sequence[Path], to: Path) -> Mapping[Path, Conversion]:
        """Those that a reader takes for its own."""


def add_converted(database: Database, converter: Converter | None) -> Iterator[str]:
    """Fill the database's `converted`, and say which files are left out for their sake."""
    folder, home = database.folder, cache_folder() / "jobs" / "converted"
    if any(folder.glob("**/[!.]*.hea")):
        return
    index = home / f"{hashlib.sha256(os.fsencode(folder)).hexdigest()}.json"
    was = index.read_text() if index.is_file() else "{}"
    if converter:
        found, others = _of_the_first_format(database.files(), converter, home)
        now = json.dumps({path.relative_to(folder).as_posix(): c for path, c in found.items()})
        if now != was:
            write_whole(index, now, durable=False)
        if found and others:
            left = listed(path.relative_to(folder).as_posix() for path in others)
            yield f"Left out of {database.name}, as no reader takes them: {left}."
    else:
        found = {folder / file: Conversion(*each) for file, each in json.loads(was).items()}
        found = {path: each for path, each in found.items() if still_has(path, each.sha256)}
    for path, (_, names) in found.items():
        if any((folder / name).is_file() for name in database.sum_lists):
            vouched([path], folder, database.sum_lists)
        for shown, name in zip(numbered(path, len(names)), names, strict=True):
            record = shown.with_name(record_name(shown)).relative_to(folder).as_posix()
            if (first := database.converted.setdefault(record, (shown, home / name))[0]) != shown:
                raise ArenaError(f"{first} and {shown} would both be record {record}. Rename one.")


def _of_the_first_format(
    files: list[Path], converter: Converter, to: Path
) -> tuple[Mapping[Path, Conversion], list[Path]]:
    """Also its files that no reader takes. An ending of a reader's own comes before text."""
    own = tuple(suffix for suffix in converter.suffixes if suffix not in SUFFIXES)
    for suffixes in (*ECG_SUFFIXES, own, *GENERAL_SUFFIXES):
        paths = [path for path in files if path.name.lower().endswith(suffixes) and path.is_file()]
        if (found := converter.convert(paths, to)) or (paths and suffixes is not own):
            return found, [path for path in paths if path not in found]
    return {}, []
