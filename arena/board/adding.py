"""A verified bundle as a row of the user's own board."""

import hashlib
from itertools import count
from pathlib import Path

from arena.board.checking import Checked
from arena.board.model import Details, EntryResult
from arena.board.official import joining
from arena.board.scoring import on_records
from arena.board.store import Board, Origin, all_boards
from arena.errors import ArenaError, listed
from arena.tasks.scoring.predictions import prediction_files


def add_row(checked: Checked, out: Path, data: Path) -> list[tuple[Board, EntryResult]]:
    """To each board of its protocol, or to a new one. It takes no other row's name."""
    card, rescorer, suite = checked.bundle.card, checked.rescorer, checked.rescorer.suite
    if checked.untested:
        raise ArenaError(
            f"{checked.bundle.folder}: ran on a part of the data without {listed(checked.untested)}"
            ", so it cannot be ranked among entries that are tested on those."
        )
    shared = joining(rescorer.empty_board(), rescorer.protocol, suite, rescorer.corpus)
    ids = shared.protocol, shared.first_protocol
    if not (boards := [board for board in all_boards(out) if board.protocol in ids]):
        boards = [Board.of(out, shared)]
        with boards[0].locked():
            boards[0].begin_run(shared, suite.file.resolve(), suite.file.resolve())
    entry, first = checked.entry.model_copy(), next(iter(checked.assessments.values()))
    patients = {id: shared.condition_of(entry).patients.get(id, id) for id in entry.records}
    part = on_records(entry, shared.scorer_of(entry), patients)
    entry.added, entry.guided, entry.guided_patients = True, part.guided, part.guided_patients
    entry.notes = [*([f"By {listed(card.authors)}."] if card.authors else []), *entry.notes]
    files = prediction_files(checked.assessments)
    details = Details(curves=first.curves, runs=first.runs)
    origin = Origin(
        suite=str(suite.file.resolve()),
        plugins=[],
        data=str(data),
        simulated=False,
        texts=suite.texts,
    )
    return [(each, each.add(_named(entry, each), files, details, origin)) for each in boards]


def _named(entry: EntryResult, board: Board) -> EntryResult:
    """With the first name that is free, or that this same bundle has already."""
    taken = {e.name: e.fingerprint for e in board.load().entries if e.condition == entry.condition}
    for number in count(1):
        name = entry.name if number == 1 else f"{entry.name} ({number})"
        own = hashlib.sha256(f"{entry.fingerprint} {name}".encode()).hexdigest()[:16]
        if taken.get(name, own) == own:
            break
    return entry.model_copy(update={"name": name, "fingerprint": own})
