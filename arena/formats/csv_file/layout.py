"""What the first lines of a text file show: its delimiter, its header and where the rows begin."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from arena.errors import ArenaError
from arena.formats.csv_file import cells
from arena.formats.csv_file.affixes import Affixes, find_affixes
from arena.formats.csv_file.cells import SPACES
from arena.formats.csv_file.columns import Column, describe
from arena.formats.csv_file.headings import (
    LONGEST_NAME,
    Headings,
    is_header,
    last_filled,
    name_and_unit,
    names_a_time,
    read_headings,
)
from arena.formats.csv_file.source import ONE_SAMPLE_A_ROW, head_of
from arena.formats.csv_file.title import is_personal, states_a_setting
from arena.formats.names import names_a_lead
from arena.formats.plausibility import FEWEST_COLUMNS_OF_A_BEAT, ROWS_ARE_BEATS, rows_are_beats

HEAD_ROWS = 2500
TELLING_ROWS = 200  # taken from the end of the head, clear of any title
MOST_TITLE_ROWS = 3  # between a title that looks like a row, and the header
MOST_COLUMNS = 500
DELIMITERS = (";", "\t", "|", ",", SPACES)
NO_DELIMITER = "\x1f"
_LIST_IN_A_CELL = re.compile(r"""["\[] *(?:[-+.\de]++[,; ]++){500}""")


@dataclass(frozen=True)
class Layout:
    """`skipped` lines come before the first row."""

    encoding: str
    delimiter: str
    skipped: int
    header: Headings
    columns: list[Column]
    double_spaced: bool
    line_length: float  # the usual one
    affixes: Affixes


def find_layout(path: Path) -> Layout:
    encoding, lines = head_of(path)
    if any(_LIST_IN_A_CELL.search(line) for line in lines[:TELLING_ROWS]):
        raise ArenaError(f"{path}: has a whole recording in one cell. {ONE_SAMPLE_A_ROW}")
    affixes = find_affixes(path, lines, TELLING_ROWS)
    if (labels := affixes.labels) or affixes.units:
        settings = set(filter(states_a_setting, lines[:TELLING_ROWS]))
        lines = [line if line in settings else affixes.removed(line) for line in lines]
    worded = (at for at, line in enumerate(lines) if re.search(r"[^\W_]", line))
    head = [at for at in worded if not cells.marks_a_loose_lead(lines[at])][:HEAD_ROWS]
    delimiter = _delimiter([lines[at] for at in head])
    rows = {at: cells.split(lines[at], delimiter) for at in head}
    rows = {at: row for at, row in rows.items() if not _all_missing(row)}
    with_values = [row for row in rows.values() if any(map(cells.is_value, row))][-TELLING_ROWS:]
    if not with_values:
        raise ArenaError(f"{path}: holds no rows of numbers.")
    width = Counter(map(len, with_values)).most_common(1)[0][0]
    if width >= FEWEST_COLUMNS_OF_A_BEAT and _is_table_of_beats(with_values, width):
        raise ArenaError(f"{path}: {ROWS_ARE_BEATS}")
    if width > MOST_COLUMNS:
        raise ArenaError(f"{path}: has {width:,} columns. {ONE_SAMPLE_A_ROW}")
    first = _first_row(rows, with_values, width, lines)
    above = [at for at in rows if at < first]
    filled = sorted(map(last_filled, with_values))
    header = read_headings([lines[at] for at in above], delimiter, width, filled[-1])
    if header.names and last_filled(header.names) < filled[len(filled) // 20]:
        raise ArenaError(
            f"{path}:{first + 1}: has more cells than the header row. If the commas are decimal "
            "marks too, save the file with semicolons between its cells."
        )
    if labels and len(labels) in (width, width - 1):  # a monitor may add its own clock
        header = replace(header, names=[*[""] * (width - len(labels)), *labels])
    if affixes.units:
        pairs = zip_longest(affixes.unit_of_each_column(delimiter), header.units, fillvalue="")
        header = replace(header, units=[own or above for own, above in pairs])
    body = [row for at, row in rows.items() if at >= first and not lines[at].startswith("#")]
    columns = describe(header, body, max(width, len(header.names)))
    double_spaced = all(map(cells.is_blank, lines[first + 1 :: 2]))
    skipped = above[-1] + 1 if above else 0
    if header.names and set(cells.split(lines[skipped], delimiter)) == {"-"}:  # no units to state
        skipped += 1
    line_length = float(np.mean([len(lines[at]) for at in head[-TELLING_ROWS:]]))
    return Layout(
        encoding, delimiter, skipped, header, columns, double_spaced, line_length, affixes
    )


def _is_table_of_beats(rows: list[list[str]], width: int) -> bool:
    """The outer columns may hold a name and a class."""
    inner = [[cells.or_nan(cell, ".") for cell in row[1:-1]] for row in rows if len(row) == width]
    return rows_are_beats(np.array(inner))


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the lines into the largest share of values."""
    telling = [line for line in lines if re.search(r"\d", line)][-TELLING_ROWS:]

    def share_of_values(delimiter: str) -> float:
        rows = [cells.split(line, delimiter) for line in telling]
        if delimiter != NO_DELIMITER and sum(len(row) > 1 for row in rows) <= len(rows) / 2:
            return -1
        values = [
            cells.is_value(cell)
            for row in rows
            for cell in row
            if cell.lower() not in cells.MISSING
        ]
        return round(sum(values) / max(len(values), 1), 1)

    best = max((*DELIMITERS, NO_DELIMITER), key=share_of_values)
    if best == "," and share_of_values(NO_DELIMITER) == 1 and _one_column(lines):
        return NO_DELIMITER
    return "," if best == NO_DELIMITER and not _one_column(lines) else best


def _one_column(lines: list[str]) -> bool:
    """Whether `0,145` is one number and not two."""
    headings = [line for line in lines[:TELLING_ROWS] if re.search(r"[^\W\deE]", line)]
    numbers = [line for line in lines if not re.search(r"[^\W\deE]", line)]
    if any(re.match(r"\s*[-−]0,\d|[^,]*,0\d", line) for line in numbers):
        return True
    return (
        bool(headings) and "," not in headings[-1] and names_a_lead(name_and_unit(headings[-1])[0])
    ) or _has_decimals_after_commas(numbers)


def _has_decimals_after_commas(lines: list[str]) -> bool:
    """Before the commas a curve goes up and down, and the digits after them are all but random."""
    pairs = [pair for line in lines if (pair := re.fullmatch(r"(-?\d+),(\d+)\s*", line))]
    if len(pairs) < max(TELLING_ROWS, len(lines) / 2):
        return False
    whole, rest = np.array([(float(pair[1]), float(f"0.{pair[2]}")) for pair in pairs]).T
    return bool((np.diff(whole) < 0).mean() > 0.2 and np.abs(np.diff(rest)).mean() > 0.25)


def _first_row(
    rows: dict[int, list[str]], with_values: list[list[str]], width: int, lines: list[str]
) -> int:
    numeric = [
        at
        for at in range(width)
        if sum(cells.is_value(row[at]) for row in with_values if row[at:]) > len(with_values) / 2
    ]
    order, headed = list(rows.values()), False
    for position, (at, row) in enumerate(rows.items()):
        held = [row[column] for column in numeric if row[column:]]
        held = [cell for cell in held if cell.lower() not in cells.MISSING]
        below = order[position + 1 : position + 1 + MOST_TITLE_ROWS]
        begins = bool(held) and all(map(cells.is_value, held))
        if headed and not (begins or is_header(row) or _is_title(lines[at], row, width)):
            # A bad cell must be refused with its line, and its row not taken for the header.
            has_value = any(map(cells.is_value, row)) or (width == 1 and re.search(r"\d", row[0]))
            begins = bool(has_value) and all(any(map(cells.is_value, each)) for each in below)
        if position and _counts_the_samples(row, order[position - 1], below):
            continue
        header_follows = any(is_header(each) and len(each) >= width for each in below)
        is_title = header_follows and not (headed and len(row) >= width)
        if begins and not is_title and not _numbers_its_columns(row, below):
            return at
        headed |= (
            is_header(row)
            and last_filled(row) >= max(numeric, default=0) + 1
            and not (header_follows or states_a_setting(lines[at]))
        )
    return next(at for at, row in rows.items() if row is with_values[0])


def _is_title(line: str, row: list[str], width: int) -> bool:
    """A key with its value, and not a row whose first cell is bad."""
    has_key = re.match(r"\W*[^\W\d][^,;:=\t]*[,;:=\t]", line[:LONGEST_NAME])
    is_odd = width == 1 or len(row) != width or row[0].endswith(("=", ":"))
    return bool(has_key and is_odd) or states_a_setting(line) or (width < 3 and is_personal(line))


def _counts_the_samples(row: list[str], names: list[str], below: list[list[str]]) -> bool:
    """Some programs put each channel's length under its name, and nothing under the time's."""
    are_counts = all(cell.isdecimal() for cell in row[1:] if cell)
    has_decimals = any(re.search("[.,]", cell) for each in below for cell in each[1:])
    return not row[0] and names_a_time(names[0]) and are_counts and has_decimals


def _numbers_its_columns(row: list[str], below: list[list[str]]) -> bool:
    """pandas heads unnamed columns `0,1`."""
    names = row[1:] if row[0] == "" else row
    counts = len(row) > 1 and names == [str(at) for at in range(len(names))]
    return counts and bool(below) and all("." in cell for cell in below[0][-len(names) :])


def _all_missing(row: list[str]) -> bool:
    return all(cell.lower() in cells.MISSING for cell in row)
