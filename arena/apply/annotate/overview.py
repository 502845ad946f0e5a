"""One table for many recordings, with a row for each."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from arena.apply.annotate.summary import Summary
from arena.formats.files.tables import csv_text
from arena.stretches.spans import UNREADABLE, Kind

OVERVIEW = "summary.csv"
FIRST_COLUMNS = ("file", "status", "results")
OVERVIEW_MARK = ",".join(FIRST_COLUMNS)

Row = dict[str, Any]


def labelled_row(file: Path, name: str, summary: Summary) -> Row:
    recording, beats, fs = summary.recording, summary.beats, summary.recording.fs
    return {
        "file": str(file),
        "status": "ok",
        "results": name,
        "lead": recording.channels[recording.lead].name,
        "fs": fs,
        "length_s": round(recording.length / fs, 2),
        "analysed_share": round(summary.analysed, 4),
        "beats": len(beats.samples),
        "beats_a_minute": round(summary.rate, 1) if summary.rate else "",
        **{f"beats_{label}": count for label, count in summary.counts.items()},
        "pauses": len(beats.of(Kind.PAUSE)),
        "longest_interval_s": round(beats.intervals.max() / fs, 2) if summary.rate else "",
        "af_s": round(beats.time_in(Kind.AF) / fs, 1),
        "vf_s": round(beats.time_in(Kind.VF) / fs, 1),
        "unreadable_s": round(beats.time_in(*UNREADABLE) / fs, 1),
        **({"simulated_model": "SIMULATED"} if summary.origin.simulated else {}),
        "message": " ".join(summary.warnings),
    }


def failed_row(file: Path, cause: str) -> Row:
    return {"file": str(file), "status": "failed", "results": "", "message": cause}


def overview(rows: Sequence[Row]) -> str:
    columns = list(sorted(rows, key=len)[-1])  # a failed file's row has only some
    return csv_text([columns, *([row.get(column, "") for column in columns] for row in rows)])
