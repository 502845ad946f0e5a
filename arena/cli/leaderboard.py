"""`arena leaderboard`: a stored ranking, in any format."""

import sys
from enum import StrEnum
from typing import Annotated

from typer import Argument, Option

from arena.cli.options import DEFAULT_OUT, Out


class Format(StrEnum):
    table = "table"
    csv = "csv"
    markdown = "markdown"
    latex = "latex"
    json = "json"


def leaderboard(
    suite: Annotated[str | None, Argument(help="[default: the suite run last]")] = None,
    format_: Annotated[Format, Option("--format")] = Format.table,
    condition: Annotated[str | None, Option(metavar="NAME", help="Only this condition.")] = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Show a suite's ranking from the stored results."""
    from rich.console import Console

    from arena.board.finding import boards_named, under_condition
    from arena.board.standings import judge
    from arena.errors import listed
    from arena.report import exports, terminal

    board, *others = boards_named(out, suite)
    results = judge(under_condition(board.load(), condition))
    if format_ == Format.table:
        terminal.show(results, Console())
    else:
        sys.stdout.write(exports.WRITERS[format_](results))
    if others:
        print(f"Also stored: {listed(each.folder.name for each in others)}.", file=sys.stderr)
