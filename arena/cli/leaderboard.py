"""`arena leaderboard`: a stored ranking, in any format."""

import sys
from enum import StrEnum
from typing import Annotated

from typer import Argument, Option

from arena.cli.options import DEFAULT_OUT, NoOfficial, Out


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
    no_official: NoOfficial = False,
    out: Out = DEFAULT_OUT,
) -> None:
    """Show a suite's ranking from the stored results, or else its official board."""
    from rich.console import Console

    from arena.board.finding import boards_meant, ranked, results_named
    from arena.board.store import all_boards
    from arena.errors import listed
    from arena.report import exports, terminal

    results = ranked(next(results_named(out, suite, not no_official)), condition, by)
    if format_ == Format.table:
        terminal.show(results, Console())
    else:
        sys.stdout.write(exports.WRITERS[format_](results))
    stored = boards_meant(all_boards(out), suite and results.folder.name)
    if others := [each.name for each in stored if each.name != results.name]:
        print(f"This is {results.name}. Also stored: {listed(others)}.", file=sys.stderr)
