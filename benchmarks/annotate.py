"""`arena annotate` on a day of two-lead ECG at 360 Hz: all of MIT-BIH, end to end."""

import tempfile
from pathlib import Path

import numpy as np
import wfdb

from benchmarks._commands import arena
from benchmarks.figure import Figure

RATE_HZ, COUNTS_PER_MV, ZERO = 360, 200, 1024
DAY_SAMPLES = 24 * 3600 * RATE_HZ
MOST_MB = 1000


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
        folder = Path(scratch)
        _write_day(data / "mitdb", folder)
        runs = (
            ("WFDB, training first", "day.hea"),
            ("WFDB, model cached", "day.hea"),
            ("CSV, model cached", "day.csv"),
        )
        figures, tables = [], set()
        for name, file in runs:
            out = folder / Path(file).suffix[1:]
            flags = "--out", out, "--data", data, "--offline"
            cost = arena(
                "annotate", folder / file, *flags, watch_memory=True, ARENA_CACHE=folder / "cache"
            )
            tables.add((out / "day.csv").read_text())
            speed = DAY_SAMPLES / RATE_HZ / cost.seconds
            figures += [
                Figure(f"24 h as {name}: peak MB", cost.peak_mb, at_most=MOST_MB),
                Figure(f"24 h as {name}: times real time", speed, detail=f"{cost.seconds:.0f} s"),
            ]
    beats = f"{max(table.count(chr(10)) for table in tables) - 1:,} beats"
    return [
        *figures,
        Figure("distinct results of these runs", len(tables), at_most=1, detail=beats),
    ]


def _write_day(mitdb: Path, folder: Path) -> None:
    written = 0
    with (folder / "day.dat").open("wb") as binary, (folder / "day.csv").open("w") as text:
        text.write("time_s,MLII (mV),V1 (mV)\n")
        for name in (mitdb / "RECORDS").read_text().split():
            counts = wfdb.rdrecord(str(mitdb / name), physical=False).d_signal - ZERO
            counts = counts[: DAY_SAMPLES - written]
            binary.write(counts.astype("<i2").tobytes())
            rows = np.c_[(written + np.arange(len(counts))) / RATE_HZ, counts / COUNTS_PER_MV]
            text.write("%.3f,%.3f,%.3f\n" * len(rows) % tuple(rows.ravel().tolist()))
            written += len(counts)
    signals = (f"day.dat 16 {COUNTS_PER_MV}/mV 16 0 0 0 0 {lead}\n" for lead in ("MLII", "V1"))
    (folder / "day.hea").write_text(f"day 2 {RATE_HZ} {DAY_SAMPLES}\n{''.join(signals)}")
