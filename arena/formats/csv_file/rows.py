"""Reading the rows of a text file, a block at a time."""

import contextlib
import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from arena.contracts import Floats, Indices
from arena.errors import ArenaError
from arena.formats.csv_file import cells
from arena.formats.csv_file.columns import Column
from arena.formats.csv_file.headings import names_a_time
from arena.formats.csv_file.layout import Layout, find_layout
from arena.formats.csv_file.source import is_packed, lines_of
from arena.formats.csv_file.timeline import Timeline
from arena.formats.leads import choose_channels
from arena.formats.recording import Channel, Recording

BLOCK_LINES = 4096
RARE = 0.01
NEIGHBOURS = 50  # rows by which a first or last one is judged
LONGEST_SPACING = 2  # empty rows
MOST_DOUBT_S = 0.05  # by which a wrong guess about them may move later beats

_RULE = re.compile(r"(?=.*(---|===|___|```|\*\*\*))[\W_]*")


def read_csv(recording: Recording) -> None:
    try:
        _read(recording)
    except csv.Error as error:
        raise ArenaError(f"{recording.path}: is not readable as CSV ({error}).") from None


def _read(recording: Recording) -> None:
    path, hints, layout = recording.path, recording.hints, find_layout(recording.path)
    signals = [column for column in layout.columns if column.kind == "signal"]
    if not signals:
        raise ArenaError(f"{path}: has no column of samples, only times, counts or text.")
    channels = [Channel(column.name, column.unit, column.sensor) for column in signals]
    recording.take(channels, choose_channels(path, channels, hints))
    axes = [c for kind in ("time", "clock", "count") for c in layout.columns if c.kind == kind]
    title = layout.header.title
    is_timed = bool(axes) and axes[0].kind != "count"
    if title.fs and not (title.guessed and (is_timed or hints.fs)):
        recording.take_stated_rate(title.fs)
        if title.guessed:
            recording.notes.append(
                f"{title.fs:g} Hz, from above the rows, is taken for the rate (--fs)."
            )
    fs = recording.fs = recording.fs or hints.fs or 0.0
    # Well under the number of rows, as lines may grow longer.
    fewest = 0 if is_packed(path) else path.stat().st_size / layout.line_length
    fewest /= 1.5 if layout.encoding in ("utf_8", "cp1252") else 4
    recording.check_size(fewest, fewest)
    if not (fs or is_timed):
        unread = [c.name for c in layout.columns if names_a_time(c.name)]
        cause = f"'{unread[0]}' holds no rising times" if unread else "has no time column"
        raise ArenaError(f"{path}: {cause} to give the sampling rate. Give it with --fs.")
    columns = [*(signals[at] for at in recording.choice.leads), *axes[:1]]

    if axes:
        timeline = Timeline(recording, axes[0])
        for values, lines in _RowReader(recording, layout, columns).blocks():
            fresh = _not_repeated(values) & ~np.isnan(values).all(axis=1)
            timeline.add(values[fresh, -1], lines[fresh])
            recording.append(values[fresh, :-1])
            recording.check_size(max(fewest, recording.rows), fewest, timeline.rough_rate)
        timeline.finish()
    else:
        empty_rows = EmptyRows(recording)
        for values, _ in _RowReader(recording, layout, columns, empty_rows).blocks():
            recording.append(values)
        empty_rows.finish()


def _not_repeated(values: Floats) -> np.ndarray:
    """A row written twice is one sample, unless times are so coarse that many are equal."""
    same = values[1:] == values[:-1]
    if not 0 < same[:, -1].sum() <= RARE * len(same):
        return np.ones(len(values), bool)
    return np.r_[True, ~same.all(axis=1)]


class EmptyRows:
    """Where nothing gives the time of a row, an empty one may be spacing or a missing sample."""

    def __init__(self, recording: Recording) -> None:
        self._recording, self._meaning = recording, recording.hints.empty_rows
        self.waiting = 0  # seen since the last full row
        self._skipped = self._missing = self._line = self._first_line = 0

    def add(self, line: int) -> None:
        self._line = self._line if self.waiting else line
        self.waiting += 1

    def samples(self, leading: bool) -> int:
        """How many samples the waiting rows stand for, now that a full row follows."""
        count, self.waiting = self.waiting, 0
        if self._meaning:
            return count if self._meaning == "missing" else 0
        is_spacing = count <= LONGEST_SPACING
        if not (is_spacing and leading):
            self._first_line = self._first_line or self._line
            self._skipped += count * is_spacing
            self._missing += count * (not is_spacing)
        return 0 if is_spacing else count

    def finish(self) -> None:
        recording = self._recording
        if self._skipped / recording.fs > MOST_DOUBT_S:
            remedy = "Give --empty-rows missing or --empty-rows skip"
            if recording.hints.as_stored:
                remedy = "Remove them, or write NaN in them"
            raise ArenaError(
                f"{recording.path}:{self._first_line}: is one of {self._skipped + self._missing:,} "
                f"empty rows, and no time column tells whether they are samples. {remedy}."
            )
        if self._first_line and recording.hints.as_stored:
            recording.notes.append(
                "Empty rows were skipped or, from three together, taken for gaps."
            )
        elif self._first_line:
            recording.notes.append(
                f"Of the empty rows from line {self._first_line} on, {self._skipped:,} were "
                f"skipped and {self._missing:,} taken for missing samples (--empty-rows)."
            )


@dataclass
class _RowReader:
    """Without `empty_rows`, a time column places the rows, and empty ones mean nothing."""

    recording: Recording
    layout: Layout
    columns: list[Column]
    empty_rows: EmptyRows | None = None
    not_a_row: tuple[int, str] | None = None  # an error, unless only a footer follows

    def blocks(self) -> Iterator[tuple[Floats, Indices]]:
        """The wanted columns, and the line of each row."""
        layout = self.layout
        file: Iterator[str] = chain.from_iterable(lines_of(self.recording.path, layout.encoding))
        if layout.affixes.labels or layout.affixes.units:
            file = map(layout.affixes.removed, file)
        below, first = islice(file, layout.skipped, None), layout.skipped + 1
        lines, before = list(islice(below, BLOCK_LINES)), list[str]()
        # A capture from a serial port begins and ends anywhere.
        if first == 1 and self._is_cut(lines[: NEIGHBOURS + 1], 0):
            self.recording.notes.append("The first line is cut short, and its sample left out.")
            lines[0] = "!\n"
        while lines:
            following = list(islice(below, BLOCK_LINES))
            if not following and self._is_cut((before + lines)[: -NEIGHBOURS - 2 : -1], -1):
                self.recording.notes.append("The last line is cut short, and is left out.")
                lines.pop()
            waiting = self.not_a_row or (self.empty_rows and self.empty_rows.waiting)
            values = None if waiting else self._all_at_once(lines)
            if values is None:
                yield self._one_by_one(lines, first)
            else:
                yield values, np.arange(first, first + len(lines))
            first, before, lines = first + len(lines), lines[-NEIGHBOURS:], following
        if self.not_a_row:
            self.recording.notes.append("The text under the last row is taken for a footer.")

    def _is_cut(self, lines: list[str], side: int) -> bool:
        """Whether the first of these, which run inward from that `side` of the file, lost cells
        or digits. A number that lost some is shorter than its neighbour, and far from it."""
        rows = [cells.split(line, self.layout.delimiter) for line in lines]
        if len(rows) < 3 or not re.search(r"\d", lines[0]) or lines[0].startswith("#"):
            return False
        if len(rows[0]) <= max(column.position for column in self.columns) < len(rows[1]):
            return True
        if (side and lines[0].endswith("\n")) or len(rows[0][side]) >= len(rows[1][side]):
            return False
        decimal = self.columns[0].decimal
        steps = np.abs(np.diff([cells.or_nan(row[side], decimal) for row in rows if row]))
        return bool(steps[0] > 3 * np.nan_to_num(steps[1:]).max(initial=0))

    def _all_at_once(self, lines: list[str]) -> Floats | None:
        """Several times as fast, for a block in which every line is a plain, full row."""
        text, delimiter = "".join(lines), self.layout.delimiter
        marks = {column.decimal for column in self.columns if column.kind != "clock"}
        breaks = len(lines) * (len(self.layout.columns) - 1)
        regular = delimiter == cells.SPACES or text.count(delimiter) == breaks
        if not regular or len(marks) > 1 or "#" in text or not text.strip():
            return None
        if marks == {","}:
            if delimiter == "," or ("." in text and self.columns[-1].kind != "clock"):
                return None
            lines = text.replace(",", ".").removesuffix("\n").split("\n")
        clocks: dict[int | str, Any] = {
            c.position: _clock for c in self.columns if c.kind == "clock"
        }
        with contextlib.suppress(ValueError):
            values = np.loadtxt(
                lines,
                delimiter=None if delimiter == cells.SPACES else delimiter,
                usecols=[column.position for column in self.columns],
                converters=clocks or None,
                comments=None,
                quotechar='"',
                ndmin=2,
            )
            if len(values) == len(lines):
                return values
        return None

    def _one_by_one(self, lines: list[str], first: int) -> tuple[Floats, Indices]:
        layout, width = self.layout, len(self.layout.columns)
        rows, numbers = list[list[float]](), []
        for number, line in enumerate(lines, first):
            row = ["!"] if cells.marks_a_loose_lead(line) else cells.split(line, layout.delimiter)
            if not any(row) and '"' not in line:
                is_spacing = cells.is_blank(line) and (width > 1 or layout.double_spaced)
                if self.empty_rows and not is_spacing:
                    self.empty_rows.add(number)
                continue
            is_comment = row[0][:1] == "#" and row[0].lower() not in cells.MISSING
            if row == layout.header.names or is_comment or _RULE.fullmatch(line):
                continue
            try:
                values = self._values(row, width)
            except ValueError as error:
                self.not_a_row = self.not_a_row or (number, str(error))
                continue
            if self.not_a_row:
                raise ArenaError("{}:{}: {}".format(self.recording.path, *self.not_a_row))
            if self.empty_rows and self.empty_rows.waiting:
                missing = self.empty_rows.samples(leading=not (rows or self.recording.rows))
                rows += [[np.nan] * len(values)] * missing
            rows.append(values)
            numbers.append(number)
        return np.array(rows, float).reshape(-1, len(self.columns)), np.array(numbers, np.int64)

    def _values(self, row: list[str], width: int) -> list[float]:
        """No error quotes a cell: it may be of a second title, with its owner's name."""
        if any(row[width:]):
            raise ValueError(f"has more than the {width} cells of the rows above.")
        row += [""] * (width - len(row))
        values = []
        for column in self.columns:
            try:
                values.append(column.read(row[column.position]))
            except ValueError:
                kind = "a time" if column.kind == "clock" else "a number like those above it"
                raise ValueError(
                    f"the cell in '{column.name}' is not {kind}. Correct it, or empty it."
                ) from None
        return values


def _clock(cell: str) -> float:
    return cells.clock(cell.strip(" '"))
