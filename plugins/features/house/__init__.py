"""Each beat described against its own patient's normal beats and underlying rhythm.

Nearly every column is a ratio within one record, so that it means the same in another patient,
lead or recorder. The record's unlabelled signal is used on both sides of a beat.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from arena.contracts import ECG, Floats, Indices

from ..._guided import HOUSE_BEATS
from .._windows import chosen_first
from ._normal import compare_with_normal, settled
from ._rhythm import rhythm_columns, sway_columns
from ._shape import artefact_columns, shape_columns
from ._waves import RATE_HZ, centre_beats, clean_leads

GROUPS = ("qrs", "t", "rr", "run", "sway", "noise")
ABSENT = {"kin", "p"}  # groups that `without` may name, though there are no such columns
BLOCK_BEATS = 3500  # a long recording is read in blocks, each with its own normal shape
MARGIN_BEATS = 64
BREAK_S = 300.0  # beats on the far side of such a gap are no context


class HouseFeatures:
    """Columns `qrs_*` and `t_*` describe a beat's shape, `rr_*` its timing, `run_*` the fast
    stretch that it lies in, `sway_*` how the intervals around it vary, and `noise_*` the signs of
    an artefact.

    With `second_lead`, another lead is read beside the chosen one, if the record has one.
    `without` lists groups of columns to leave out, such as `[run, sway]`.
    """

    transductive = True  # the normal beat and rhythm are those of the whole record
    guided = HOUSE_BEATS

    def __init__(self, second_lead: bool = True, without: Sequence[str] = ()) -> None:
        if not (isinstance(without, list | tuple) and {*map(str, without)} - ABSENT < {*GROUPS}):
            raise ValueError(f"without must list some of {', '.join(GROUPS)}, not {without!r}.")
        self.second_lead = second_lead
        self.without = without

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(self._describe(ECG(np.zeros(RATE_HZ), RATE_HZ), np.array([RATE_HZ // 2])))

    def leads_read(self, ecg: ECG) -> list[int]:
        return chosen_first(ecg)[: 2 if self.second_lead else 1]

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        def rows(marks: Indices) -> Floats:
            return np.column_stack(list(self._describe(ecg, marks).values()))

        return in_blocks(rows, beats, ecg.fs, (len(self.columns),))

    def _describe(self, ecg: ECG, marks: Indices) -> dict[str, Floats]:
        leads, at = clean_leads(ecg, marks, 2 if self.second_lead else 1)
        beats = compare_with_normal(leads, centre_beats(leads, at))
        conducted = beats.normal | settled(beats)
        columns = shape_columns(beats) | rhythm_columns(beats.rr, conducted)
        columns |= sway_columns(beats.rr, conducted) | artefact_columns(beats)
        return {name: each for name, each in columns.items() if group_of(name) not in self.without}


def group_of(column: str) -> str:
    return column.partition("_")[0]


def in_blocks(
    rows_of: Callable[[Indices], Floats], beats: Indices, fs: float, shape: tuple[int, ...]
) -> Floats:
    """A row of that shape for each beat. `rows_of` is given one block at a time, with margins."""
    beats = np.asarray(beats, dtype=np.int64)
    rows = np.empty((len(beats), *shape), dtype=np.float32)
    for block, context in _blocks(beats, fs):
        own = slice(block.start - context.start, block.stop - context.start)
        rows[block] = rows_of(beats[context])[own]
    return rows


def _blocks(beats: Indices, fs: float) -> Iterator[tuple[slice, slice]]:
    """Stretches of beats, each also with its margins."""
    breaks = np.flatnonzero(np.diff(beats) > BREAK_S * fs) + 1
    for first, last in pairwise([0, *breaks, len(beats)]):
        count = -(-(last - first) // BLOCK_BEATS)
        for start, stop in pairwise(np.linspace(first, last, count + 1).round().astype(int)):
            context = slice(max(start - MARGIN_BEATS, first), min(stop + MARGIN_BEATS, last))
            yield slice(start, stop), context
