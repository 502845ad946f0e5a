"""Tables and figures as LaTeX floats that fit a page. They need only graphicx."""

import re
from math import ceil

from arena.report.latex import SMALL, WIDEST_CELL, latex, latex_cell, printed_width, tabular
from arena.report.tables import Row, Table

# At the size of a footnote: the characters across a page and a column, and the lines down them.
PAGE, COLUMN, LINES = 132, 62, 48
HEADING_LINES, GAP = 2, 2
LONGEST_CELL = 600  # room for the names of a whole board
BOLD = (
    "Bold marks the best measured figure of a column, whether or not it can be told from the next."
)
SHRUNK = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


def table_floats(table: Table, label: str) -> str:
    """Columns that do not fit go on below, and rows in another float, with the same legend."""
    columns = zip(table.header, *(row.cells for row in table.rows), strict=True)
    widths = [min(max(map(printed_width, each)), WIDEST_CELL) + GAP for each in columns]
    blocks, best = table.blocks(widths, PAGE), _best(table)
    kind = "table*" if sum(widths) > COLUMN else "table"
    below = " ".join([*table.warnings, *table.legend, *([BOLD] if best else [])])
    lines = []
    for page, rows in enumerate(_pages(table.rows, LINES // len(blocks) - HEADING_LINES)):
        caption = " ".join([table.title + (", continued." if page else "."), *table.cautions])
        lines += [
            rf"\begin{{{kind}}}[tp]",
            SMALL,
            rf"\caption{{{latex(caption)}}}" + ("" if page else rf"\label{{tab:{label}}}"),
            *(_tabular(table, rows, block, best) for block in blocks),
            rf"\raggedright {latex(below)}",
            rf"\end{{{kind}}}",
        ]
    return "\n".join(lines) + "\n"


def figure_float(file: str, caption: str, label: str) -> str:
    lines = [
        r"\begin{figure}[tp]\centering",
        SHRUNK,
        rf"\includegraphics{{{file}}}}}",
        rf"\caption{{{latex(caption)}}}\label{{fig:{label}}}",
        r"\end{figure}",
    ]
    return "\n".join(lines) + "\n"


def _best(table: Table) -> dict[int, str]:
    """The best cell of each column that has rivals. Any that reads the same is as good."""
    best = {}
    for column in range(len(table.header)):
        rivals = [(r.losses[column], r.cells[column]) for r in table.rows if column in r.losses]
        if rivals[1:]:
            best[column] = min(rivals)[1]
    return best


def _pages(rows: list[Row], room: int) -> list[list[Row]]:
    pages, used = [list[Row]()], 0
    for row in rows:
        lines = ceil(min(max(map(printed_width, row.cells)), LONGEST_CELL) / WIDEST_CELL)
        if pages[-1] and used + lines > room:
            pages, used = [*pages, []], 0
        pages[-1].append(row)
        used += lines
    return pages


def _tabular(table: Table, rows: list[Row], columns: list[int], best: dict[int, str]) -> str:
    def cell(row: Row, at: int) -> str:
        plain = row.cells[at]
        signed = plain if at < table.keys else re.sub(r"(?<![^ (])-(?=\d)", "−", plain)
        text = latex_cell(signed, LONGEST_CELL)
        return rf"\textbf{{{text}}}" if at in row.losses and best.get(at) == plain else text

    cells = [[cell(row, at) for at in columns] for row in (Row(table.header), *rows)]
    return "\n".join([r"\smallskip", SHRUNK, tabular(cells, table.keys) + r"}\par\smallskip"])
