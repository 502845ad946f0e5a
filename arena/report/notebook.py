"""Results in a notebook: as a table, and as a DataFrame."""

from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from arena.board.model import Results
from arena.report import exports, remarks
from arena.report.tables import Table, all_tables

if TYPE_CHECKING:
    import pandas


class DisplayedResults(dict[str, Any]):
    """The dict of results.json, with whole paths."""

    def __init__(self, results: Results, folder: Path) -> None:
        super().__init__(results.model_dump(mode="json"))
        for entry in self["entries"]:
            entry["predictions"] = entry["predictions"] and str(folder / entry["predictions"])

    def __reduce__(self) -> Any:
        return dict, (dict(self),)

    def _repr_html_(self) -> str:
        results = Results.model_validate(self)
        closing = remarks.notes(results) + remarks.failures(results)
        return "".join([*map(_html, all_tables(results)), *map(_small, closing)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(exports.as_markdown(Results.model_validate(self)))


def as_frame(results: Results) -> "pandas.DataFrame":
    import pandas

    rows = [row for row in exports.flat_rows(results) if row["status"] != "quoted"]
    first = ["entry", "rank", *dict.fromkeys(row["rank_by"] for row in rows)]
    columns = dict.fromkeys([*first, *(key for row in rows for key in row)])
    return pandas.DataFrame(rows, columns=list(columns)).set_index("entry")


def _html(table: Table) -> str:
    def line(cells: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    heading = escape(" ".join([f"{table.title}.", *table.cautions]))
    body = line(table.header, "th") + "".join(line(row.cells, "td") for row in table.rows)
    below = _small(" ".join(table.warnings + table.legend))
    # The class keeps a notebook from reading two dollar signs in a name as a formula.
    inner = f"<b>{heading}</b><table>{body}</table>{below}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{inner}</div>'


def _small(text: str) -> str:
    return f"<p><small>{escape(text)}</small></p>"
