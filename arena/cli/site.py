"""`arena site`: the official boards as static pages."""

from pathlib import Path
from typing import Annotated

from typer import Option, echo


def site(to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")]) -> None:
    """Build the public leaderboard: pages that open from a folder or from any web server."""
    from arena.formats.files.written import write_all_marked
    from arena.report.site import INDEX, site_pages

    pages = site_pages()
    write_all_marked(to, pages, "site")
    echo(f"Wrote {len(pages):,} pages. Open {to / INDEX}")
