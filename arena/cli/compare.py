"""`arena compare`: two stored entries, head to head."""

from typing import Annotated

from typer import Argument, Option, echo

from arena.cli.options import DEFAULT_OUT, Out


def compare(
    a: Annotated[str, Argument(help="An entry.")],
    b: Annotated[str, Argument(help="The entry to subtract from it.")],
    suite: Annotated[
        str | None, Option(metavar="NAME", help="[default: the latest board that has both]")
    ] = None,
    condition: Annotated[str | None, Option(metavar="NAME", help="Only this condition.")] = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Show the difference between two entries, its interval, and the patients behind it."""
    from rich.console import Console

    from arena.board.finding import rankings_with
    from arena.report.comparison import comparison_tables
    from arena.report.terminal import show_tables

    board, results, shared = rankings_with(out, suite, condition, a, b)
    tables = [table for each in shared for table in comparison_tables(results, *each)]
    show_tables(tables, Console())
    if board.named() != board:
        echo(f"This is {board.name}.", err=True)
