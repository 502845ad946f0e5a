"""Time and memory with ten times the records, on simulated patients: long records, and strips."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from arena.data.simulated.cohorts import write_beat_cohort
from benchmarks._commands import Cost, arena
from benchmarks.figure import Figure

FS, LEADS = 360, 2
LONG = """
data: {path: records}
split: {patient-folds: {folds: 2}}
entries:
  - {name: lda, features: [timing, fft], classifier: lda}
  - {name: gra, detector: house, features: [fft], classifier: gra, balance: 2000}
"""
STRIPS = """
task: segments
data: {path: records}
split: patient-folds
detector: house
segments: {table: labels.csv}
entries:
  - {name: trees, features: [hrv], classifier: extra-trees}
"""


def measure(data: Path) -> list[Figure]:
    return [*_ten_times(LONG, 40, 600, "long records"), *_ten_times(STRIPS, 1000, 10, "strips")]


def _ten_times(suite: str, count: int, seconds: float, what: str) -> Iterator[Figure]:
    names = [f"p{number:05}" for number in range(10 * count)]
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        write_beat_cohort(home / "records", names, seconds, seed=0, fs=FS)
        _run(home, suite, names[:10])  # compiles
        few, many = _run(home, suite, names[:count]), _run(home, suite, names)
    yield Figure(
        f"time for {10 * count:,} / {count:,} {what}",
        many.seconds / few.seconds,
        at_most=11,
        detail=f"{many.seconds:.0f} s / {few.seconds:.0f} s; CPU {many.cpu:.0f} / {few.cpu:.0f}",
    )
    yield Figure(
        "  peak memory of the main process",
        many.main_peak_mb / few.main_peak_mb,
        at_most=2,
        detail=f"{many.main_peak_mb:.0f} MB / {few.main_peak_mb:.0f} MB",
    )
    if suite == LONG:
        signals_mb = 9 * count * seconds * FS * LEADS * 8 / 1e6
        yield Figure(
            "  added peak memory of all / size of the added signals",
            (many.peak_mb - few.peak_mb) / signals_mb,
            at_most=0.25,
            detail=f"{few.peak_mb:.0f} MB to {many.peak_mb:.0f} MB; signals {signals_mb:.0f} MB",
        )


def _run(home: Path, suite: str, names: list[str]) -> Cost:
    file, out = home / "suite.yaml", home / f"out-{len(names)}"
    file.write_text(suite)
    (home / "records/RECORDS").write_text("\n".join(names))
    labels = (f"{name},{name},{'ab'[at % 2]}\n" for at, name in enumerate(names))
    (home / "labels.csv").write_text("record,patient,label\n" + "".join(labels))
    options = ("--offline", "--out", out, "--jobs", 2)
    return arena("run", file, *options, watch_memory=True, ARENA_CACHE=out / "cache")
