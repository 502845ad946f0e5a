"""One table for many recordings, with a row for each."""

import csv
from pathlib import Path
from typing import Any

from arena.apply.annotate.labelled import Labelled
from arena.apply.annotate.summary import warnings
from arena.contracts import UNREADABLE, EpisodeKind
from arena.formats.files.tables import as_cell, csv_text
from arena.formats.files.written import write_marked

FILE, SOURCE = "summary.csv", "any recordings"

Row = dict[str, Any]


def figures(found: Labelled) -> Row:
    recording, fs, checked = found.recording, found.fs, found.origin.checks_quality
    return {
        "lead": recording.channels[recording.lead].name,
        "fs": fs,
        "length_s": round(recording.length / fs, 2),
        "analysed_share": round(found.analysed, 4),
        "beats": len(found.samples),
        "beats_a_minute": round(found.rate, 1) if found.rate else "",
        **{f"beats_{label}": count for label, count in found.counts.items()},
        "pauses": len(found.of(EpisodeKind.PAUSE)),
        "longest_interval_s": round(found.intervals.max() / fs, 2) if found.rate else "",
        "af_s": round(found.time_in(EpisodeKind.AF) / fs, 1) if checked else "",
        "vf_s": round(found.time_in(EpisodeKind.VF) / fs, 1) if checked else "",
        "unreadable_s": round(found.time_in(*UNREADABLE) / fs, 1),
        **({"simulated_model": "SIMULATED"} if found.origin.simulated else {}),
        "message": " ".join(warnings(found)),
    }


def write(table: Path, rows: list[Row]) -> None:
    """An earlier row stays for as long as the results that it describes."""
    if table.is_file():
        renewed = {"", *(as_cell(row["results"]) for row in rows)}
        earlier = csv.DictReader(table.read_text("utf-8").split("\n"))
        rows = [row for row in earlier if row["results"] not in renewed] + rows
    columns = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    cells = ([row.get(column, "") for column in columns] for row in rows)
    write_marked(table, csv_text([list(columns), *cells]), SOURCE)
