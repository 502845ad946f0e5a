"""Single cells: numbers in either decimal style, clock times, and headings."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime
from math import isfinite, nan

import numpy as np

SPACES = " "  # as a delimiter: any run of them
DAY_S = 86_400

SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "millisec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(
        ("us", "µs", "μs", "usec", "micros", "microsec", "microsecond", "microseconds"), 1e-6
    ),
    **dict.fromkeys(("ns", "nanosecond", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hour", "hours"), 3600.0),
}
MISSING = {
    *("", "-", "--", "–", "—", ".", "?", "na", "n/a", "nan", "nat", "null", "none", "\\n"),
    *("inf", "-inf", "infinity", "-infinity", "#n/a", "#div/0!", "#value!", "#num!", "#ref!"),
    *("!", "!!", "!!!", "*", "??", "???"),
}

INVISIBLE = "\ufeff\u200b\u200e\u200f\u061c\x1a"
_PADDING = " \t\r\n'\"=" + INVISIBLE
_IN_NUMBERS = str.maketrans({"−": "-", "–": "-", "\u066b": "."} | dict.fromkeys("'’" + INVISIBLE))
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([. ]\d{3})+(,\d*)?"),
}
_CLOCK = re.compile(
    r"\[?(?:(\d+) days?,? |(?:[a-z]{3},? )?\w+[-./ ]+\w+[-./, ]+\d+,?[ T]+)?"
    r"(?:(\d+):)?(\d+):(\d\d?(?:[.,]\d+)?)"
    r" ?([ap]m)?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d))?(?: \d+/\d+/\d+)?\]?",
    re.IGNORECASE,
)
_LOOSE_LEAD = re.compile(
    r"\W*((leads?|electrodes?)[ _-]?(is |are )?(off|loose|disconnected)( detected)?|lo[-+]?|off"
    r"|no (signal|contact))\W*",
    re.IGNORECASE,
)
_EPOCH = datetime(2000, 1, 1)


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells without their padding and quotes."""
    if not line.isascii():  # wide digits and brackets, no-break spaces
        line = unicodedata.normalize("NFKC", line)
    if '"' in line:
        line = line.strip() if delimiter == SPACES else line
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split() if delimiter == SPACES else line.split(delimiter)
    return [cell.strip(_PADDING) for cell in cells]


def is_blank(line: str) -> bool:
    return not line.strip(" \r\n\xa0" + INVISIBLE)


def marks_a_loose_lead(text: str) -> bool:
    """What a board prints in place of a sample."""
    return text.strip() == "!" or bool(_LOOSE_LEAD.fullmatch(text))


def number(cell: str, decimal: str) -> float:
    """NaN for a missing value. Raises ValueError for text."""
    try:
        if decimal == ".":
            return float(cell)
        if "." not in cell:
            return float(cell.replace(",", "."))
    except ValueError:
        pass
    if cell.lower() in MISSING or marks_a_loose_lead(cell):
        return nan
    cell = cell.translate(_IN_NUMBERS)
    other = "," if decimal == "." else "."
    if _GROUPED[decimal].fullmatch(cell):
        cell = cell.replace(other, "").replace(" ", "")
    if other in cell:
        raise ValueError(cell)
    return float(cell.replace(",", "."))


def clock(cell: str) -> float:
    """Seconds. Only ISO dates count: in others, days and months cannot be told apart."""
    if cell[4:5] == "-" and ":" in cell:
        try:
            moment = datetime.fromisoformat(cell)
            if moment.tzinfo:
                moment = moment.astimezone(UTC).replace(tzinfo=None)
            return (moment - _EPOCH).total_seconds()
        except ValueError:
            pass
    if not (read := _CLOCK.fullmatch(cell)):
        if cell.lower() in MISSING:
            return nan
        raise ValueError(cell)
    days, hours, minutes, seconds, half = read.groups()
    hour = int(hours) % 12 + 12 * (half.lower() == "pm") if half and hours else int(hours or 0)
    return (
        DAY_S * int(days or 0) + 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", "."))
    )


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether a cell holds a number in either style, or a time."""
    return is_clock(cell) or any(isfinite(or_nan(cell, decimal)) for decimal in ".,")


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark of a column, if it shows one. Where `1,234` may be either, the reading
    that gives the smoother curve is right: the other makes it jump by a factor of a thousand."""
    if not any("." in cell or "," in cell for cell in cells):
        return None

    def badness(decimal: str) -> tuple[int, float, bool]:
        values = np.array([or_nan(cell, decimal) for cell in cells])
        read = values[np.isfinite(values)]
        spread = np.abs(read - read.mean()).mean() if len(read) else 0
        roughness = np.abs(np.diff(read)).mean() / spread if spread else 0
        unseen = not any(decimal in cell for cell in cells)
        return len(values) - len(read), float(f"{roughness:.6g}"), unseen

    return min(".,", key=badness)


def or_nan(cell: str, decimal: str) -> float:
    try:
        return number(cell, decimal)
    except ValueError:
        return nan
