"""Checking a copy of a database: by its sums, and where it has none by what the files say."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from arena.data.database import Database
from arena.errors import ArenaError
from arena.formats.annotations import ends_properly
from arena.formats.files.sums import list_naming, listed_sums, still_has
from arena.formats.wfdb_header import checked_header, has_signal, named_in_header


@dataclass(frozen=True)
class Verdict:
    """How many files had a sum to be checked by, how many had none, and what is wrong."""

    summed: int
    unsummed: int
    faults: list[str]


def verify(database: Database) -> Verdict:
    folder, lists = database.folder, database.sum_lists
    sums = listed_sums(folder, lists)
    summed = [file for file in sums if stays_inside(file) and (folder / file).is_file()]
    faults = {
        file: f"{folder / file}: its checksum is not the one in {list_naming(file, folder, lists)}."
        for file in summed
        if not still_has(folder / file, sums[file])
    }
    unsummed = set()
    for file, needed in _files(database, sums):
        if not (folder / file).is_file():
            if needed:
                faults[file] = f"{folder / file}: is missing."
        elif file not in sums:
            unsummed.add(file)
    faults |= cut_short(database, unsummed)
    return Verdict(len(summed), len(unsummed), list(dict.fromkeys(faults.values())))


def cut_short(database: Database, unsummed: set[str]) -> dict[str, str]:
    """What is wrong with each of these files, as far as can be told without a sum."""
    folder, faults = database.folder, dict[str, str]()
    for record in database.published_records():
        header = f"{database.stem(record)}.hea"
        if not (folder / header).is_file():
            continue
        if doubtful := unsummed & {header, *named_in_header(folder, header)}:
            try:
                read = checked_header(folder / header)
                if doubtful != {header}:
                    has_signal(folder / header, read)
            except ArenaError as error:
                faults |= dict.fromkeys(doubtful, str(error))
        for file in unsummed & database.annotation_files(record).keys():
            if not ends_properly((folder / file).read_bytes()):
                faults[file] = f"{folder / file}: is cut short, or is not an annotation file."
    return faults


def _files(database: Database, sums: Mapping[str, str]) -> Iterator[tuple[str, bool]]:
    """Each file of the database, and whether it must be there."""
    folder = database.folder
    yield from ((table, True) for table in (*database.tables, *database.further_lists()))
    for record in database.published_records():
        yield (header := f"{database.stem(record)}.hea"), True
        if (folder / header).is_file():
            for file in named_in_header(folder, header):
                yield file, not database.signals_optional
        yield from database.annotation_files(record, sums).items()


def stays_inside(file: str) -> bool:
    """Whether a name from a server is a plain path below the folder, on any system."""
    parts = file.split("/")
    return all(re.fullmatch(r"[\w+=,@()-][\w+=,@(). -]{0,200}", part) for part in parts)
