"""Annotations in text: as WFDB's `rdann` prints them, or a table of times and labels."""

import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from arena.errors import ArenaError
from arena.formats.annotations import BEAT_SYMBOLS, Annotations, Mark, of_one_lead
from arena.formats.files.sums import Files
from arena.formats.files.tables import Row, read_table, record_spelling
from arena.formats.files.text import decoded, read_bytes, read_text
from arena.formats.recording import Header

TABLE_ENDINGS = (".csv", ".tsv", ".txt")
# The headings of a time, best first, each with the seconds in its unit. Samples have none.
TIMES: dict[str, float | None] = {
    **dict.fromkeys(("sample", "samples", "sample_index", "sample_number", "sample_no"), None),
    **dict.fromkeys(("time_s", "time_sec", "time_seconds", "seconds", "onset", "t_s"), 1.0),
    **dict.fromkeys(("time_ms", "milliseconds", "ms", "t_ms"), 1e-3),
    **dict.fromkeys(("time", "t", "index"), 0.0),
}
NOT_BEATS = tuple('+~|"x[]!()ptu')
USUAL_INTERVAL_S = (0.2, 2.4)

# Of rdann: a time and a sample, or with `-x` seconds, minutes and hours. Then what all marks have.
_ROW = re.compile(
    r"\s*(?:(?:\[[^\]]*\]|[\d:]+:[\d.,]+)\s+(?P<sample>\d+)|(?P<seconds>\d+\.\d+)(?:\s+\d+\.\d+){2})"
    r"\s+(?P<symbol>\S+)\s+(?P<subtype>-?\d+)\s+(?P<channel>\d+)\s+-?\d+(?:\s+(?P<note>.*))?"
)
_BEGINS_WITH_A_TIME = re.compile(r"\W*\d+[:.]\d")
_NO_BEAT = re.compile(r'[+~|"x\[\]!()ptusT*D=^@]|\[\d+\]')


def _read_listing(path: Path, header: Header) -> Annotations:
    """With or without its headings. A mark's channel is kept as its `order`."""
    marks = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if row := _ROW.fullmatch(line):
            at, seconds = row["sample"], row["seconds"]
            sample = int(at) * header.per_frame if at else round(float(seconds) * header.fs)
            note = (row["note"] or "").strip("\0 \t")
            channel, subtype = int(row["channel"]), int(row["subtype"])
            marks.append(Mark(sample, channel, row["symbol"], subtype, note))
        elif _BEGINS_WITH_A_TIME.match(line):
            raise ArenaError(f"{path}:{number}: is not a whole mark, as rdann prints one.")
    marks.sort(key=lambda mark: mark.sample)
    unknown = sorted({mark.symbol for mark in marks} - {*BEAT_SYMBOLS})
    own = {symbol: True for symbol in unknown if not _NO_BEAT.fullmatch(symbol)}
    channels = np.array([mark.order for mark in marks])
    return of_one_lead(Annotations.of(marks, own=own), channels, header.lead, header.fs)


def read_text_marks(file: Files, record: str, header: Header) -> Annotations:
    """A table with a column `record` may hold other records' rows too."""
    path, fs = file.first, header.fs
    if any(map(_ROW.fullmatch, decoded(read_bytes(path, 4096)).splitlines())):
        return _read_listing(path, header)
    heading, rows_of = _rows_by_record(file, path)
    rows = rows_of.get(None) or rows_of.get(record_spelling(record), [])
    times = np.array([_number(path, line, row[heading]) for line, row in rows])
    unit = _unit(path, heading, times, fs) if TIMES[heading] == 0 else TIMES[heading]
    order = np.argsort(times, kind="stable")
    symbols = np.array([row["label"] for _, row in rows], dtype=str)[order]
    own = sorted(set(symbols.tolist()) - {*BEAT_SYMBOLS, *NOT_BEATS})
    samples = np.rint(times[order] * (unit * fs if unit else 1)).astype(np.int64)
    return Annotations(samples, symbols, own=dict.fromkeys(own, True))


@lru_cache(maxsize=1)
def _rows_by_record(version: Files, path: Path) -> tuple[str, dict[str | None, list[Row]]]:
    rows = read_table(path, ("label",))
    heading = next((each for each in TIMES if each in rows[0][1]), None)
    if heading is None:
        raise ArenaError(f"{path}: needs a column sample, time_s or time_ms beside the labels.")
    rows_of: dict[str | None, list[Row]] = {}
    for line, row in rows:
        name = record_spelling(row["record"]) if "record" in row else None
        rows_of.setdefault(name, []).append((line, row))
    return heading, rows_of


def _number(path: Path, line: int, cell: str) -> float:
    try:
        parts = [float(part) for part in cell.replace(",", ".").split(":")]
        if 0 <= (value := sum(part * 60**at for at, part in enumerate(parts[::-1]))) < 1e15:
            return value
    except ValueError:
        pass
    raise ArenaError(f"{path}:{line}: {cell!r:.40} is no time from the start of the recording.")


def _unit(path: Path, heading: str, times: np.ndarray, fs: float) -> float | None:
    """Of a heading that states none: the one unit in which the beats come as a heart's do."""
    step = float(np.median(np.diff(np.sort(times)))) if len(times) > 1 else 1.0
    whole = bool((times == np.rint(times)).all())
    units = {1.0, 1e-3, *([1 / fs] if whole else [])}
    fitting = [unit for unit in units if USUAL_INTERVAL_S[0] <= step * unit <= USUAL_INTERVAL_S[1]]
    if len(fitting) != 1:
        raise ArenaError(
            f"{path}: '{heading}' may be in seconds, milliseconds or samples. "
            "Head it time_s, time_ms or sample."
        )
    return fitting[0]
