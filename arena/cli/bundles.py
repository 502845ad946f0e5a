"""`arena bundle`, `verify` and `add`: results that pass from one person to another."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from arena.cli.options import BAD_INPUT, DEFAULT_OUT, FAILED, Data, Offline, Out, TrackingUri, say
from arena.errors import ArenaError, listed

if TYPE_CHECKING:
    from arena.board.checking import Checked
    from arena.board.rescoring import Rescorers

PROVES = (
    "This checks the arithmetic. It cannot show that nobody looked at the test labels, "
    "nor that what a card states is true."
)


def bundle(
    entry: Annotated[str, Argument(help="An entry that has run.")],
    to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")],
    suite: Annotated[
        str | None, Option(metavar="NAME", help="[default: the latest with that entry]")
    ] = None,
    condition: Annotated[
        str | None, Option(metavar="NAME", help="If it ran under several.")
    ] = None,
    author: Annotated[list[str] | None, Option(metavar="NAME", help="May be repeated.")] = None,
    licence: Annotated[str, Option(metavar="NAME", help="Of its code and predictions.")] = "",
    probabilities: Annotated[
        bool, Option("--probabilities", help="Keep these too, and so AP and AUROC.")
    ] = False,
    out: Out = DEFAULT_OUT,
    data: Data = None,
    offline: Offline = False,
) -> None:
    """Write an entry's result as a small folder that anyone can verify."""
    from arena.board.bundles.folder import CARD, Bundle
    from arena.board.bundling import bundle_files, find_row, write_bundle
    from arena.board.rescoring import Rescorers

    board, results, row = find_row(out, entry, suite, condition)
    rescorers = Rescorers(data or Path(board.origin(row).data), offline)
    files = bundle_files(board, results, row, rescorers, author or [], licence, probabilities)
    write_bundle(files, to, rescorers)
    card = Bundle.read(to).card
    say(f"{entry}, of the suite {card.suite}, is bundled in {to}")
    if card.not_carried:
        say(f"It does not carry {listed(card.not_carried)}, so others may not be able to run it.")
    say(f"Read {to / CARD}, and say there what the method is and whose.")


def verify(
    folders: Annotated[
        list[Path], Argument(metavar="DIR...", help="A bundle, a folder of them, or of results.")
    ],
    data: Data = None,
    offline: Offline = False,
    rerun: Annotated[
        bool, Option("--rerun", help="Also run each bundle's code. Do so only if you trust it.")
    ] = False,
) -> None:
    """Check that stored figures are those that the predictions and the database's labels give."""
    from arena.board.bundles.folder import bundles_in
    from arena.board.rescoring import Rescorers, verified
    from arena.board.store import all_boards

    rescorers, status = Rescorers(data, offline), 0

    def verdict(checked: "Checked") -> str:
        if not rerun:
            return _agrees(checked)
        from arena.apply import rerunning

        return f"{_agrees(checked)} {rerunning.rerun(checked, rescorers)}"

    for folder in folders:
        if bundles_in(folder) or not (boards := all_boards(folder)) or rerun:
            status = max(status, _each_bundle(folder, rescorers, verdict))
            continue
        for board in boards:
            for entry, agrees, said in verified(board, rescorers):
                place = ", ".join(filter(None, [board.name, entry.condition]))
                say(f"{place}: {entry.name}: {said}")
                status = max(status, 0 if agrees else FAILED)
    if status:
        raise Exit(status)
    say(PROVES)


def add(
    folders: Annotated[
        list[Path], Argument(metavar="DIR...", help="A bundle, or a folder of them.")
    ],
    out: Out = DEFAULT_OUT,
    data: Data = None,
    offline: Offline = False,
    tracking_uri: TrackingUri = None,
) -> None:
    """Verify bundles, and rank them on your own board."""
    from arena.board.bundling import add_row
    from arena.board.rescoring import Rescorers
    from arena.board.store import Board
    from arena.formats.files.writing import require_writable
    from arena.report.publish import publish, refresh
    from arena.report.terminal import PipeConsole, show

    rescorers, changed = Rescorers(data, offline), dict[Board, None]()

    def added(checked: "Checked") -> str:
        require_writable(out)
        rows = add_row(checked, out, rescorers.data.path)
        changed.update(dict.fromkeys(board for board, _ in rows))
        places = (f"on {board.name} as '{row.name}'" for board, row in rows)
        return f"{_agrees(checked)} It is {' and '.join(places)}."

    status = max([_each_bundle(folder, rescorers, added) for folder in folders])
    for board in changed:
        results, unwritten = refresh(board)
        show(results, PipeConsole())
        for warning in (*unwritten, *publish(board, results, tracking_uri)):
            say(f"warning: {warning}", err=True)
    raise Exit(status)


def _each_bundle(folder: Path, rescorers: "Rescorers", use: Callable[["Checked"], str]) -> int:
    """Returns the exit code. One bad bundle does not keep the others from being checked."""
    from arena.board.bundles.folder import CARD, bundles_in
    from arena.board.checking import checked_bundle
    from arena.tasks.scoring.predictions import Mismatch

    status = 0
    for each in bundles_in(folder) or [folder]:
        try:
            if not (each / CARD).exists():
                raise ArenaError(f"{each}: is no bundle, for it has no {CARD}.")
            say(f"{each}: {use(checked_bundle(each, rescorers))}")
        except Mismatch as why:
            say(f"{each}: DIFFERS: {why}")
            status = max(status, FAILED)
        except ArenaError as error:
            say(f"error: {error}", err=True)
            status = BAD_INPUT
    return status


def _agrees(checked: "Checked") -> str:
    from arena.report.tables import with_interval

    entry = checked.bundle.entry
    metric = checked.rescorer.empty_board().ranking_of([entry]).metric
    score = f"{metric.heading} {with_interval(entry, metric)}"
    said = f"{entry.name} on {checked.bundle.card.suite}, {score}: agrees"
    if absent := len(checked.absent):
        here = len(entry.records) - absent
        said += f" on the {here:,} test records at hand. The other {absent:,} were NOT checked"
    if checked.bundle.card.part_of_the_data:
        said += f". It ran on a part of the data, with {len(entry.records):,} test records"
    return f"{said}."
