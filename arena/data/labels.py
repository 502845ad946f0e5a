"""Labels of whole records, and their patients, from a database's own table or a user's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from arena.data.database import Database
from arena.data.demographics import Demographics, from_cells
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.tables import read_table, record_spelling

Place = tuple[str, str]  # a database's name, and a record's


@dataclass
class LabelTable:
    """Labels are held as `record_spelling` gives them; `written` has each as it was first typed."""

    labels: dict[Place, dict[str, int]] = field(default_factory=dict)  # each with its line
    patients: dict[Place, tuple[str, Demographics]] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)

    def add(self, place: Place, label: str, line: int) -> None:
        self.labels.setdefault(place, {}).setdefault(record_spelling(label), line)
        self.written.setdefault(record_spelling(label), " ".join(label.split()))


def own_labels(databases: Sequence[Database]) -> LabelTable:
    table = LabelTable()
    for database in databases:
        for record, label, line in database.statements():
            table.add((database.name, record), label, line)
    return table


def users_table(path: Path, databases: Sequence[Database], labelled: bool = True) -> LabelTable:
    """Read a table of `record` and `patient`, and perhaps `sex` and `age`.

    If it is `labelled`, a record takes a row for each `label`. If not, it must cover every record.
    """
    exact: dict[str, list[Place]] = {}
    spelled: dict[str, list[Place]] = {}
    for database in databases:
        for record in database.records:
            for name in (record, f"{database.name}/{record}"):
                exact.setdefault(name, []).append((database.name, record))
                spelled.setdefault(record_spelling(name), []).append((database.name, record))
    table = LabelTable()
    for line, row in read_table(path, ["record", "patient", *(["label"] if labelled else [])]):
        name, person = row["record"].replace("\\", "/"), record_spelling(row["patient"])
        found = exact.get(name) or spelled.get(record_spelling(name), [])
        if labelled and not found:
            raise ArenaError(f"{path}:{line}: {unknown('record', name, exact)}")
        if len(found) > 1:
            either = " or ".join("/".join(place) for place in found)
            raise ArenaError(f"{path}:{line}: record {name} could be {either}. Write which.")
        try:
            patient = person, from_cells(row.get("sex", ""), row.get("age", ""))
        except ValueError as error:
            raise ArenaError(f"{path}:{line}: {error}") from None
        if found and table.patients.setdefault(found[0], patient)[0] != person:
            raise ArenaError(f"{path}:{line}: record {name} is given a second patient.")
        if labelled:
            table.add(found[0], row["label"], line)
    missing = [
        r for each in databases for r in each.records if (each.name, r) not in table.patients
    ]
    if missing and not labelled:
        raise ArenaError(f"{path}: gives no patient for record {listed(missing)}.")
    return table
