"""`arena compare`: two stored entries, head to head."""

from typing import Annotated

from typer import Argument, Option

from arena.cli.options import DEFAULT_OUT, Out


def compare(
    a: Annotated[str, Argument(help="An entry.")],
    b: Annotated[str, Argument(help="The entry to subtract from it.")],
    suite: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Give two for A's and B's.  [default: the latest with both]"),
    ] = None,
    condition: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this one. Give two for A's and B's.")
    ] = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Show the difference between two entries, its interval, and the patients behind it."""
    from rich.console import Console

    from arena.board.finding import comparisons
    from arena.report.comparison import comparison_tables
    from arena.report.terminal import show_tables

    pairs = comparisons(out, a, b, suite or [], condition or [])
    show_tables([table for pair in pairs for table in comparison_tables(pair)], Console())
