"""Labels of whole records, and their patients, from a database's own table or a user's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from arena.data.database import Database
from arena.data.demographics import Demographics, from_cells
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.tables import read_table, record_spelling
from arena.formats.reading import SUFFIXES

FILE_ENDINGS = (*SUFFIXES, ".dat")

Place = tuple[str, str]  # a database's name, and a record's


@dataclass
class LabelTable:
    """Labels are held as `record_spelling` gives them; `written` has each as it was first typed."""

    labels: dict[Place, dict[str, int]] = field(default_factory=dict)  # each with its line
    patients: dict[Place, tuple[str, Demographics]] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)

    def add(self, place: Place, label: str, line: int) -> None:
        self.labels.setdefault(place, {}).setdefault(record_spelling(label), line)
        self.spell(label)

    def spell(self, label: str) -> None:
        self.written.setdefault(record_spelling(label), " ".join(label.split()))

    def add_patient(self, place: Place, row: dict[str, str], where: str) -> None:
        try:
            about = from_cells(row.get("sex", ""), row.get("age", ""))
        except ValueError as error:
            raise ArenaError(f"{where}: {error}") from None
        person = record_spelling(row["patient"])
        if self.patients.setdefault(place, (person, about))[0] != person:
            raise ArenaError(f"{where}: record {row['record']} is given a second patient.")


def own_labels(databases: Sequence[Database]) -> LabelTable:
    table = LabelTable()
    for database in databases:
        for record, label, line in database.statements():
            table.add((database.name, record), label, line)
    return table


class RecordNames:
    """Finds the record that a table means, also as a spreadsheet spells it, or by its file."""

    def __init__(self, databases: Sequence[Database]) -> None:
        self.exact, self._spelled, self._short = (dict[str, set[Place]]() for _ in range(3))
        for database in databases:
            for record in database.records:
                place = database.name, record
                for name in (record, f"{database.name}/{record}"):
                    self.exact.setdefault(name, set()).add(place)
                    self._spelled.setdefault(record_spelling(name), set()).add(place)
                for name in (record, *database.other_names(record)):
                    for short in (name, name.rpartition("/")[2]):
                        self._short.setdefault(record_spelling(short), set()).add(place)

    def find(self, name: str, where: str) -> Place | None:
        spelled = record_spelling(name := name.replace("\\", "/"))
        stem = next((spelled.removesuffix(e) for e in FILE_ENDINGS if spelled.endswith(e)), spelled)
        found = self.exact.get(name) or self._spelled.get(spelled)
        if len(found := found or self._short.get(record_spelling(stem), set())) > 1:
            either = " or ".join("/".join(place) for place in sorted(found))
            raise ArenaError(f"{where}: record {name} could be {either}. Write which.")
        return next(iter(found), None)

    def require(self, name: str, where: str) -> Place:
        if (place := self.find(name, where)) is None:
            raise ArenaError(f"{where}: {unknown('record', name, self.exact)}")
        return place


def users_table(path: Path, databases: Sequence[Database], labelled: bool = True) -> LabelTable:
    """Read a table of `record` and `patient`, and perhaps `sex` and `age`.

    If it is `labelled`, a record takes a row for each `label`. If not, it must cover every record.
    """
    names, table = RecordNames(databases), LabelTable()
    for line, row in read_table(path, ["record", "patient", *(["label"] if labelled else [])]):
        if place := (names.require if labelled else names.find)(row["record"], f"{path}:{line}"):
            table.add_patient(place, row, f"{path}:{line}")
            if labelled:
                table.add(place, row["label"], line)
    missing = [
        r for each in databases for r in each.records if (each.name, r) not in table.patients
    ]
    if missing and not labelled:
        raise ArenaError(f"{path}: gives no patient for record {listed(missing)}.")
    return table
