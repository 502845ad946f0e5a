"""What plugins return, checked against their contracts before it can become a wrong number."""

import pickle
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from arena.contracts import WAVE_POINTS, Floats, Indices, Labels, Windows
from arena.errors import listed, unknown
from arena.runner.registry.parts import Marks


class BrokenContract(Exception):
    pass


@dataclass(frozen=True)
class Features:
    """The rows that the feature set `name` gave for one record. Signals have no `columns`."""

    name: str
    columns: tuple[str, ...]
    values: Floats | Windows
    fs: float | None = None  # of rows of signal, if their feature set says
    marks: Marks | None = None  # of an encoder, as it was built for these signals
    mapped: tuple[str, int] | None = field(default=None, compare=False)  # a file, and where in it

    @property
    def is_flat(self) -> bool:
        return len(self.values.shape) == 2

    def __reduce__(self) -> tuple[Any, ...]:
        """Thousands of short records would otherwise each have their own copy of every name."""
        fields = dict(vars(self))
        return _features, (_packed(fields.pop("columns")), fields)


def _features(columns: bytes, fields: dict[str, Any]) -> Features:
    return Features(columns=_unpacked(columns), **fields)


@lru_cache(maxsize=32)
def _packed(columns: tuple[str, ...]) -> bytes:
    return zlib.compress(pickle.dumps(columns))


@lru_cache(maxsize=32)
def _unpacked(columns: bytes) -> tuple[str, ...]:
    return pickle.loads(zlib.decompress(columns))


def checked_beats(found: Any, length: int, method: str = "detect") -> Indices:
    beats = _numbers(found, method, "sample indices")
    if beats.ndim != 1:
        raise BrokenContract(
            f"{method} must return a flat list of indices, not shape {beats.shape}."
        )
    if not (beats == np.rint(beats)).all():
        raise BrokenContract(f"{method} must return whole sample indices, not seconds or NaN.")
    if len(beats) and (beats.min() < 0 or beats.max() >= length):
        raise BrokenContract(f"{method} must return indices inside the signal, 0 to {length - 1}.")
    if (np.diff(beats) <= 0).any():
        raise BrokenContract(f"{method} must return ascending indices, each once: use np.unique.")
    return beats.astype(np.int64)


def checked_points(points: Any, beats: int) -> dict[str, Floats]:
    if not isinstance(points, Mapping):
        raise BrokenContract(f"delineate must return a dict with any of {listed(WAVE_POINTS)}.")
    checked = {}
    for name, positions in points.items():
        if name not in WAVE_POINTS:
            raise BrokenContract(f"delineate returned an {unknown('point', name, WAVE_POINTS)}")
        checked[name] = _numbers(positions, "delineate", "sample positions").astype(float)
        if checked[name].shape != (beats,):
            raise BrokenContract(f"delineate must give '{name}' for each beat, NaN if not found.")
    return checked


def checked_table(rows: Any, count: int, name: str, columns: Sequence[str] | None) -> Features:
    columns = getattr(rows, "columns", None) if columns is None else columns
    if isinstance(rows, Windows):
        return _checked_signals(rows, rows.leads, count, name)
    values = _numbers(rows, "extract", "a table of numbers")
    if values.ndim > 2:
        return _checked_signals(values.astype(np.float32, copy=False), values, count, name)
    if values.ndim == 1:
        values = values[:, None] if len(values) == count else values[None]
    if values.ndim != 2 or len(values) != count or (count and not values.size):
        raise BrokenContract(f"extract must return {count} rows, not shape {values.shape}.")
    if columns is None:
        columns = [f"{name}_{index}" for index in range(values.shape[1])]
    columns = tuple(map(str, columns))
    if count and len(columns) != values.shape[1]:
        raise BrokenContract(
            f"extract returned {values.shape[1]} columns, and `columns` names {len(columns)}."
        )
    if not (finite := np.isfinite(values)).all():
        row, column = np.argwhere(~finite)[0]
        raise BrokenContract(
            f"extract must return finite numbers; '{columns[column]}' is {values[row, column]} "
            f"in row {row}."
        )
    return Features(name, columns, values)


def _checked_signals(rows: Floats | Windows, numbers: Floats, count: int, name: str) -> Features:
    if len(rows) != count or 0 in rows.shape[1:]:
        raise BrokenContract(f"extract must return {count} rows, not shape {rows.shape}.")
    if not np.isfinite(numbers).all():
        raise BrokenContract("extract must return finite numbers.")
    return Features(name, (), rows)


def checked_labels(
    predicted: Any, count: int, classes: Sequence[str], method: str = "predict"
) -> Labels:
    labels = np.asarray(predicted)
    if labels.shape not in ((count,), (count, 1)):
        raise BrokenContract(
            f"{method} must return one class for each of {count} rows, not shape {labels.shape}."
        )
    labels = labels.astype(str).ravel()
    if strange := set(np.unique(labels).tolist()) - set(classes):
        raise BrokenContract(
            f"{method} must return the class names {listed(classes)}, "
            f"not {listed(sorted(strange))}."
        )
    return labels


def _numbers(value: Any, method: str, wanted: str) -> Floats:
    try:
        if value is None or isinstance(value, str) or np.iscomplexobj(value):
            raise TypeError
        keep = isinstance(value, np.ndarray) and value.dtype == np.float32
        return np.asarray(value, dtype=np.float32 if keep else float)
    except (TypeError, ValueError):
        raise BrokenContract(f"{method} must return {wanted}, not {value!r:.60}.") from None
