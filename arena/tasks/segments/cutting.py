"""Cutting a record into labelled segments, by its annotations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from arena.contracts import Indices, Labels
from arena.formats.annotations import Annotations

FLUTTER_BEGINS, FLUTTER_ENDS = "[", "]"
FLUTTER_RHYTHMS = ("VF", "VFL")
MINUTE_S = 60

Span = tuple[int, int]  # first sample, and the one after the last


@dataclass(frozen=True, slots=True)
class Segmented:
    """A record's segments in time order. They never overlap."""

    starts: Indices
    ends: Indices
    labels: Labels

    def at(self, chosen: np.ndarray) -> "Segmented":
        return Segmented(self.starts[chosen], self.ends[chosen], self.labels[chosen])


def rhythm_spans(marks: Annotations, wanted: Sequence[str], length: int) -> list[Span]:
    """Where the rhythm is one of `wanted`. Flutter, from `[` to `]`, is the rhythm `[`."""
    names = {name.removeprefix("(") for name in wanted}
    rhythm, fluttering, changes = "", False, []
    for index in np.flatnonzero(np.isin(marks.symbols, ("+", FLUTTER_BEGINS, FLUTTER_ENDS))):
        note = marks.notes.get(int(index), "")
        if marks.symbols[index] != "+":
            fluttering = marks.symbols[index] == FLUTTER_BEGINS
        elif note.startswith("("):
            rhythm = note[1:]
        # A note such as `(N` is not always closed when flutter begins.
        holds = rhythm in names and (not fluttering or rhythm in FLUTTER_RHYTHMS)
        changes.append(
            (int(marks.samples[index]), holds or (fluttering and FLUTTER_BEGINS in names))
        )
    ends = [sample for sample, _ in changes[1:]] + [length]
    return _joined([(at, end) for (at, holds), end in zip(changes, ends, strict=False) if holds])


def minute_spans(marks: Annotations, wanted: Sequence[str], fs: float) -> list[Span]:
    """The minutes that begin with a mark of one of the `wanted` symbols."""
    starts = marks.samples[np.isin(marks.symbols, wanted)].tolist()
    return _joined([(start, start + round(MINUTE_S * fs)) for start in starts])


def _joined(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in spans:
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], end)
        elif start < end:
            joined.append((start, end))
    return joined


def cut(spans: Sequence[Span], size: int | None, within: Span) -> Iterator[Span]:
    """Whole segments of `size` samples from the start of each span; without a size, the spans."""
    for start, end in spans:
        end = min(end, within[1])
        if size:
            firsts = range(start, end - size + 1, size)
            yield from ((first, first + size) for first in firsts if first >= within[0])
        elif max(start, within[0]) < end:
            yield max(start, within[0]), end


def with_beats(spans: Sequence[Span], marks: Annotations, least: Mapping[str, float]) -> list[Span]:
    """Those in which each group of beat symbols has at least its share of the beats."""
    first, last = np.searchsorted(marks.beats, np.reshape(spans, (-1, 2))).T
    enough = last > first
    for symbols, share in least.items():
        so_far = np.r_[0, np.cumsum(np.isin(marks.beat_symbols, list(symbols)))]
        enough &= (so_far[last] - so_far[first]) / np.maximum(last - first, 1) >= share
    return [span for span, keep in zip(spans, enough, strict=True) if keep]


def first_come(candidates: Sequence[tuple[str, Sequence[Span]]]) -> Segmented:
    """Give each class its segments, except those that overlap one of an earlier class."""
    bounds, labels = np.empty((0, 2), np.int64), np.empty(0, str)
    for name, spans in candidates:
        new = np.array(spans, np.int64).reshape(-1, 2)
        ended_before = np.searchsorted(bounds[:, 1], new[:, 0], side="right")
        begun_before_end = np.searchsorted(bounds[:, 0], new[:, 1])
        new = new[ended_before == begun_before_end]
        bounds, labels = np.vstack([bounds, new]), np.append(labels, [name] * len(new))
        order = np.argsort(bounds[:, 0])
        bounds, labels = bounds[order], labels[order]
    return Segmented(bounds[:, 0], bounds[:, 1], labels)


def capped(
    records: Mapping[str, Segmented], patients: Mapping[str, str], most: int
) -> dict[str, Segmented]:
    """Keep `most` segments of each patient and class, spread evenly over those there are."""
    pools: dict[tuple[str, str], list[tuple[str, int]]] = {}
    for record in sorted(records):
        for position, label in enumerate(records[record].labels.tolist()):
            pools.setdefault((patients[record], label), []).append((record, position))
    kept = {record: np.zeros(len(each.labels), bool) for record, each in records.items()}
    for pool in pools.values():
        count = min(most, len(pool))
        for step in range(count):
            record, position = pool[(2 * step + 1) * len(pool) // (2 * count)]
            kept[record][position] = True
    return {record: each.at(kept[record]) for record, each in records.items()}
