"""Annotations as WFDB's `rdann` prints them, with or without its headings."""

import re
from pathlib import Path

import numpy as np

from arena.errors import ArenaError
from arena.formats.annotations import BEAT_SYMBOLS, Annotations, of_one_lead
from arena.formats.files.text import decoded, read_bytes, read_text
from arena.formats.recording import Header

# A time and a sample number, or with `-x` seconds, minutes and hours. Then what every mark has.
_ROW = re.compile(
    r"\s*(?:(?:\[[^\]]*\]|[\d:]+:[\d.,]+)\s+(?P<sample>\d+)|(?P<seconds>\d+\.\d+)(?:\s+\d+\.\d+){2})"
    r"\s+(?P<symbol>\S+)\s+(?P<subtype>-?\d+)\s+(?P<channel>\d+)\s+-?\d+(?:\s+(?P<note>.*))?"
)
_BEGINS_WITH_A_TIME = re.compile(r"\W*\d+[:.]\d")
_NO_BEAT = re.compile(r'[+~|"x\[\]!()ptusT*D=^@]|\[\d+\]')


def is_listing(path: Path) -> bool:
    return any(map(_ROW.fullmatch, decoded(read_bytes(path, 4096)).splitlines()))


def read_listing(path: Path, header: Header) -> Annotations:
    marks = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if row := _ROW.fullmatch(line):
            at, seconds = row["sample"], row["seconds"]
            sample = int(at) * header.per_frame if at else round(float(seconds) * header.fs)
            note = (row["note"] or "").strip("\0 \t")
            marks.append((sample, row["symbol"], int(row["subtype"]), int(row["channel"]), note))
        elif _BEGINS_WITH_A_TIME.match(line):
            raise ArenaError(f"{path}:{number}: is not a whole mark, as rdann prints one.")
    marks.sort(key=lambda mark: mark[0])
    samples, symbols, subtypes, channels, notes = zip(*marks, strict=True)
    own = [each for each in sorted({*symbols} - {*BEAT_SYMBOLS}) if not _NO_BEAT.fullmatch(each)]
    read = Annotations(
        np.array(samples, np.int64),
        np.array(symbols, str),
        {at: each for at, each in enumerate(subtypes) if each},
        {at: each for at, each in enumerate(notes) if each},
        dict.fromkeys(own, True),
    )
    return of_one_lead(read, np.array(channels), header.lead, header.fs)
