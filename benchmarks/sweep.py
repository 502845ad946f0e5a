"""The share of a sweep that stays in the main process, and so the most that workers can give."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import _strips
from benchmarks.figure import Figure

ENTRIES, WORKERS = 20, 100


def measure(data: Path) -> list[Figure]:
    from distributed import LocalCluster

    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        local = list(_further_entries(data, home / "local", "--jobs", 2))
        with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            flags = "--scheduler", cluster.scheduler_address
            sending, _ = _further_entries(data, home / "sent", *flags)
    (main, workers), figures = local, []
    for where, own in (("local workers", main), ("a cluster", sending)):
        figures += [
            Figure(
                f"The main process's share of an entry, on {where}",
                own / (own + workers),
                at_most=0.05 if where == "a cluster" else None,
                detail=f"{own:.2f} s beside the workers' {workers:.2f} s",
            ),
            # Amdahl's law, as if the main process never worked while the workers do.
            Figure(
                f"Estimated gain from {WORKERS} workers, on {where}",
                (own + workers) / (own + workers / WORKERS),
            ),
        ]
    return figures


def _further_entries(data: Path, home: Path, *flags: object) -> Iterator[float]:
    """The CPU seconds of the main process and of its workers, for each entry after the first."""

    def costs(first: int, count: int) -> tuple[float, float]:
        grid = f"{{random_state: {list(range(first, first + count))}}}"
        cost = _strips.run(data, home, *flags, grid=grid)
        return cost.main_cpu, cost.workers_cpu

    costs(0, 1)  # the features
    one, many = costs(1, 1), costs(2, 1 + ENTRIES)
    return ((more - less) / ENTRIES for less, more in zip(one, many, strict=True))
