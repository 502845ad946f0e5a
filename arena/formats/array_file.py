"""Signals among the arrays of a .npy, .npz or .mat file, with what is stored beside them."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.contracts import Floats
from arena.errors import ArenaError, listed
from arena.formats.csv_file.cells import SECONDS_PER_UNIT
from arena.formats.csv_file.columns import Column, kind_of
from arena.formats.csv_file.headings import name_and_unit
from arena.formats.csv_file.timeline import Timeline
from arena.formats.csv_file.title import INTERVAL_KEY, RATE_KEY
from arena.formats.leads import choose_channels
from arena.formats.names import names_a_lead
from arena.formats.plausibility import ROWS_ARE_BEATS, rows_are_beats
from arena.formats.recording import BLOCK_SAMPLES, Channel, Recording
from arena.formats.variables import Variables, open_variables, unreadable

FEWEST_SAMPLES, MOST_SIGNALS = 100, 500
HEAD_ROWS, TIMED_ROWS = 2500, 4096

_RATE = re.compile(rf"{RATE_KEY}|^(rate|freq(uency)?|hz)$", re.IGNORECASE)
_INTERVAL = re.compile(rf"{INTERVAL_KEY}|^(isi|ts)$", re.IGNORECASE)
_NAMES = re.compile(r"label|lead|chan|col|sig\w*name|^names$", re.IGNORECASE)
_UNITS = re.compile(r"^(?!isi|time|t_).*units?$", re.IGNORECASE)
_INTERVAL_UNITS = re.compile(r"^(isi|interval|dt)_?units?$", re.IGNORECASE)


@dataclass(frozen=True)
class _Matrix:
    """A variable whose longest side is time, whichever way it lies."""

    path: str
    array: Any

    @property
    def length(self) -> int:
        return int(max(self.array.shape))

    @property
    def width(self) -> int:
        return math.prod(self.array.shape) // self.length

    def rows(self, start: int, stop: int) -> Floats:
        axis = int(np.argmax(self.array.shape))
        block = np.asarray(self.array[(*[slice(None)] * axis, slice(start, stop))], float)
        return np.moveaxis(block, axis, 0).reshape(block.shape[axis], -1)


def read_arrays(recording: Recording) -> None:
    with open_variables(recording.path) as variables:
        try:
            _read(recording, variables)
        except OSError:  # from a damaged part of a file that is read piece by piece
            raise unreadable(recording.path) from None


def _read(recording: Recording, variables: Variables) -> None:
    path, tables = recording.path, _tables(recording, variables)
    described = [each for table in tables for each in _columns(table, variables)]
    signals = [at for at, column in enumerate(described) if column.kind == "signal"]
    if not signals:
        raise ArenaError(f"{path}: has no array of samples, only times or counts.")
    channels = [Channel(c.name, c.unit, c.sensor) for c in described if c.kind == "signal"]
    choice = choose_channels(path, channels, recording.hints)
    recording.take(channels, choice)
    owners = [table for table in tables for _ in range(table.width)]
    if stated := _stated_rate(variables, owners[signals[choice.chosen]].path):
        recording.take_stated_rate(stated)
    recording.fs = recording.fs or recording.hints.fs or 0.0
    times = [at for at, column in enumerate(described) if column.kind == "time"]
    if not (recording.fs or times):
        raise ArenaError(f"{path}: stores no sampling rate for the signal. Give it with --fs.")
    length, leads = tables[0].length, [signals[at] for at in choice.leads]
    recording.check_size(length, length)
    timeline = Timeline(recording, described[times[0]]) if times else None
    step = max(BLOCK_SAMPLES // len(described), 1)
    for start in range(0, length, step):
        block = np.hstack([table.rows(start, start + step) for table in tables])
        size = TIMED_ROWS if timeline else step
        for first in range(0, len(block), size):
            part = block[first : first + size]
            if timeline:
                timeline.add(part[:, times[0]], start + first + 1 + np.arange(len(part)))
            recording.append(part[:, leads])
    if timeline:
        timeline.finish()


def _tables(recording: Recording, variables: Variables) -> list[_Matrix]:
    """Those as long as the variable that the user names, or an ECG's, or else the longest."""
    path, hints = recording.path, recording.hints
    numeric = {name: each for name, each in variables.items() if not isinstance(each, list)}
    tables = [
        _Matrix(name, each)
        for name, each in numeric.items()
        if each.shape and min(each.shape) and max(each.shape) >= FEWEST_SAMPLES
    ]
    if not tables:
        raise ArenaError(
            f"{path}: holds no array of {FEWEST_SAMPLES} numbers or more. If the signal is in a "
            "table or another object, save it as a plain array."
        )
    wanted = {str(each).casefold() for each in (hints.lead, *hints.prefers * hints.insists)}
    longest = max(table.length for table in tables)

    def rank(table: _Matrix) -> tuple[bool, bool, int]:
        # Far shorter ones, such as `ecg_beats`, hold something about the signal.
        is_ecg = _says_lead(table.path) and table.length > longest / 50
        return _last(table.path).casefold() in wanted, is_ecg, table.length

    best = max(tables, key=rank)
    if sum(side > 1 for side in best.array.shape) > 2 or best.width > MOST_SIGNALS:
        shape = " × ".join(f"{side:,}" for side in best.array.shape)
        raise ArenaError(
            f"{path}: '{best.path}' is {shape}: many beats or recordings, not one. Save each "
            "recording as an array of samples by leads."
        )
    head = best.rows(0, HEAD_ROWS)
    if rows_are_beats(head) or (best.width > 64 and rows_are_beats(head.T)):
        raise ArenaError(f"{path}: {ROWS_ARE_BEATS}")
    alike = [t for t in tables if t.length == best.length and t.width <= MOST_SIGNALS]
    if left := [t.path for t in tables if t not in alike and _says_lead(t.path)]:
        recording.notes.append(f"Left out, for another length: {listed(left)} (--lead).")
    return alike


def _columns(table: _Matrix, variables: Variables) -> list[Column]:
    name, unit = name_and_unit(_last(table.path))
    width, head = table.width, table.rows(0, HEAD_ROWS)
    numbered = [name] if width == 1 else [f"{name} {at}" for at in range(width)]
    is_axis = width == 1 and kind_of(name, unit, head[:, 0]) != "signal"
    stored = _texts(variables, _NAMES, table.path, width)
    if width == 1 and (is_axis or not any(map(names_a_lead, stored))):
        stored = []
    units = _texts(variables, _UNITS, table.path, width) or (
        _texts(variables, _UNITS, table.path, 1) * width
    )
    sensor = "ECG" if _says_lead(table.path) and width == 1 else ""
    columns = []
    for at, heading in enumerate(stored or numbered):
        own_name, own_unit = name_and_unit(heading) if stored else (heading, unit)
        kind = kind_of(own_name if stored or width == 1 else "", own_unit, head[:, at])
        own_unit = own_unit or (units[at] if units and kind == "signal" else "")
        columns.append(Column(at, own_name, own_unit, kind, ".", sensor))
    return columns


def _last(path: str) -> str:
    return path.rpartition(".")[2]


def _says_lead(path: str) -> bool:
    """`ecg`, or `ecg.data`."""
    return names_a_lead(path) or names_a_lead(_last(path))


def _nearest(variables: Variables, key: re.Pattern[str], beside: str) -> list[Any]:
    """The variables of such a name that share most words with the signal's path."""

    def nearness(name: str) -> int:
        own, other = (set(re.split(r"[\W_]+", each.casefold())) for each in (name, beside))
        return 10 * len(own & other) - len(own - other)

    found = [name for name in variables if key.search(_last(name))]
    best = max(map(nearness, found), default=0)
    return [variables[name] for name in found if nearness(name) == best]


def _texts(variables: Variables, key: re.Pattern[str], beside: str, count: int) -> list[str]:
    fitting = {
        n: each for n, each in variables.items() if isinstance(each, list) and len(each) == count
    }
    return next(iter(_nearest(fitting, key, beside)), [])


def _stated_rate(variables: Variables, beside: str) -> float | None:
    """None also where several disagree."""
    numbers = {}
    for name, each in variables.items():
        if not isinstance(each, list) and 0 < math.prod(each.shape) < FEWEST_SAMPLES:
            values = np.unique(each[()])
            if len(values) == 1 and 0 < values[0] < np.inf:
                numbers[name] = float(values[0])
    unit = "".join(_texts(variables, _INTERVAL_UNITS, beside, 1)).lower()
    rates = set(_nearest(numbers, _RATE, beside)) or {
        float(f"{1 / interval / SECONDS_PER_UNIT.get(unit, 1):.7g}")
        for interval in _nearest(numbers, _INTERVAL, beside)
        if unit or interval < 0.02
    }
    return rates.pop() if len(rates) == 1 else None
