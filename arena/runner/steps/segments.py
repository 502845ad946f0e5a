"""The job that gives one row of features for each segment of a record. No label comes this way."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from arena.contracts import ECG, Floats, Indices
from arena.errors import ArenaError
from arena.formats.lead_set import LeadSet
from arena.runner.registry.building import Plugin, build
from arena.runner.steps.outputs import BrokenContract, Features
from arena.runner.steps.signals import RecordSignal, table_of

SUMMARIES: dict[str, Callable[..., Floats]] = {
    "median": np.median,
    "mean": np.mean,
    "sd": np.std,
    "min": np.min,
    "max": np.max,
}


@dataclass(frozen=True, slots=True)
class SegmentBounds:
    """Where a record's segments lie, in samples at the rate `fs`.

    Features that need no signal get beat times at the rate `clock`, the same for every record:
    else the rounding of the intervals would tell them the database.
    """

    starts: Indices
    ends: Indices
    fs: float
    clock: float
    seconds: float  # the usual length of a segment, for features that need one


@dataclass(frozen=True)
class Segmenting:
    """How a trained entry takes a new recording: whole, or `cut` into segments of `seconds`."""

    seconds: float
    cut: bool
    clock: float
    summary: list[str]
    reads_beats: bool
    lead_set: LeadSet | None = None

    def bounds(self, length: int, fs: float) -> SegmentBounds:
        size = round(self.seconds * fs) if self.cut else max(length, 1)
        if not len(starts := np.arange(0, length - size + 1, size, dtype=np.int64)):
            raise ArenaError(f"lasts {length / fs:.1f} s, and the model reads {self.seconds:g} s.")
        return SegmentBounds(starts, starts + size, fs, self.clock, self.seconds)


def extract_segments(
    signal: RecordSignal,
    beats: Indices,
    segments: SegmentBounds,
    summary: list[str],
    features: Plugin,
) -> Features:
    method = build(features)
    if hasattr(method, "for_segments"):
        method = method.for_segments(segments.seconds)
    if getattr(method, "needs_signal", True):
        ecg = signal.load()
        scale, moved = 1 / signal.rate, signal.moved(beats, len(ecg.leads))
    else:
        ecg = ECG(np.empty((0, 1)), segments.clock)
        scale = segments.clock / segments.fs / signal.rate
        moved = np.rint(beats * scale).astype(np.int64)
    bounds = np.column_stack([segments.starts, segments.ends])
    members = [slice(*pair) for pair in np.searchsorted(beats, bounds)]
    if not getattr(method, "per_segment", False):
        return _summarised(table_of(method, features, ecg, moved, len(moved)), members, summary)
    tables = []
    for (start, end), inside in zip(np.rint(bounds * scale).astype(int), members, strict=True):
        part = ECG(ecg.leads[start:end].copy(), ecg.fs, ecg.lead_names, ecg.lead)
        own_beats = np.clip(moved[inside] - start, 0, end - start - 1)
        tables.append(table_of(method, features, part, own_beats, 1))
    if len({(table.columns, table.values.shape) for table in tables}) > 1:
        raise BrokenContract("extract must give the same columns for every segment.")
    return replace(tables[0], values=np.vstack([table.values for table in tables]))


def summary_columns(columns: tuple[str, ...], summary: list[str]) -> tuple[str, ...]:
    """With one summary the names stay; with several, `rr` becomes `rr_mean` and `rr_sd`."""
    if len(summary) == 1:
        return columns
    return tuple(f"{column}_{name}" for name in summary for column in columns)


def _summarised(of_beats: Features, members: list[slice], summary: list[str]) -> Features:
    """A segment in which no beat was found gets zeros."""
    columns, (width, *inner) = summary_columns(of_beats.columns, summary), of_beats.values.shape[1:]
    rows = np.zeros((len(members), len(summary) * width, *inner), np.float32 if inner else float)
    for row, inside in zip(rows, members, strict=True):
        if len(values := of_beats.values[inside]):
            row[:] = np.concatenate([SUMMARIES[name](values, axis=0) for name in summary])
    return replace(of_beats, columns=columns, values=rows)
