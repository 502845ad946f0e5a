"""Annotations, and the WFDB files that hold them."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from arena.contracts import Indices, Labels
from arena.errors import ArenaError, listed

BEAT_SYMBOLS = tuple("NLRejBAaJSnVErF/fQ?")
END_OF_FILE = b"\0\0"
SAME_BEAT_S = 0.1  # no heart beats twice within it
MARKS_AT_ONCE = 50_000  # wfdb takes some 400 bytes for each that it writes

_NOT_A_MARK, _COMMENT = 0, 22
_TIME_RESOLUTION = re.compile(r"## time resolution: (\d+\.?\d*(?:[eE][-+]?\d+)?)")
_DEFINITION = re.compile(r"(\d+) (\S+) ?(.*)", re.DOTALL)
_SAYS_BEAT = re.compile(r"beat|qrs|normal|ectop|premature|\b(s?ve[bs]|p[av]c|[av]p[bc])\b", re.I)


class Mark(NamedTuple):
    """Marks at one sample are written by their `order`."""

    sample: int
    order: int
    symbol: str
    subtype: int = 0
    note: str = ""


@dataclass(frozen=True)
class Annotations:
    """Every mark of one annotation file in time order: beats, rhythms, noise and wave bounds.

    `subtypes` and `notes` are keyed by a mark's index, and hold only the marks that have one.
    `own` has the symbols to which the file gives a meaning of its own, and whether each is a beat.
    """

    samples: Indices
    symbols: Labels
    subtypes: dict[int, int] = field(default_factory=dict)
    notes: dict[int, str] = field(default_factory=dict)
    own: dict[str, bool] = field(default_factory=dict)
    notes_for_reader: tuple[str, ...] = ()
    stated_fs: float | None = None  # at which the file says that it counts

    @classmethod
    def of(cls, marks: Sequence[Mark], **fields: Any) -> "Annotations":
        return cls(
            np.array([mark.sample for mark in marks], np.int64),
            np.array([mark.symbol for mark in marks], str),
            {at: mark.subtype for at, mark in enumerate(marks) if mark.subtype},
            {at: mark.note for at, mark in enumerate(marks) if mark.note},
            **fields,
        )

    @property
    def own_beats(self) -> list[str]:
        return [symbol for symbol, is_beat in self.own.items() if is_beat]

    @property
    def is_beat(self) -> np.ndarray:
        return np.isin(self.symbols, [*BEAT_SYMBOLS, *self.own_beats])

    @cached_property
    def beats(self) -> Indices:
        return self.samples[self.is_beat]

    @property
    def beat_symbols(self) -> Labels:
        return self.symbols[self.is_beat]

    def without(self, unwanted: np.ndarray, why: str) -> "Annotations":
        if not unwanted.any():
            return self
        moved = {int(old): new for new, old in enumerate(np.flatnonzero(~unwanted))}
        return replace(
            self,
            samples=self.samples[~unwanted],
            symbols=self.symbols[~unwanted],
            subtypes={moved[at]: each for at, each in self.subtypes.items() if at in moved},
            notes={moved[at]: each for at, each in self.notes.items() if at in moved},
            notes_for_reader=(*self.notes_for_reader, why),
        )


NO_MARKS = Annotations.of([])


def read_annotations(
    record: Path, annotator: str, fs: float, per_frame: int = 1, lead: int = 0
) -> Annotations:
    """Read `record.annotator`, with times in samples at the rate `fs`.

    Of a file that marks every beat once for each lead, the marks of `lead` are read.
    """
    # Below wfdb.rdann, which never returns from a file with an unknown `## ` comment.
    from wfdb.io.annotation import ann_labels, proc_ann_bytes

    path = Path(f"{record}.{annotator}")
    if not path.is_file():
        raise ArenaError(f"{path}: the annotation file is missing.")
    if not ends_properly(content := path.read_bytes()):
        raise ArenaError(f"{path}: is cut short, or is not a WFDB annotation file.")
    try:
        *numbers, _, texts = proc_ann_bytes(np.frombuffer(content, np.uint8).reshape(-1, 2), None)
        times, codes, subtypes, channels = np.array(numbers, np.int64)
    except Exception as error:
        raise ArenaError(f"{path}: is not a readable WFDB annotation file ({error}).") from None
    texts = [(text or "").rstrip("\0 ") for text in texts]
    in_prologue = (times == 0) & (codes == _COMMENT)
    resolution, defined = _prologue([texts[at] for at in np.flatnonzero(in_prologue)])
    standard = {label.label_store: label.symbol for label in ann_labels}
    symbols = standard | {code: symbol for code, (symbol, _) in defined.items()}
    order = np.argsort(times, kind="stable")
    order = order[~in_prologue[order] & (codes[order] != _NOT_A_MARK)]
    marks = Annotations(
        np.rint(times[order] * (fs / resolution if resolution else per_frame)).astype(np.int64),
        np.array([symbols.get(code, f"[{code}]") for code in codes[order].tolist()], dtype=str),
        {index: int(value) for index, value in enumerate(subtypes[order]) if value},
        {index: texts[at] for index, at in enumerate(order) if texts[at]},
        {
            symbol: _is_a_beat(symbol, meaning, standard.get(code))
            for code, (symbol, meaning) in defined.items()
            if symbol != standard.get(code) and code in codes
        },
        stated_fs=resolution,
    )
    if unknown := sorted(set(codes.tolist()) - symbols.keys()):
        note = f"Marks with the undefined code {listed(map(str, unknown))} are taken for no beats."
        marks = replace(marks, notes_for_reader=(note,))
    return of_one_lead(marks, channels[order], lead, fs)


def ends_properly(content: bytes) -> bool:
    return len(content) % 2 == 0 and content.endswith(END_OF_FILE)


def _prologue(comments: list[str]) -> tuple[float | None, dict[int, tuple[str, str]]]:
    """The file's own rate, and the symbol and meaning of each code that it defines."""
    resolution, defining, defined = None, False, {}
    for comment in comments:
        if comment.startswith("## "):
            defining = comment == "## annotation type definitions"
            if stated := _TIME_RESOLUTION.match(comment):
                resolution = resolution or float(stated[1])
        elif defining and (read := _DEFINITION.fullmatch(comment)):
            defined[int(read[1])] = read[2], read[3]
    return resolution, defined


def _is_a_beat(symbol: str, meaning: str, replaced: str | None) -> bool:
    like_one = {symbol, symbol.upper(), replaced} & set(BEAT_SYMBOLS)
    return bool(like_one or _SAYS_BEAT.search(meaning))


def of_one_lead(marks: Annotations, channels: Indices, lead: int, fs: float) -> Annotations:
    """A few marks on another channel say where a beat was seen best, and are no repeats."""
    of_beats = channels[marks.is_beat]
    repeats = (np.diff(marks.beats) < SAME_BEAT_S * fs) & (np.diff(of_beats) != 0)
    if 4 * repeats.sum() <= len(of_beats):
        return marks
    counts = np.bincount(of_beats, minlength=lead + 1)
    kept = lead if 2 * counts[lead] > counts.max() else int(counts.argmax())
    of_a_wave = marks.is_beat | np.isin(marks.symbols, list("()ptu"))
    why = f"Beats are marked once for each lead, and the marks of signal {kept} are used."
    return marks.without(of_a_wave & (channels != kept), why)


def encoded(marks: list[Mark], fs: float) -> bytes:
    """An annotation file, written in parts so that memory is bounded."""
    marks = sorted(marks)
    parts = (
        _part(marks[at : at + MARKS_AT_ONCE], marks[at - 1].sample if at else None, fs)
        for at in range(0, len(marks), MARKS_AT_ONCE)
    )
    return b"".join([*parts, END_OF_FILE])


def _part(marks: list[Mark], previous: int | None, fs: float) -> bytes:
    """Each time counts from the mark before, and only the first part has `fs`."""
    import wfdb

    samples, _, symbols, subtypes, notes = zip(*marks, strict=True)
    fields = np.array(samples) - (previous or 0), list(symbols), np.array(subtypes)
    extras = {
        "aux_note": list(notes) if any(notes) else None,
        "fs": fs if previous is None else None,
    }
    # wfdb is strict about names, and writes in place.
    with tempfile.TemporaryDirectory(prefix="arena-") as folder:
        wfdb.wrann("beats", "part", *fields, **extras, write_dir=folder)
        return Path(folder, "beats.part").read_bytes().removesuffix(END_OF_FILE)
