"""A database on disk: its records, their people and their files."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from arena.contracts import Dataset
from arena.data.demographics import Demographics, from_comments
from arena.errors import ArenaError
from arena.formats.files.sums import SUMS_FILE, Files, vouched
from arena.formats.files.text import decoded, read_bytes, read_text
from arena.formats.reading import SUFFIXES, files_of
from arena.formats.wfdb_header import header_files

SIMULATED_PREFIX = "simulated-"
RECORDS_FILE = "RECORDS"


@dataclass
class Database:
    """`name` is what suites call it. A simulated stand-in shows as such in every record id.

    A user's folder is a plain `Database`. Each one of the catalog overrides what sets it apart.
    """

    name: str
    folder: Path
    dataset: Dataset
    simulated: bool = False
    label_table: Path | None = None  # one table with the beats of all its records
    not_records: frozenset[Path] = frozenset()  # a suite's tables, which may lie in the folder
    rate: int | None = None  # which of its `rates`, unless the first

    about: ClassVar[Dataset | None] = None  # its entry in the catalog
    whole: ClassVar[int] = 0  # records in a whole copy, or 0 if that is not known
    record_names: ClassVar[str] = ""  # a pattern for its records and sets, at hand or not
    fixed_sets: ClassVar[Mapping[str, Sequence[str]]] = {}  # those known without a copy
    also_of: ClassVar[tuple[str, ...]] = ()  # the people of other databases who are in it too
    within: ClassVar[tuple[str, ...]] = ()  # collections outside the catalog that hold all of it
    rates: ClassVar[Mapping[int, str]] = {}  # the subfolder of each, if it is published at several
    index: ClassVar[str] = RECORDS_FILE  # the file that lists its records
    tables: ClassVar[tuple[str, ...]] = ()  # other files that belong to it
    sum_lists: ClassVar[tuple[str, ...]] = (SUMS_FILE,)  # of checksums; a copy may lack any
    names_people: ClassVar[bool] = True  # or else one person may be behind several records
    signals_optional: ClassVar[bool] = False  # beat times are enough, so a copy may lack them

    def choose_rate(self, fs: float | None) -> None:
        if fs and self.rates:
            if fs not in self.rates:
                offered = " and ".join(map(str, self.rates))
                raise ArenaError(f"{self.name} is published at {offered} Hz, and not at {fs:g}.")
            self.rate = None if fs == next(iter(self.rates)) else int(fs)

    def published_records(self) -> list[str]:
        """Those that a whole copy has: the ones that `index` lists, or else the ones here."""
        if not (self.folder / self.index).is_file():
            return self._found()
        lines = (line.strip() for line in read_text(self.folder / self.index).splitlines())
        return list(dict.fromkeys(filter(None, lines)))

    def further_lists(self) -> list[str]:
        """Files that `index` points to, and that `published_records` reads too."""
        return []

    def other_names(self, record: str) -> list[str]:
        """What another program's table may call the record."""
        return []

    def person(self, record: str) -> str:
        """Named after one of that person's records, in any database, or by the database's id."""
        return self.dataset.patients.get(record, f"{self.label}/{record}")

    def demographics(self, record: str) -> Demographics:
        header = self.folder / f"{record}.hea"
        return from_comments(decoded(read_bytes(header))) if header.is_file() else Demographics()

    def source(self, record: str) -> str:
        """`DATABASE/RECORD` that it was cut from, where that database is not in the catalog."""
        return ""

    def sets(self) -> dict[str, list[str]]:
        """Lists of records that a suite may name, as in `qtdb/independent`."""
        return {
            name: [r for r in each if r in self.records] for name, each in self.fixed_sets.items()
        }

    def annotators(self, record: str) -> dict[str, bool]:
        """The extensions of its annotation files, and whether every copy has each."""
        return {self.dataset.annotator: True} if self.dataset.annotator else {}

    def statements(self) -> list[tuple[str, str, int]]:
        """Labels of whole records, if it has any: the record, a label, and its line."""
        return []

    def label_sets(self) -> dict[str, dict[str, list[str]]]:
        """Its authors' own tasks by name: each label, and the statements that make it up."""
        return {}

    def withholds_labels(self, record: str) -> bool:
        return False

    @property
    def label(self) -> str:
        return SIMULATED_PREFIX * self.simulated + self.name.removeprefix(SIMULATED_PREFIX)

    @property
    def knows_patients(self) -> bool:
        return bool((self.about and self.names_people) or self.simulated or self.dataset.patients)

    @cached_property
    def records(self) -> list[str]:
        """Those that are listed, or without a list those in the folder."""
        found = self._present()
        if not found:
            raise ArenaError(f"{self.folder}: holds no records ({', '.join(SUFFIXES)} files).")
        return found

    def signal_files(self, record: str) -> Files:
        """The file to read first, then whichever of those that it names are there."""
        endings = (each for suffix in SUFFIXES for each in (suffix, suffix.upper()))
        for path in (self.folder / f"{record}{ending}" for ending in endings):
            if path.is_file():
                return files_of(path, self.folder, self.sum_lists)
        raise ArenaError(f"{self.folder / record}.hea: the header file is missing.")

    def annotation_file(self, record: str, annotator: str) -> Files:
        if self.label_table and annotator == self.dataset.annotator:
            return Files.of(self.label_table.parent, [self.label_table.name])
        path = self.folder / f"{record}.{annotator}"
        if not path.is_file():
            raise ArenaError(
                f"{path}: the annotation file is missing. If it has another extension, "
                "set `annotator` in the suite's `data`; for a table of times and labels, `labels`."
            )
        return vouched([path], self.folder, self.sum_lists)

    def table_file(self, name: str) -> Path:
        return vouched([self.folder / name], self.folder, self.sum_lists).first

    def annotation_files(self, record: str, listed: Collection[str] = ()) -> dict[str, bool]:
        """Whether a copy with those `listed` files is incomplete without each."""
        unlisted = f"{record}.hea" not in listed
        return {
            (file := f"{record}.{annotator}"): file in listed or (expected and unlisted)
            for annotator, expected in self.annotators(record).items()
        }

    def _present(self) -> list[str]:
        return self.published_records()

    def _found(self, pattern: str = "**/[!.]*") -> list[str]:
        """Of one format alone: beside WFDB or EDF records, text files are notes and tables."""
        labels = f".{self.dataset.annotator}"
        found = sorted(self.folder.glob(pattern), key=lambda path: path.parts)
        files = [path for path in found if not path.name.endswith(labels)]
        for suffix in SUFFIXES:
            paths = [path for path in files if path.name.lower().endswith(suffix)]
            parts = {part for path in paths if suffix == ".hea" for part in header_files(path)[1:]}
            if whole := [path for path in paths if not (path in parts or path in self.not_records)]:
                return [path.relative_to(self.folder).as_posix()[: -len(suffix)] for path in whole]
        return []
