"""`signal.csv` of a Withings export: a recording a row, with all its samples in one cell, in µV."""

import csv
import io
import re
from pathlib import Path

import numpy as np

from arena import ArenaError, RawSignals, read_text

HEADER = re.compile(r"(?im)^(?=.*\bfrequency\b)(?=.*\bwearposition\b).*?([,;\t|])")
SHORT_BY_S = 1.0  # the duration is given in whole seconds


class Withings:
    suffixes = (".csv", ".tsv", ".txt")

    def recognises(self, path: Path) -> bool:
        with path.open("rb") as file:  # without the zeros of UTF-16
            return bool(HEADER.search(file.read(2048).replace(b"\0", b"").decode("latin-1")))

    def read(self, path: Path) -> list[RawSignals]:
        header = HEADER.search(text := read_text(path))
        assert header
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        table = io.StringIO(text[header.start() :].lower())
        names, *rows = csv.reader(table, delimiter=header[1], skipinitialspace=True)
        rows = [row for row in rows if any(map(str.strip, row[1:])) and row != names]
        named = [dict(zip(map(str.strip, names), row, strict=False)) for row in rows]
        # A blood-pressure monitor with a stethoscope puts its heart sounds in the same table.
        ecgs = [row for row in named if re.search("[ck]ardio|e[ck]g", row.get("type", ""))]
        return [_recording(row, number) for number, row in enumerate(ecgs or named, 1)]


def _recording(row: dict[str, str], number: int) -> RawSignals:
    try:
        fs, seconds = (float(row[key].replace(",", ".")) for key in ("frequency", "duration"))
        samples = np.array(row["signal"].replace("−", "-").strip("[], ").split(","), float)
        held = len(samples) / fs
        if len(samples) < 2:
            raise ValueError
    except (KeyError, ValueError, ZeroDivisionError):
        raise ArenaError(
            f"recording {number} needs a frequency, a duration, and a signal of numbers in quotes."
        ) from None
    # A spreadsheet cuts a cell at 32,767 characters.
    cut = (
        [f"The signal ends after {held:.1f} of {seconds:g} s."]
        if held < seconds - SHORT_BY_S
        else []
    )
    return RawSignals(samples, fs, ["I"], "uV", cut)
