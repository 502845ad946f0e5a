"""The recordings that a command line names, and a name for the results of each."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from arena.apply.annotate.overview import FILE
from arena.apply.given_files import GivenFiles
from arena.data.database import RECORDS_FILE
from arena.errors import ArenaError
from arena.formats.reading import SUFFIXES, record_name
from arena.formats.wfdb_header import header_files
from arena.tasks.beats.tables import BEAT_COLUMNS, EPISODE_COLUMNS, SUMMARY_COLUMNS, begins_with

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
OWN_TABLES = BEAT_COLUMNS, EPISODE_COLUMNS, SUMMARY_COLUMNS


def named_inputs(given: Sequence[Path], files: GivenFiles) -> dict[Path, str]:
    """A folder's subfolders recur in the names. A name that is taken gets a number."""
    names, taken, seen = dict[Path, str](), {Path(FILE).stem}, set[Path]()
    for each in given:
        found = _in_folder(each, files) if is_folder(each) else [_record(each)]
        for path in (one for file in found for one in files.recordings(file)):
            within = path.parent.relative_to(each) if is_folder(each) else Path()
            name = wanted = (within / record_name(path)).as_posix()
            if path.absolute() in seen:
                continue
            number = 1
            while taken & (own := {name.casefold(), f"{name.casefold()}.episodes"}):
                name = f"{wanted}-{(number := number + 1)}"
            names[path] = name
            taken |= own
            seen.add(path.absolute())
    return names


def is_folder(given: Path) -> bool:
    """A WFDB record is named without its ending, and may have a folder of that name beside it."""
    return given.is_dir() and not Path(f"{given}.hea").is_file()


def _record(path: Path) -> Path:
    """The header stands for all the files of a WFDB record, which `*` names one by one."""
    header = path.with_suffix(".hea") if path.name else path
    is_its_own = path.name.lower().endswith(SUFFIXES) and path.suffix != ".mat"
    return header if header.is_file() and not is_its_own else path


def _in_folder(folder: Path, files: GivenFiles) -> list[Path]:
    found = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        if not any(part[0] == "." for part in path.relative_to(folder).parts)
    ]
    parts = set[Path]()
    for header in (path for path in found if path.suffix == ".hea"):
        with suppress(ArenaError):  # it is reported when its turn comes
            parts.update(header_files(header)[1:])
    databases = [path.parent for path in folder.rglob(RECORDS_FILE)]
    recordings = [
        path
        for path in found
        if path not in parts
        and files.may_be_a_recording(path)
        # Beside or above a database's list of records, text files are notes, labels and sums.
        and not (
            path.suffix.lower() in TEXT_SUFFIXES
            and any(each.is_relative_to(path.parent) for each in databases)
        )
        and not (os.access(path, os.R_OK) and begins_with(path, *OWN_TABLES))
    ]
    if not recordings:
        raise ArenaError(f"{folder}: holds no recordings ({', '.join(SUFFIXES)} files).")
    return recordings
