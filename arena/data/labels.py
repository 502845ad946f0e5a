"""Labels of whole records, from a database's own table or from a user's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from arena.data.database import Database
from arena.errors import ArenaError, unknown
from arena.formats.files.tables import read_table, record_spelling

Place = tuple[str, str]  # a database's name, and a record's


@dataclass
class LabelTable:
    """Labels are held as `record_spelling` gives them; `written` has each as it was first typed."""

    labels: dict[Place, dict[str, int]] = field(default_factory=dict)  # each with its line
    patients: dict[Place, str] = field(default_factory=dict)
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


def users_labels(path: Path, databases: Sequence[Database]) -> LabelTable:
    """Read a table of `record`, `patient` and `label`. A record takes a row for each label."""
    exact: dict[str, list[Place]] = {}
    spelled: dict[str, list[Place]] = {}
    for database in databases:
        for record in database.records:
            for name in (record, f"{database.name}/{record}"):
                exact.setdefault(name, []).append((database.name, record))
                spelled.setdefault(record_spelling(name), []).append((database.name, record))
    table = LabelTable()
    for line, row in read_table(path, ("record", "patient", "label")):
        name, person = row["record"].replace("\\", "/"), record_spelling(row["patient"])
        found = exact.get(name) or spelled.get(record_spelling(name), [])
        if not found:
            raise ArenaError(f"{path}:{line}: {unknown('record', name, exact)}")
        if len(found) > 1:
            either = " or ".join("/".join(place) for place in found)
            raise ArenaError(f"{path}:{line}: record {name} could be {either}. Write which.")
        if table.patients.setdefault(found[0], person) != person:
            raise ArenaError(f"{path}:{line}: record {name} is given a second patient.")
        table.add(found[0], row["label"], line)
    return table
