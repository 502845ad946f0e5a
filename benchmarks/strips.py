"""All the CPU time of a run on thousands of strips, over the time spent inside its methods."""

import statistics
import tempfile
from pathlib import Path

import numpy as np

from arena import create
from benchmarks import _strips
from benchmarks.figure import Figure

TRIES, FEW = 3, 20


def measure(data: Path) -> list[Figure]:
    create("detector", "house").detect(np.sin(np.arange(9000.0)) ** 99, 300.0)  # compiles
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        cold = _strips.run(data, home, "--jobs", 1)
        again = statistics.median(_strips.run(data, home, "--jobs", 1).cpu for _ in range(TRIES))
        (entry,) = _strips.entries(home)
        few = [id.partition("/")[2] for id in list(entry["records"])[:FEW]]
        small = _strips.run(data, home / "few", "--jobs", 1, more=f"records: {few}")
        fixed = small.cpu - sum(_strips.entries(home / "few")[0]["seconds"].values())
    own, count = sum(entry["seconds"].values()), len(entry["records"])
    shares = f"main {cold.main_cpu:.1f} + worker {cold.workers_cpu:.1f} s / {own:.1f} s"
    return [
        Figure(f"{count:,} strips, cold / the methods' own", cold.cpu / own, detail=shares),
        Figure(
            f"The same without the fixed cost, as on {FEW} strips",
            (cold.cpu - fixed) / own,
            detail=f"{fixed:.1f} s",
        ),
        Figure("Unchanged / the methods' own", again / own, detail=f"{again:.1f} s"),
    ]
