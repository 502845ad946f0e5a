"""`arena verify`: score stored predictions again, against the database's own labels."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, echo

from arena.cli.options import Data, Offline

CHECK_FAILED = 1


def verify(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="A results folder.")],
    data: Data = None,
    offline: Offline = False,
) -> None:
    """Check that stored figures are those that the predictions and the database's labels give."""
    from arena.board.finding import boards_named
    from arena.board.rescoring import verified
    from arena.formats.files.folders import data_folder
    from arena.formats.files.text import plain

    all_agree = True
    for board in [board for folder in folders for board in boards_named(folder, None)]:
        for entry, agrees, said in verified(board, data_folder(data), offline):
            place = ", ".join(filter(None, [board.name, entry.condition]))
            echo(plain(f"{place}: {entry.name}: {said}"))
            all_agree &= agrees
    if not all_agree:
        raise Exit(CHECK_FAILED)
