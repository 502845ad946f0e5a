"""A benchmark's figures as tables."""

from collections.abc import Sequence

from benchmarks.figure import Figure
from docs.figures.cells import table


def tables(figures: Sequence[Figure]) -> str:
    """Figures with the same columns share a grid. Those with none stand beside their targets."""
    rows: dict[str, dict[str, Figure]] = {}
    for each in figures:
        rows.setdefault(each.name, {})[each.column] = each
    grids: dict[tuple[str, ...], list[list[str]]] = {}
    for name, row in rows.items():
        if listed := row.get(""):
            detail = f" ({listed.detail})" if listed.detail else ""
            target = listed.target.replace(">=", "at least").replace("<=", "at most")
            cells = {"Measured": _number(listed) + detail, "Target": target}
        else:
            cells = {column: _number(each) for column, each in row.items()}
        grids.setdefault(tuple(cells), []).append([name, *cells.values()])
    return "\n\n".join(table(["Figure", *columns], grid) for columns, grid in grids.items())


def _number(figure: Figure) -> str:
    return figure.shown if figure.met else f"**{figure.shown}, missed**"
