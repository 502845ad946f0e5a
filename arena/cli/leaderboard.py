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


class Trait(StrEnum):
    sex = "sex"
    age = "age"
    lead = "lead"
    database = "database"


def leaderboard(
    suite: Annotated[
        str | None, Argument(help="A name, a suite file or a board id.  [default: the last run]")
    ] = None,
    format_: Annotated[Format, Option("--format")] = Format.table,
    condition: Annotated[str | None, Option(metavar="NAME", help="Only this condition.")] = None,
    by: Annotated[Trait | None, Option(help="Also score each such group of people.")] = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Show a suite's ranking from the stored results."""
    from rich.console import Console

    from arena.board.finding import boards_named, ranked
    from arena.errors import listed
    from arena.report import exports, terminal

    board = boards_named(out, suite)[0]
    results = ranked(board, condition, by)
    if format_ == Format.table:
        terminal.show(results, Console())
    else:
        sys.stdout.write(exports.WRITERS[format_](results))
    others = [each for each in boards_named(out, suite and board.folder.name) if each != board]
    if others:
        also = listed(each.name for each in others)
        print(f"This is {board.name}. Also stored: {also}.", file=sys.stderr)
