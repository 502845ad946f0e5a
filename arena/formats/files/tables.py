"""Tables: read as spreadsheets save them, and written so that a spreadsheet runs nothing."""

import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from arena.errors import ArenaError
from arena.formats.files.text import plain, read_bytes, text_of

DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 50

Row = tuple[int, dict[str, str]]  # its line, and its cells by heading

# Other words for the columns that the arena asks for, best first.
_SYNONYMS = {
    "record": ("record", "recording", "rec", "file", "filename", "ecg"),
    "patient": ("patient", "subject", "person", "participant"),
    "sex": ("sex", "gender"),
    "age": ("age", "age_years", "age_y"),
    "label": ("label", "class", "diagnosis", "symbol", "type", "beat_type", "annotation"),
}
_LOST_VALUE = re.compile(r"NA|(?i:<na>|nan|n/a|null|#n/a|#[a-z/0]+[!?]|\d[.,]?\d*e[+-]\d+)|\\N")
# Each would make one person of all those who are not known.
_NOBODY = re.compile(
    r"(?i)[-–—?.]+|n\.?a\.?|none|nil|unk(nown)?|not known|missing|anon(ym(ous)?)?|tbd"
    r"|unbekannt|inconnue?|desconocid[oa]"
)


def read_table(path: Path, columns: Sequence[str], as_written: bool = False) -> list[Row]:
    """The rows, with headings as in `time_s` for `Time (s)`. `columns` must all be filled.

    Headings that the arena has no word for may be kept `as_written`.
    """
    text = text_of(_unpacked(path), path)
    for delimiter in DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        for index, (_, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
            headings = _headings(cells, columns)
            if set(columns) <= set(headings):
                if as_written:
                    pairs = zip(headings, cells, strict=True)
                    headings = [ours if ours in _SYNONYMS else theirs for ours, theirs in pairs]
                    _require_distinct(path, headings, filter(None, headings))
                body = [row for row in rows[index + 1 :] if row[1] != cells]
                return _body(path, body, headings, columns)
    raise ArenaError(f"{path}: needs a header row with the columns {', '.join(columns)}.")


def _unpacked(path: Path) -> bytes:
    try:
        return gzip.decompress(read_bytes(path)) if path.suffix == ".gz" else read_bytes(path)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise ArenaError(f"{path}: is a truncated or damaged gzip file.") from None


def _headings(cells: list[str], columns: Sequence[str]) -> list[str]:
    split = (re.sub(r"(?<=[a-z])(?=I[Dd]$|Name$)", "_", cell) for cell in cells)
    headings = [re.sub(r"[\W_]+", "_", cell.lower()).strip("_") for cell in split]
    for column in _SYNONYMS.keys() - set(headings):
        endings = ("", "_id", "id", "_name", "_no", "_number")
        meant = (word + ending for word in _SYNONYMS[column] for ending in endings)
        found = next((each for each in meant if each in headings), None)
        if found and found not in columns:
            headings = [column if each == found else each for each in headings]
    return headings


def _require_distinct(path: Path, headings: list[str], columns: Iterable[str]) -> None:
    for column in columns:
        if headings.count(column) > 1:
            raise ArenaError(f"{path}: has two columns called '{column}'.")


def _body(
    path: Path, rows: list[tuple[int, list[str]]], headings: list[str], columns: Sequence[str]
) -> list[Row]:
    _require_distinct(path, headings, columns)
    body = []
    for line, cells in rows:
        if not any(cells) or (cells[0].startswith("#") and not _LOST_VALUE.fullmatch(cells[0])):
            continue
        if any(cells[len(headings) :]):
            raise ArenaError(f"{path}:{line}: has more cells than the header row.")
        row = dict.fromkeys(headings, "") | dict(zip(headings, cells, strict=False))
        for column in columns:
            if cause := _fault(column, row[column]):
                raise ArenaError(f"{path}:{line}: the column '{column}' {cause}")
        body.append((line, row))
    if not body:
        raise ArenaError(f"{path}: has no rows below its header.")
    return body


def _fault(column: str, cell: str) -> str | None:
    if not cell:
        return "is empty."
    if _LOST_VALUE.fullmatch(cell):
        return (
            f"holds {cell}, which is what R or a spreadsheet leaves of a lost value. "
            "Write the value as text, or remove the row."
        )
    if column == "patient" and _NOBODY.fullmatch(cell):
        return f"holds '{cell}', which names nobody. Give each person a name of their own."
    return None


def record_spelling(name: str) -> str:
    """An id without what spreadsheets change: case, leading zeros and a trailing `.0`."""
    name = unicodedata.normalize("NFKC", name).replace("\0", "")
    name = " ".join(name.casefold().removesuffix(".hea").split())
    number = re.fullmatch(r"(\d+)([.,]0+)?", name)
    return str(int(number[1])) if number else name


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [as_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


@lru_cache(maxsize=1024)  # predictions repeat a few names many times
def as_cell(value: str) -> str:
    # The apostrophe keeps a spreadsheet from running the text as a formula.
    return ("'" if value.lstrip().startswith(("=", "+", "-", "@")) else "") + plain(value)
