"""Words beside the numbers of every row: labels as in `ECG:512`, and units as in `0.14 mV`."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from arena.errors import ArenaError
from arena.formats.csv_file import cells
from arena.formats.csv_file.headings import is_unit
from arena.formats.names import millivolts_per

_LABEL = re.compile(r"\b([^\W\d]\w{0,30}) ?[:=] ?-?\d")
_UNIT = re.compile(r"(?<=[\d.])[ \xa0\u202f]?([^\W\d_]+)(?![^\s,;|\"'])")


@dataclass(frozen=True)
class Affixes:
    """`example` is a row that has all the `units`."""

    labels: tuple[str, ...]
    units: tuple[str, ...]
    example: str

    def removed(self, line: str) -> str:
        """A row in other units keeps them, and is refused as holding no numbers."""
        if self.labels:
            line = re.sub(rf"\b({'|'.join(self.labels)}) ?[:=] ?", "", line)
        if self.units and (len(own := _units(line)) < len(self.units) or own == self.units):
            line = _UNIT.sub(lambda found: "" if found[1] in self.units else found[0], line)
        return line

    def unit_of_each_column(self, delimiter: str) -> list[str]:
        row = cells.split(_UNIT.sub(r"\1", self.example), delimiter)
        return ["".join(_units(cell)) for cell in row]


def find_affixes(path: Path, lines: list[str], telling: int) -> Affixes:
    """Those that most of the last `telling` rows have."""
    last = [line for line in lines if re.search(r"\d", line)][-telling:]

    def usual(found: list[tuple[str, ...]]) -> tuple[str, ...]:
        counts = Counter(filter(None, found))
        return max(counts, key=counts.__getitem__) if counts.total() > telling / 2 else ()

    labels = usual([tuple(_LABEL.findall(line)) for line in last])
    is_clock = any(re.fullmatch(r"T\d+", label) for label in labels)
    units = usual(list(map(_units, last)))
    voltages = [bool(millivolts_per(unit)) for unit in units]
    for number, line in enumerate(lines if units else (), 1):
        own = _units(line) if re.match(r"\W*\d", line) else ()
        if own != units and [bool(millivolts_per(unit)) for unit in own] == voltages:
            raise ArenaError(
                f"{path}:{number}: is in {' and '.join(own)}, and other rows are in "
                f"{' and '.join(units)}. Give each column one unit."
            )
    example = next((line for line in last if units and _units(line) == units), "")
    return Affixes(() if is_clock else labels, units, example)


def _units(line: str) -> tuple[str, ...]:
    return tuple(filter(is_unit, _UNIT.findall(line)))
