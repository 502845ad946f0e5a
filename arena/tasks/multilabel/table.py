"""A user's table of several labels a record: a row each, several in a cell, or a column each."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.data.database import Database
from arena.data.labels import LabelTable, RecordNames
from arena.errors import ArenaError
from arena.formats.files.tables import Row, read_table

LISTS_LABELS = re.compile(r"(?i)(labels?|classes|diagnos[ie]s|dx|codes)[\W_]*\d*")
# Such a column may hold 0 and 1, and is no diagnosis.
NO_LABEL = re.compile(r"(?i)|record|patient|sex|age|unnamed: \d+|index|(\w*_)?(fold|split|id)")
YES, NO = re.compile(r"(?i)1([.,]0+)?|true|yes|y|x"), re.compile(r"(?i)0([.,]0+)?|false|no|n")
NOT_KNOWN = re.compile(r"NA|(?i:<na>|nan|n/a|null|#\S+|\?)")


def table_of_labels(path: Path, databases: Sequence[Database], with_patients: bool) -> LabelTable:
    """A record that it lists with no label has none of them."""
    rows = read_table(path, ["record"], as_written=True)
    if with_patients or "patient" in rows[0][1]:
        rows = read_table(path, ["record", "patient"], as_written=True)
    lists = [heading for heading in rows[0][1] if LISTS_LABELS.fullmatch(heading)]
    names, table = RecordNames(databases), LabelTable()
    columns = [] if lists else list(_columns_of_labels(path, rows))
    if not (lists or columns):
        raise ArenaError(f"{path}: needs a column `labels`, or a column of 0 and 1 for each label.")
    separator = _separator(rows, lists)
    for line, row in rows:
        place = names.require(row["record"], where := f"{path}:{line}")
        if "patient" in row:
            table.add_patient(place, row, where)
        own = [name for name in columns if YES.fullmatch(row[name])]
        if columns and place in table.labels:
            raise ArenaError(f"{where}: record {row['record']} has a second row.")
        for cell in (row[heading] for heading in lists):
            if NOT_KNOWN.fullmatch(cell):
                raise ArenaError(
                    f"{where}: the label is {cell}. For a record with no label, leave the cell "
                    "empty. For one whose labels are not known, remove the row."
                )
            own += _split(cell, separator)
        table.labels.setdefault(place, {})
        for label in own:
            table.add(place, label, line)
    for name in columns:  # also one that no record has
        table.spell(name)
    return table


def _separator(rows: list[Row], lists: list[str]) -> str:
    """Where labels are kept apart in another way, a comma is part of a name."""
    cells = [row[heading] for _, row in rows for heading in lists]
    has_a_row_each = len({row["record"] for _, row in rows}) < len(rows)
    is_apart = has_a_row_each or len(lists) > 1 or any(re.search(r"[;|\n]", c) for c in cells)
    return r"[;|\n]" if is_apart else ","


def _split(cell: str, separator: str) -> list[str]:
    if cell[:1] + cell[-1:] in ("[]", "()"):  # a list, as pandas writes one
        return re.findall(r"""(?<=')[^',][^']*(?=')|(?<=")[^",][^"]*(?=")|\d+""", cell)
    return list(filter(None, map(str.strip, re.split(separator, cell))))


def _columns_of_labels(path: Path, rows: list[Row]) -> Iterator[str]:
    """Those that mostly hold yes and no. An empty cell is a no only where no other cell says so."""
    for heading in (each for each in rows[0][1] if not NO_LABEL.fullmatch(each)):
        cells = {line: row[heading] for line, row in rows}
        yes, no = ({n for n, cell in cells.items() if word.fullmatch(cell)} for word in (YES, NO))
        if 2 * len(yes | no) <= sum(map(bool, cells.values())):
            continue
        for line in cells.keys() - yes - no:
            if cells[line] or no:
                raise ArenaError(
                    f"{path}:{line}: the column '{heading}' must hold 0 or 1, not "
                    f"{repr(cells[line]) if cells[line] else 'an empty cell'}. If it is no label, "
                    "remove the column."
                )
        yield heading
