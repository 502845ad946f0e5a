"""A patient's sex and age, as headers, databases' tables and users write them."""

import re
import unicodedata
from typing import NamedTuple

SEXES = {
    **dict.fromkeys(("f", "female", "w", "woman"), "female"),
    **dict.fromkeys(("m", "male", "man"), "male"),
}
OLDEST_YEARS = 125
_YEARS = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_UNKNOWN = re.compile(r"|-1(\.0)?|[-–?.]+|u|unknown|none|null|nan|<na>|#?n/?a")


class Demographics(NamedTuple):
    sex: str | None = None  # female or male
    age: float | None = None  # in years


def from_cells(sex: str, age: str) -> Demographics:
    """Raises ValueError, with advice, for a cell that is neither understood nor left open."""
    sex, age = (unicodedata.normalize("NFKC", cell).casefold() for cell in (sex, age))
    if sex not in SEXES and not _UNKNOWN.fullmatch(sex):
        raise ValueError("the column 'sex' must hold F, M, female or male, or be empty.")
    years = _years(re.fullmatch(rf">?\s*{_YEARS}\s*(\+|y|yrs?|years?)?", age))
    if years is None and not _UNKNOWN.fullmatch(age):
        raise ValueError("the column 'age' must hold a number of years, or be empty.")
    return Demographics(SEXES.get(sex), years)


def from_comments(header: str) -> Demographics:
    """`# Age: 56` and `#<sex>: F`, or as in MIT-BIH `# 69 M`."""
    comments = "\n".join(re.findall(r"(?m)^\s*#\s*(.*)", header.casefold()))
    sex = re.search(r"(?:\b(?:sex|gender)>?\s*[:=]|\A[-\d?]+ )\s*(\w+)", comments)
    age = re.search(rf"(?:\bage>?\s*[:=][ >]*|\A(?=\d+ [fm]\b)){_YEARS}", comments)
    return Demographics(SEXES.get(sex[1]) if sex else None, _years(age))


def _years(found: re.Match[str] | None) -> float | None:
    years = float(found[1].replace(",", ".")) if found else None
    return years if years is not None and years <= OLDEST_YEARS else None
