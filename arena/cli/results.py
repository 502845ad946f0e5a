"""The commands that show stored results: `leaderboard`, `compare`, `paper`, `site` and `view`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from arena.cli.options import DEFAULT_OUT, Data, NoOfficial, Offline, Out, say
from arena.errors import listed
from arena.formats.files.writing import file_stem

BoardName = Annotated[
    str | None, Argument(help="A name, a suite file or a board id.  [default: the last run]")
]
OnlyCondition = Annotated[str | None, Option(metavar="NAME", help="Only this condition.")]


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
    suite: BoardName = None,
    format_: Annotated[Format, Option("--format")] = Format.table,
    condition: OnlyCondition = None,
    by: Annotated[Trait | None, Option(help="Also score each such group of people.")] = None,
    no_official: NoOfficial = False,
    out: Out = DEFAULT_OUT,
) -> None:
    """Show a suite's ranking from the stored results, or else its official board."""
    from rich.console import Console

    from arena.board.finding import boards_meant, ranked, results_named
    from arena.board.store import all_boards
    from arena.report import exports, terminal

    results = ranked(next(results_named(out, suite, not no_official)), condition, by)
    if format_ == Format.table:
        terminal.show(results, Console())
    else:
        sys.stdout.write(exports.WRITERS[format_](results))
    stored = boards_meant(all_boards(out), suite and results.folder.name)
    if others := [each.name for each in stored if each.name != results.name]:
        print(f"This is {results.name}. Also stored: {listed(others)}.", file=sys.stderr)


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


def paper(
    to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")],
    suite: BoardName = None,
    entry: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The paper's own. May be repeated.  [default: those run here]"),
    ] = None,
    condition: OnlyCondition = None,
    no_official: NoOfficial = False,
    out: Out = DEFAULT_OUT,
) -> None:
    """Write LaTeX tables, figures, the methods and BibTeX for a paper."""
    from arena.board.finding import ranked, results_named
    from arena.formats.files.written import write_all_marked
    from arena.report import remarks
    from arena.report.paper import paper_files, subjects

    results = ranked(next(results_named(out, suite, not no_official)), condition)
    names = subjects(results, entry or [])
    files = paper_files(results, names)
    write_all_marked(to, files, f"paper on {results.suite}")
    say(
        *remarks.cautions(results, results.conditions),
        f"{results.name}: wrote {len(files)} files to {to}, and main.tex there shows them all.",
        f"Compared with the rest: {listed(names)}. To choose others, give --entry.",
    )


def site(to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")]) -> None:
    """Build the public leaderboard: pages that open from a folder or from any web server."""
    from arena.formats.files.written import write_all_marked
    from arena.report.site import INDEX, site_pages

    pages = site_pages()
    write_all_marked(to, pages, "site")
    echo(f"Wrote {len(pages):,} pages. Open {to / INDEX}")


def view(
    entry: Annotated[str, Argument(metavar="ENTRY")],
    record: Annotated[str, Argument(metavar="RECORD", help="Such as 100, or svdb/800.")],
    to: Annotated[
        Path | None, Option(metavar="FILE", help="The page.  [default: in OUT/views]")
    ] = None,
    against: Annotated[
        str | None, Option(metavar="ENTRY", help="A second entry to set beside it.")
    ] = None,
    suite: Annotated[
        str | None, Option(metavar="NAME", help="[default: the latest with ENTRY and RECORD]")
    ] = None,
    condition: Annotated[str | None, Option(metavar="NAME", help="[default: the first]")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="[default: the first]")] = None,
    data: Data = None,
    out: Out = DEFAULT_OUT,
    offline: Offline = False,
) -> None:
    """Write a page with a test record's ECG, its true labels and an entry's, and the errors."""
    from arena.apply.view.finding import scored_record
    from arena.apply.view.page import view_of
    from arena.runner.settings import Settings

    names = [entry, *([against] if against else [])]
    settings = Settings(data, out, names, offline=offline)
    page = view_of(found := scored_record(record, suite, condition, seed, settings))
    parts = *names, *found.record.id.split("/"), found.entries[0].entry.condition
    page.save(to := to or out / "views" / f"{file_stem('-'.join(filter(None, parts)))}.html")
    say(*page.summary.split("\n"), f"Wrote {to}")
