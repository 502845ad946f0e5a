"""The rows of several records and feature sets, put together for a classifier."""

import contextlib
import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np

from arena.contracts import Floats, Indices
from arena.errors import unknown
from arena.runner.steps.outputs import BrokenContract, Features

# One record's share of a table: its feature sets, the rows wanted, and its anonymous numbers.
Part = tuple[list[Features], Indices, int, int]


@dataclass(frozen=True)
class Parts:
    """The parts of one side of a split: each record's, followed by those of its altered copies.

    Until a worker has it, each list of the records may be a job that stands for it.
    """

    tables: list[list[Any]]  # by copy, then by feature set, then by record
    rows: Any
    patients: Any
    first: int = 0  # the number of its first part

    def __iter__(self) -> Iterator[Part]:
        numbers = itertools.count(self.first)
        for at, (rows, patient) in enumerate(zip(self.rows, self.patients, strict=True)):
            for copy in self.tables:
                yield [tables[at] for tables in copy], rows, patient, next(numbers)


@dataclass(frozen=True)
class Signals:
    """Rows of signal that stay in their records' tables until a batch is asked for."""

    tables: list[list[Features]]  # by record, then by feature set
    places: Indices  # for each row, its record here and its row there

    @property
    def fs(self) -> float | None:
        rates = {table.fs for sets in self.tables for table in sets}
        return rates.pop() if len(rates) == 1 else None

    def batch(self, chosen: Any) -> Floats:
        records, rows = self.places[chosen].T
        sets = self.tables[0]
        width = sum(table.values.shape[1] for table in sets)
        batch = np.empty((len(rows), width, *sets[0].values.shape[2:]), np.float32)
        places: dict[int, list[int]] = {}
        for at, record in enumerate(records.tolist()):
            places.setdefault(record, []).append(at)
        for record, own in places.items():
            tables = self.tables[record]
            if own[1:] or tables[1:] or not isinstance(tables[0].values, np.ndarray):
                batch[own] = np.concatenate([t.values[rows[own]] for t in tables], axis=1)
            else:  # as with whole records, where copying thrice would slow every step
                batch[own[0]] = tables[0].values[rows[own[0]]]
        return batch

    def whole(self) -> Floats:
        """Where the rows follow each other in a mapped file, only what is changed is copied."""
        first = self.tables[0][0]
        if first.mapped and len(self.tables[0]) == 1:
            files, starts = zip(*(each.mapped or ("", 0) for (each,) in self.tables), strict=True)
            shape, size = first.values.shape[1:], np.asarray(first.values[0]).nbytes
            starts = np.array(starts)[self.places[:, 0]] + size * self.places[:, 1]
            if len({*files}) == 1 and (np.diff(starts) == size).all():
                with contextlib.suppress(OSError):
                    return np.memmap(files[0], np.float32, "c", starts[0], (len(starts), *shape))
        return self.batch(slice(None))


@dataclass(frozen=True)
class Rows:
    """A feature table, with what an estimator may ask to be told about it."""

    X: Floats
    groups: Indices
    records: Indices
    feature_names: list[str]
    signals: Signals | None = None

    def __len__(self) -> int:
        return len(self.groups)

    def at(self, chosen: Any) -> "Rows":
        signals = self.signals and replace(self.signals, places=self.signals.places[chosen])
        return Rows(
            self.X[chosen], self.groups[chosen], self.records[chosen], self.feature_names, signals
        )

    def few(self, y: Any, most: int) -> "Rows":
        """So many of each class, evenly spaced, and without their records' tables."""
        y = y if y.ndim == 1 else y[:, 0]
        members = (np.flatnonzero(y == name) for name in np.unique(y))
        few = self.at(np.sort(np.concatenate([m[:: -(-len(m) // most)] for m in members])))
        if few.signals is None:
            return few
        table, places = Features("", (), few.signals.batch(slice(None))), np.arange(len(few))
        return replace(few, signals=Signals([[table]], np.c_[np.zeros_like(places), places]))

    def tensor(self) -> Any:
        return self.signals and import_module("torch").from_numpy(self.signals.whole())

    def flattened(self) -> "Rows":
        """With each sample of the signals as a column, for whatever is no network."""
        if self.signals is None:
            return self
        flat = np.asarray(self.signals.whole()).reshape(len(self), -1)
        names = [f"signal_{index}" for index in range(flat.shape[1])] + self.feature_names
        return Rows(
            np.hstack([flat, self.X]) if self.X.size else flat, self.groups, self.records, names
        )


Labelled = tuple[Rows, Any]  # with a label for each


def assembled(parts: Iterable[Part], wanted: list[str]) -> Rows:
    parts = [part for part in parts if len(part[1])]
    if not parts:
        raise ValueError("no training beat was found.")
    if len({tuple((t.name, t.columns, t.values.shape[1:]) for t in p[0]) for p in parts}) > 1:
        raise BrokenContract("extract must give the same columns for every record and rate.")
    names = column_names([(table.name, table.columns) for table in parts[0][0]])
    if absent := set(wanted) - set(names):
        raise ValueError(unknown("column", min(absent), names))
    sizes = [len(part[1]) for part in parts]
    X = np.empty((sum(sizes), 0), np.float32)
    if names:
        flat = ([table.values[rows] for table in sets if table.is_flat] for sets, rows, *_ in parts)
        X = np.vstack([np.hstack(each) for each in flat])
    groups, records = (np.repeat([part[at] for part in parts], sizes) for at in (2, 3))
    if wanted:
        X, names = X[:, [names.index(column) for column in wanted]], wanted
    return Rows(X, groups, records, list(names), signals_of(parts))


def column_names(sets: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """The columns of several feature sets. A name that two share becomes `SET.NAME`."""
    every = [column for _, columns in sets for column in columns]
    return [f"{name}.{c}" if every.count(c) > 1 else c for name, columns in sets for c in columns]


def call(method: Callable[..., Any], rows: Rows, *more: Any, **offered: Any) -> Any:
    offered |= {name: getattr(rows, name) for name in ("groups", "records", "feature_names")}
    if named_by(method, signals=None):
        offered["signals"] = rows.tensor()
    return method(rows.X, *more, **named_by(method, **offered))


def named_by(method: Callable[..., Any], **offered: Any) -> dict[str, Any]:
    return {name: offered[name] for name in inspect.signature(method).parameters if name in offered}


def signals_of(parts: list[Part]) -> Signals | None:
    tables = [[table for table in part[0] if not table.is_flat] for part in parts]
    if not tables[0]:
        return None
    if len(shapes := {table.values.shape[2:] for sets in tables for table in sets}) > 1:
        raise BrokenContract(f"feature sets of signal must have one length, not {sorted(shapes)}.")
    places = [np.c_[np.full(len(part[1]), at), part[1]] for at, part in enumerate(parts)]
    return Signals(tables, np.vstack(places).astype(np.int64))
