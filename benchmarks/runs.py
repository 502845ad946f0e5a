"""The whole of `aami5`, with its report and MLflow: from cold, again, and on one worker."""

import json
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

from arena import load_record
from benchmarks._commands import arena
from benchmarks.figure import Figure

TRIES = 5


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)

        def run(name: str, jobs: int, suite: str = "aami5") -> float:
            # The first run also compiles, as it does after installing.
            folders = {"ARENA_CACHE": home / name / "cache", "NUMBA_CACHE_DIR": home / "numba"}
            options = ("--data", data, "--offline", "--out", home / name, "--jobs", jobs)
            return arena("run", suite, *options, watch_memory=False, **folders).seconds

        def results(name: str) -> dict[str, Any]:
            return json.loads((home / name / "aami5/results.json").read_text())

        cold = run("cold", 2)
        again = statistics.median(run("cold", 2) for _ in range(TRIES))
        _, *wide = (run("cold", 2, "aami5-wide") for _ in range(1 + TRIES))
        one, two = run("one", 1), run("two", 2)
        pairs = zip(results("one")["entries"], results("two")["entries"], strict=True)
        differing = sum(first["records"] != second["records"] for first, second in pairs)
        xqrs = _xqrs_seconds(
            [data / record for record in results("cold")["conditions"][0]["patients"]]
        )
    helping = statistics.median(arena("--help").seconds for _ in range(TRIES))
    return [
        Figure(
            "aami5 from cold / XQRS on its records",
            cold / xqrs,
            at_most=0.33,
            detail=f"{cold:.0f} s / {xqrs:.0f} s",
        ),
        Figure("aami5 unchanged / from cold", again / cold, at_most=0.05),
        Figure("aami5 unchanged, seconds", again, at_most=3),
        Figure("aami5-wide unchanged, seconds", statistics.median(wide), at_most=3),
        Figure(
            "one worker / two workers", one / two, at_least=1.8, detail=f"{one:.0f} s / {two:.0f} s"
        ),
        Figure("entries whose counts depend on the workers", differing, at_most=0),
        Figure("arena --help, seconds", helping, at_most=0.5),
    ]


def _xqrs_seconds(records: list[Path]) -> float:
    from wfdb.processing import xqrs_detect

    seconds = 0.0
    for record in records:
        ecg = load_record(record).ecg
        began = time.perf_counter()
        xqrs_detect(ecg.signal, ecg.fs, verbose=False)
        seconds += time.perf_counter() - began
    return seconds
