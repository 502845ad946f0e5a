"""The leaderboard in a terminal or a pipe."""

import os
from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from arena.board.model import Results
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.tables import (
    MOST_CONDITIONS_IN_FULL,
    Table,
    all_tables,
    claims_tables,
    side_by_side_tables,
)
from arena.report.wording import counted

NEVER_FOLDED = 16  # characters: longer than any figure or interval
ROW_STYLES = {"plain": "", "leading": "bold", "failed": "red", "quoted": "dim"}


class PipeConsole(Console):
    """Carries on in silence when its reader has gone, as in `arena run | head`."""

    def on_broken_pipe(self) -> None:
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


def show(results: Results, console: Console) -> None:
    summaries = side_by_side_tables(results)
    brief = summaries and len({e.condition for e in results.entries}) > MOST_CONDITIONS_IN_FULL
    tables = summaries + claims_tables(results) if brief else all_tables(results, burdens=False)
    show_tables(tables, console)
    if not tables:
        say([f"{results.suite}: no entry has run yet."], console)
    if results.data:
        lead = f" Lead: {leads}." if (leads := remarks.leads_used(results)) else ""
        used = (f"{each.name} ({counted(each.records, 'record')})" for each in results.data)
        say([f"Data: {', '.join(used)}.{lead}"], console, "dim")
    if brief:
        say(["For one condition in full: arena leaderboard SUITE --condition NAME"], console, "dim")
    say(remarks.notes(results), console)
    say(remarks.failures(results), console, "red")


def show_tables(tables: list[Table], console: Console) -> None:
    """The tables with their warnings, then one legend for all."""
    for table in tables:
        draw(table, console)
        say(table.warnings, console, "yellow")
    console.print()
    say(dict.fromkeys(line for table in tables for line in table.legend), console, "dim")


def say(lines: Iterable[str], console: Console, style: str = "") -> None:
    for line in lines:
        console.print(Text(plain(line), style))


def draw(table: Table, console: Console) -> None:
    """Columns that do not fit go on in a table below: a figure is never cut or dropped."""
    console.print()
    say([table.title], console, "bold")
    say(table.cautions, console, "bold yellow")
    widths = _widths(table, console.width, wrap_headings=False)
    if sum(widths) + len(widths) - 1 > console.width:
        widths = _widths(table, console.width, wrap_headings=True)
    # Each column has a space after it, which the last does not need.
    for number, part in enumerate(table.blocks([each + 1 for each in widths], console.width + 1)):
        if number:
            console.print()
        console.print(_grid(table, {column: widths[column] for column in part}, console.width))


def _widths(table: Table, available: int, wrap_headings: bool) -> list[int]:
    widths = []
    for column, heading in enumerate(table.header):
        texts = heading.rsplit(" ", 1) if wrap_headings else [heading]
        texts += [row.cells[column] for row in table.rows]
        widest = max(cell_len(plain(text)) for text in texts)
        widths.append(min(widest, max(available * 2 // 5, NEVER_FOLDED)))
    return widths


def _grid(table: Table, widths: dict[int, int], available: int) -> Grid:
    roomy = sum(widths.values()) + 2 * (len(widths) - 1) <= available
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, roomy, 0, 0))
    for column, width in widths.items():
        heading = plain(table.header[column])
        if cell_len(heading) > width:
            heading = "\n".join(heading.rsplit(" ", 1))
        is_key = column < table.keys
        grid.add_column(
            Text(heading), justify="left" if is_key else "right", width=width, overflow="fold"
        )
    for row in table.rows:
        cells = (Text(plain(row.cells[column])) for column in widths)
        grid.add_row(*cells, style=ROW_STYLES[row.kind])
    return grid
