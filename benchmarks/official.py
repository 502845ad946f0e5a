"""What the official rows add to a newcomer's run, with its report and MLflow."""

import statistics
import tempfile
from pathlib import Path

from benchmarks._commands import arena
from benchmarks.figure import Figure

TRIES = 3
SUITE = "extends: aami5-wide\nentries: [{name: mine, features: timing, classifier: majority}]"


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        home, figures = Path(scratch), []
        (home / "mine.yaml").write_text(SUITE)

        def run(out: str, *options: str) -> float:
            where = "--data", data, "--offline", "--out", home / out
            return arena("run", home / "mine.yaml", *where, *options, ARENA_CACHE=home).seconds

        run("to fill the cache", "--no-official")
        for title in ("on a new board", "unchanged"):
            pairs = [(run(f"{n}"), run(f"{n} alone", "--no-official")) for n in range(TRIES)]
            joined, alone = map(statistics.median, zip(*pairs, strict=True))
            name, detail = f"seconds added, {title}", f"{joined:.1f} s against {alone:.1f} s"
            figures.append(Figure(name, joined - alone, at_most=5, detail=detail))
    return figures
