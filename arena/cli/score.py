from json import dumps
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from arena.cli.options import Json
from arena.formats.files.writing import write_whole


def score(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Headers and reference annotations.")],
    test: Annotated[str, Option(metavar="EXT", help="The files' extension, such as qrs or csv.")],
    test_dir: Annotated[
        Path | None, Option(metavar="DIR", help="Where they are.  [default: FOLDER]")
    ] = None,
    ref: Annotated[str, Option(metavar="EXT", help="The extension of the reference.")] = "atr",
    start: Annotated[
        float, Option("--from", min=0, max=1e9, metavar="SECONDS", help="Score from this time on.")
    ] = 300,
    json: Json = None,
) -> None:
    """Score the beats, runs and episodes of annotation files, by ANSI/AAMI EC57."""
    from rich.console import Console

    from arena.report.scores import show_scores
    from arena.tasks.beats.annotation_files import score_folder

    scores = score_folder(folder, test.lstrip("."), test_dir or folder, ref.lstrip("."), start)
    show_scores(scores, Console(highlight=False))
    if json:
        write_whole(json, dumps(scores, indent=1) + "\n")
