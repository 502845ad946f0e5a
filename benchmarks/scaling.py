"""Time and memory with ten times the records, on simulated patients: long records, and strips."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from arena import load_record
from arena.plugins.simulators.cohorts import write_beat_cohort
from benchmarks._commands import Cost, arena
from benchmarks.figure import Figure

RECORDS, SECONDS, FS, LEADS, STRIPS_EACH = 400, 600, 360, 2, 50
LONG = """
data: {path: records}
split: {train: TRAIN, test: TEST}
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
    with tempfile.TemporaryDirectory() as scratch:
        long, short = Path(scratch, "long"), Path(scratch, "short")
        names = [f"p{number:03}" for number in range(RECORDS)]
        write_beat_cohort(long / "records", names, SECONDS, seed=0, fs=FS)
        strips = list(_cut([long / "records" / name for name in names], short / "records"))
        return [
            *_ten_times(long, LONG, names, "long records"),
            *_ten_times(short, STRIPS, strips, "strips"),
        ]


def _cut(records: list[Path], to: Path) -> Iterator[str]:
    to.mkdir(parents=True)
    for record in records:
        counts = np.rint(1000 * load_record(record).ecg.signal).astype("<i2")
        for number, strip in enumerate(np.split(counts, STRIPS_EACH)):
            name = f"{record.name}-{number:02}"
            strip.tofile(to / f"{name}.dat")
            header = f"{name} 1 {FS} {len(strip)}\n{name}.dat 16 1000/mV 16 0 0 0 0 II\n"
            (to / f"{name}.hea").write_text(header)
            yield name


def _ten_times(home: Path, suite: str, names: list[str], what: str) -> Iterator[Figure]:
    count = len(names) // 10
    _run(home, suite, names[:10])  # compiles
    few, many = _run(home, suite, names[:count]), _run(home, suite, names)
    yield Figure(
        f"Time for {10 * count:,} / {count:,} {what}",
        many.seconds / few.seconds,
        at_most=11,
        detail=f"{many.seconds:.0f} s / {few.seconds:.0f} s; CPU {many.cpu:.0f} / {few.cpu:.0f}",
    )
    yield Figure(
        f"Peak memory of the main process, on the same {what}",
        many.main_peak_mb / few.main_peak_mb,
        at_most=2,
        detail=f"{many.main_peak_mb:.0f} MB / {few.main_peak_mb:.0f} MB",
    )
    if suite == LONG:
        signals_mb = 9 * count * SECONDS * FS * LEADS * 8 / 1e6
        yield Figure(
            "Added peak memory of all processes / size of the added signals",
            (many.peak_mb - few.peak_mb) / signals_mb,
            at_most=0.25,
            detail=f"{few.peak_mb:.0f} MB to {many.peak_mb:.0f} MB; signals {signals_mb:.0f} MB",
        )


def _run(home: Path, suite: str, names: list[str]) -> Cost:
    file, out = home / "suite.yaml", home / f"out-{len(names)}"
    file.write_text(suite.replace("TRAIN", str(names[::2])).replace("TEST", str(names[1::2])))
    (home / "records/RECORDS").write_text("\n".join(names))
    labels = (f"{name},{name},{'ab'[at % 2]}\n" for at, name in enumerate(names))
    (home / "labels.csv").write_text("record,patient,label\n" + "".join(labels))
    options = ("--offline", "--out", out, "--jobs", 2)
    return arena("run", file, *options, watch_memory=True, ARENA_CACHE=out / "cache")
