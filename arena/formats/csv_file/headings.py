"""The names and units of the columns, from the lines above the rows."""

import re
from dataclasses import dataclass

from arena.formats import names as known
from arena.formats.csv_file import cells
from arena.formats.csv_file.title import Title, is_personal, read_title, states_a_setting
from arena.formats.names import millivolts_per, names_a_lead

MOST_LINES_UNDER_NAMES = 12
LONGEST_NAME = 200  # characters

_TIME = re.compile(
    r"time|zeit|temps|tiempo|tempo\b|tijd|czas|время|时间|時間|時刻|시간|elapsed|^t[sm]?$|^date",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Headings:
    """`units` are from a row of their own."""

    names: list[str]
    units: list[str]
    title: Title


def read_headings(lines: list[str], delimiter: str, width: int, filled: int) -> Headings:
    """The rows have `width` cells, and nothing beyond the first `filled` of them."""
    title = read_title(lines, filled)
    kept = [line for line in lines[-MOST_LINES_UNDER_NAMES:] if not states_a_setting(line)]
    rows = [_headings(line.lstrip("#% "), delimiter) for line in kept]
    at = _row_of_names(rows, filled)
    if at < 0:
        return Headings([], [], title)
    names, line = rows[at], kept[at]
    under = (row for row in rows[at + 1 :] if _gives_units(row, names))
    units = [cell.strip("()[] ") for cell in next(under, [])]
    if len(names) == filled - 1 and '"' in line:  # R writes no name for row names
        names = ["", *names]
    if width == 1:
        has_key = re.search(r"[^\W\d].*[,;:=\t]\s*\S", line[:LONGEST_NAME])
        is_title = last_filled(names) > 1 or bool(has_key)
    else:
        too_few = len(names) < filled and not is_header(names)
        is_title = too_few or last_filled(names) < min(filled, 2)
    if filled == 2 and states_a_setting(lines[-1]) and not any(map(names_a_time, names)):
        is_title = True
    if is_title or _may_name_a_person(line, names, ends_a_title=len(lines) > 1 and not units):
        names, units = [], []
    return Headings(names, units, title)


def _row_of_names(rows: list[list[str]], filled: int) -> int:
    """The last, but for rows of units, lengths or other settings of each column. -1 if none."""
    last = len(rows) - 1
    while last > 0 and (_gives_units(rows[last], rows[last - 1]) or _gives_lengths(rows[last])):
        last -= 1
    for at in range(last, -1, -1):
        # Two cells are most often a key and its value, whatever their words.
        is_a_table = filled > 2 or "".join(rows[at][:1]).endswith("=")
        has_units = at > 0 and _gives_units(rows[at], rows[at - 1])
        if is_a_table and len(rows[at]) >= filled and is_header(rows[at]) and not has_units:
            return at
    return last


def _gives_lengths(row: list[str]) -> bool:
    return all(re.fullmatch(r"(\d+( samples)?)?", cell) for cell in row)


def _may_name_a_person(line: str, names: list[str], ends_a_title: bool) -> bool:
    """Such a line must not name the columns, or it would be in every message."""
    bare = [name_and_unit(name)[0] for name in names if name]
    if is_personal(line):  # unless it heads a table, as `subject,ecg` does
        leads = [name for name in bare if names_a_lead(name) and (bare[2:] or len(name) < 8)]
        return not (bare[1:] and leads) or any(re.search(r"\d{4}\b", name) for name in bare)
    is_known = is_header(names) or any(map(known.names_a_signal, bare))
    return ends_a_title and len(bare) < 3 and not is_known


def _headings(line: str, delimiter: str) -> list[str]:
    if delimiter == cells.SPACES and "\t" in line.strip():
        delimiter = "\t"
    if delimiter != cells.SPACES:
        return cells.split(line, delimiter)
    # A unit in brackets belongs to the word before it.
    return [word.strip("\"'") for word in re.findall(r'"[^"]*"|\S+(?: [(\[]\S*[)\]])?', line)]


def _gives_units(row: list[str], names: list[str]) -> bool:
    """Whether a row holds the units of the `names` above it."""
    stated = [cell.strip("()[] ") for cell in row if cell.lower() not in cells.MISSING]
    units = [
        c for c in stated if is_unit(c) or known.measures_something_else(c) or known.means_counts(c)
    ]
    has_leads = any(names_a_lead(cell) for cell in stated if cell not in units)
    fits = last_filled(names) >= last_filled(row)
    return fits and 2 * len(units) >= len(stated) and not has_leads


def is_header(row: list[str]) -> bool:
    names = [name_and_unit(cell)[0] for cell in row]
    telling = any(names_a_lead(name) or names_a_time(name) for name in names)
    return telling and not any(map(cells.is_value, row))


def names_a_time(name: str) -> bool:
    return bool(_TIME.search(name)) or name.lower() in cells.SECONDS_PER_UNIT


def last_filled(row: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell), default=0)


def is_unit(text: str) -> bool:
    text = text.strip("()[] ").lower()
    return bool(millivolts_per(text)) or text in cells.SECONDS_PER_UNIT or "mm:ss" in text


def name_and_unit(heading: str) -> tuple[str, str]:
    """Split `II (mV)`, `II [mV]`, `II/mV`, `II in mV`, `time_ms` or `timeMs`."""
    heading = " ".join(heading.strip("#% ").split())[:LONGEST_NAME]
    if bracketed := re.fullmatch(r"(.*?) ?[(\[](?:in )?([^()\[\]]*)[)\]]", heading):
        if is_unit(bracketed[2]):
            return bracketed[1] or bracketed[2], bracketed[2]
        return heading, ""
    suffixed = re.fullmatch(
        r"(.+?)(?:[ _]in[ _]|[ _/,.-]+|(?<=[a-z])(?=[A-Z][a-z]))([^\W\d_]+)", heading
    )
    # A V on its own, or after `lead` or `ECG`, is a chest lead.
    chest_lead = re.fullmatch(r"((lead|e[ck]g)[ _-]*)*v", heading, re.IGNORECASE)
    if suffixed and is_unit(suffixed[2]) and not (chest_lead or is_unit(heading)):
        return suffixed[1], suffixed[2]
    return heading, heading if is_unit(heading) and not chest_lead else ""
