"""Some of a benchmark's figures as tables. Their targets stay in the benchmark's own output."""

import re
from collections.abc import Iterable

from benchmarks import measure
from benchmarks.figure import Figure
from docs.figures.cells import table

SHOWN = {
    "annotate": "WFDB",
    "coverage": "^(classifiers|detectors): (f1_sv|qrs_f1)",
    "detector": "^sleepecg",
    "power": "DS2, 3 seeds|151 .* [35] seeds",
    "quality": "episode|Q$|called otherwise|^AF strips: mostly taken|any S, V",
    "runs": "XQRS|unchanged, |two workers",
    "sweep": "share",
    "twelve_lead": "bare loop|peak",
}


def benchmark(name: str) -> str:
    figures = measure(name)
    print(*figures, sep="\n")
    return tables(each for each in figures if re.search(SHOWN[name], each.name))


def tables(figures: Iterable[Figure]) -> str:
    """Figures with the same columns share a grid."""
    rows: dict[str, dict[str, str]] = {}
    for each in figures:
        detail = f" ({each.detail})" if each.detail and not each.column else ""
        rows.setdefault(each.name, {})[each.column or "Measured"] = each.shown + detail
    grids: dict[tuple[str, ...], list[list[str]]] = {}
    for name, cells in rows.items():
        grids.setdefault(tuple(cells), []).append([name, *cells.values()])
    return "\n\n".join(table(["Figure", *columns], grid) for columns, grid in grids.items())
