"""Writing a WFDB annotation file, in parts so that memory is bounded."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from arena.formats.annotations import END_OF_FILE

MARKS_AT_ONCE = 50_000  # wfdb takes some 400 bytes for each that it writes


class Mark(NamedTuple):
    """Marks at one sample are written by their `order`."""

    sample: int
    order: int
    symbol: str
    subtype: int = 0
    note: str = ""


def encoded(marks: list[Mark], fs: float) -> bytes:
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
