from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from arena.cli.options import DEFAULT_OUT, Data, Offline, Out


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
    from arena.formats.files.text import plain
    from arena.formats.files.writing import file_stem
    from arena.runner.settings import Settings

    names = [entry, *([against] if against else [])]
    settings = Settings(data, out, names, offline=offline)
    page = view_of(found := scored_record(record, suite, condition, seed, settings))
    parts = *names, *found.record.id.split("/"), found.entries[0].entry.condition
    page.save(to := to or out / "views" / f"{file_stem('-'.join(filter(None, parts)))}.html")
    echo("\n".join(map(plain, [*page.summary.split("\n"), f"Wrote {to}"])))
