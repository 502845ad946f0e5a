"""Who is who. Any source may say that two records are one person's, and none can part them."""

from collections.abc import Sequence
from pathlib import Path

from arena.errors import ArenaError, listed
from arena.formats.files.tables import read_table, record_spelling


class People:
    """Names that stand for one person. A user's name for them is preferred to a database's."""

    def __init__(self) -> None:
        self._alias: dict[str, str] = {}
        self._given: set[str] = set()

    def name(self, known_as: str) -> str:
        found = known_as
        while found in self._alias:
            found = self._alias[found]
        if found != known_as:
            self._alias[known_as] = found
        return found

    def call(self, known_as: str, given: str) -> None:
        self._given.add(given)
        self.join(given, known_as)

    def join(self, one: str, other: str) -> bool:
        """Whether that is news."""
        kept, dropped = sorted(map(self.name, (one, other)), key=lambda n: n not in self._given)
        if kept != dropped:
            self._alias[dropped] = kept
        return kept != dropped


def table_patients(table: Path, records: Sequence[str]) -> dict[str, str]:
    """Read a user's table of `record` and `patient`. It must cover every record."""
    by_spelling = {record_spelling(record): record for record in records}
    exact, people = set(records), dict[str, str]()
    for line, row in read_table(table, ("record", "patient")):
        name = row["record"].replace("\\", "/")
        record = name if name in exact else by_spelling.get(record_spelling(name))
        person = record_spelling(row["patient"])
        if record and people.setdefault(record, person) != person:
            raise ArenaError(f"{table}:{line}: record {record} is given a second patient.")
    if missing := [record for record in records if record not in people]:
        raise ArenaError(f"{table}: gives no patient for record {listed(missing)}.")
    return people
