"""What several commands share: options, exit codes and a way to print."""

from pathlib import Path
from typing import Annotated

from typer import Option, echo

DEFAULT_OUT = Path("arena-results")
FAILED, BAD_INPUT = 1, 2  # exit codes: an entry or a check failed, or the input is at fault

Data = Annotated[
    Path | None, Option("--data", metavar="DIR", help="The data folder.  [default: ARENA_DATA]")
]
Out = Annotated[Path, Option("--out", metavar="DIR", help="The results folder.")]
Json = Annotated[Path | None, Option("--json", metavar="FILE", help="Also write the figures here.")]
Offline = Annotated[bool, Option("--offline", help="Never download.")]
NoOfficial = Annotated[bool, Option("--no-official", help="Leave out the official rows.")]
PluginFiles = Annotated[
    list[Path] | None, Option("--plugin", metavar="FILE", help="A plugin file. May be repeated.")
]
TrackingUri = Annotated[
    str | None,
    Option("--tracking-uri", metavar="URI", help="An MLflow store.  [default: OUT/mlflow.db]"),
]


def say(*lines: str, err: bool = False) -> None:
    """Whatever a name in them holds, it cannot steer the terminal."""
    from arena.formats.files.text import plain

    echo("\n".join(map(plain, lines)), err=err)
