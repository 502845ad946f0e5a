"""A database on disk: its records, their people and their files."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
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
    beat_times_only: bool = False  # signal files are passed over, wherever they are at hand
    # Of the records that a reader plugin has read: the file as it is shown, and the converted one.
    converted: dict[str, tuple[Path, Path]] = field(default_factory=dict)

    title: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    version: ClassVar[str] = "1.0.0"  # on PhysioNet
    usual_annotator: ClassVar[str | None] = "atr"  # a suite may put another in its `dataset`
    whole: ClassVar[int] = 0  # records in a whole copy, or 0 if that is not known
    record_names: ClassVar[str] = ""  # a pattern for its records and sets, at hand or not
    fixed_sets: ClassVar[Mapping[str, Sequence[str]]] = {}  # those known without a copy
    also_of: ClassVar[tuple[str, ...]] = ()  # the people of other databases who are in it too
    within: ClassVar[tuple[str, ...]] = ()  # collections outside the catalog that hold all of it
    rates: ClassVar[Mapping[int, str]] = {}  # the subfolder of each, if it is published at several
    names_people: ClassVar[bool] = True  # or else one person may be behind several records
    signals_optional: ClassVar[bool] = False  # beat times are enough, so a copy may lack them

    # These may depend on how a copy is laid out.
    index = RECORDS_FILE  # the file that lists its records
    tables = tuple[str, ...]()  # other files that belong to it
    sum_lists = tuple[str, ...]([SUMS_FILE])  # of checksums; a copy may lack any

    def __post_init__(self) -> None:
        """For a database of the catalog to see how this copy is laid out."""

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

    def stem(self, record: str) -> str:
        """The path of its files in the folder, without their endings."""
        return record

    def lacks_signals(self) -> bool:
        headers = (self.folder / f"{record}.hea" for record in self.published_records())
        named = (file for header in headers if header.is_file() for file in header_files(header))
        return not all(file.is_file() for file in named)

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
        header = self.folder / f"{self.stem(record)}.hea"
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
    def in_catalog(self) -> bool:
        return type(self) is not Database

    @cached_property
    def records(self) -> list[str]:
        """Those that are listed, or without a list those in the folder."""
        if not (found := self._present()):
            raise ArenaError(
                f"{self.folder}: holds no records ({', '.join(SUFFIXES)} files). "
                "Any other format needs a run with a reader plugin."
            )
        return found

    def signal_files(self, record: str) -> Files:
        """The file to read first, then whichever of those that it names are there."""
        if record in self.converted:
            file = self.converted[record][1]
            return Files.of(file.parent, [file.name])
        endings = (each for suffix in SUFFIXES for each in (suffix, suffix.upper()))
        for path in (self.folder / f"{self.stem(record)}{ending}" for ending in endings):
            if path.is_file():
                if self.beat_times_only:
                    return vouched([path], self.folder, self.sum_lists)
                return files_of(path, self.folder, self.sum_lists)
        raise ArenaError(f"{self.folder / self.stem(record)}.hea: the header file is missing.")

    def annotation_file(self, record: str, annotator: str) -> Files:
        if self.label_table and annotator == self.dataset.annotator:
            return Files.of(self.label_table.parent, [self.label_table.name])
        if not (path := annotation_path(self.folder / self.stem(record), annotator)).is_file():
            raise ArenaError(
                f"{path}: the annotation file is missing. If it has another extension, "
                "set `annotator` in the suite's `data`; for a table of times and labels, `labels`."
            )
        return vouched([path], self.folder, self.sum_lists)

    def is_annotated(self, record: str) -> bool:
        own = self.folder / self.stem(record), str(self.dataset.annotator)
        return (self.label_table or annotation_path(*own)).is_file()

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

    def files(self, pattern: str = "**/*") -> list[Path]:
        """Those that may be recordings: not hidden, and neither labels nor a suite's tables."""
        annotator = str(self.dataset.annotator)
        labels, depth = annotator if "." in annotator else f".{annotator}", len(self.folder.parts)
        return [
            path
            for path in sorted(self.folder.glob(pattern), key=lambda path: path.parts)
            if not (path.name.endswith(labels) or path in self.not_records)
            if not any(part[0] == "." for part in path.parts[depth:])
        ]

    def _found(self, pattern: str = "**/*") -> list[str]:
        """Of one format alone: beside WFDB or EDF records, text files are notes and tables."""
        if self.converted:
            return list(self.converted)
        files = self.files(pattern)
        for suffix in SUFFIXES:
            paths = [path for path in files if path.name.lower().endswith(suffix)]
            parts = {part for path in paths if suffix == ".hea" for part in header_files(path)[1:]}
            if whole := [path for path in paths if path not in parts]:
                return [path.relative_to(self.folder).as_posix()[: -len(suffix)] for path in whole]
        return []


def annotation_path(record: Path, annotator: str) -> Path:
    """`100.atr`. A table's name may be joined on in other ways, as in `100annotations.txt`."""
    paths = (Path(f"{record}{joint}{annotator}") for joint in (".", "", "_", "-"))
    return next(filter(Path.is_file, paths), Path(f"{record}.{annotator}"))
