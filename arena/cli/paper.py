"""`arena paper`: a board's tables, figures, methods and references, as files."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from arena.cli.options import DEFAULT_OUT, NoOfficial, Out


def paper(
    to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")],
    suite: Annotated[
        str | None, Argument(help="A name, a suite file or a board id.  [default: the last run]")
    ] = None,
    entry: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The paper's own. May be repeated.  [default: those run here]"),
    ] = None,
    condition: Annotated[str | None, Option(metavar="NAME", help="Only this condition.")] = None,
    no_official: NoOfficial = False,
    out: Out = DEFAULT_OUT,
) -> None:
    """Write LaTeX tables, figures, the methods and BibTeX for a paper."""
    from arena.board.finding import ranked, results_named
    from arena.errors import listed
    from arena.formats.files.text import plain
    from arena.formats.files.written import write_all_marked
    from arena.report import remarks
    from arena.report.paper import paper_files, subjects

    results = ranked(next(results_named(out, suite, not no_official)), condition)
    names = subjects(results, entry or [])
    files = paper_files(results, names)
    write_all_marked(to, files, f"paper on {results.suite}")
    for line in (
        *remarks.cautions(results, results.conditions),
        f"{results.name}: wrote {len(files)} files to {to}, and main.tex there shows them all.",
        f"Compared with the rest: {listed(names)}. To choose others, give --entry.",
    ):
        echo(plain(line))
