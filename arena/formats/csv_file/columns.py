"""What each column of a text file is: a signal, a time, a count of samples, or text."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from arena.contracts import Floats
from arena.formats.csv_file import cells
from arena.formats.csv_file.headings import Headings, name_and_unit, names_a_time
from arena.formats.names import is_nondescript, names_a_lead
from arena.formats.recording import Channel

# Of the steps down a column, the share that must go forward for it to be a time or a count.
MOSTLY = 0.9
FEWEST_TELLING_STEPS = 20

Kind = Literal["signal", "time", "clock", "count", "other"]


@dataclass
class Column:
    position: int
    name: str
    unit: str
    kind: Kind
    decimal: str
    sensor: str = ""

    def read(self, cell: str) -> float:
        return cells.clock(cell) if self.kind == "clock" else cells.number(cell, self.decimal)


def describe(header: Headings, rows: list[list[str]], width: int) -> list[Column]:
    contents = [
        [row[at] for row in rows if row[at:] and row[at].lower() not in cells.MISSING]
        for at in range(width)
    ]
    clocks = [sum(map(cells.is_clock, each[:50])) > len(each[:50]) / 2 for each in contents]
    marks = [
        None if is_clock else cells.decimal_mark(each)
        for each, is_clock in zip(contents, clocks, strict=True)
    ]
    usual_mark = Counter(filter(None, marks)).most_common(1)
    title, columns = header.title, []
    last = max((at + 1 for at, held in enumerate(contents) if held), default=width)
    told = dict(enumerate(title.channels, last - len(title.channels)))
    for at, held in enumerate(contents):
        name, unit = name_and_unit(header.names[at]) if header.names[at:] else ("", "")
        channel = told.get(at, Channel(""))
        name = channel.name if channel.name and is_nondescript(name) else name
        unit = unit or (header.units[at] if header.units[at:] else "") or channel.unit
        decimal = marks[at] or (usual_mark[0][0] if usual_mark else ".")
        kind = "clock" if clocks[at] else _kind(name, unit, held, decimal)
        unit = unit or (title.unit if kind == "signal" and not told else "")
        columns.append(Column(at, name, unit, kind, decimal, channel.sensor))
    signals = [column for column in columns if column.kind == "signal"]
    for column in columns:
        lead = title.lead if signals == [column] else ""
        column.name = column.name or lead or f"column {column.position + 1}"
    return columns


def _kind(name: str, unit: str, held: list[str], decimal: str) -> Kind:
    values = []
    for cell in held:
        with suppress(ValueError):
            values.append(cells.number(cell, decimal))
    if len(values) <= len(held) / 2 and not names_a_lead(name):
        return "other"
    return kind_of(name, unit, np.array(values))


def kind_of(name: str, unit: str, values: Floats) -> Kind:
    steps = np.diff(values[np.isfinite(values)])
    is_timed = names_a_time(name) or unit.lower() in cells.SECONDS_PER_UNIT
    counts = len(steps) >= FEWEST_TELLING_STEPS and (steps == 1).mean() > MOSTLY
    if names_a_lead(name) and not (is_timed or counts):  # `i` is an index as well as a lead
        return "signal"
    if is_timed:
        forward, back = (steps > 0).sum(), (steps < 0).sum()
        runs_on = forward and back < (1 - MOSTLY) * len(steps) and back <= forward / 2
        return "time" if runs_on else "other"
    if counts:
        return "count" if (steps > 0).all() else "other"  # a packet counter starts over
    # The first row may have lost its first digits.
    if len(steps) >= FEWEST_TELLING_STEPS and (steps[1:] >= 0).all() and (steps > 0).mean() > 0.1:
        return "time"
    return "signal"
