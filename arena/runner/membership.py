"""Which board a suite's entries join, and which suite file has the say there.

Several files may share a board: one sets its metric and notes, and the others only add entries.
Several boards may share a name: one goes by it, and the others by their ids.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from arena.board.model import Results
from arena.board.store import Board
from arena.data.suite.entries import ABOUT_AN_ENTRY
from arena.data.suite.loading import load_suite, shipped_suites
from arena.data.suite.model import Suite
from arena.errors import ArenaError
from arena.runner.plan import Plan


@dataclass
class Place:
    """A suite on a board: `notes` go with its entries, and those in `replacing` take a name."""

    board: Board
    notes: list[str] = field(default_factory=list)
    replacing: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def join(plan: Plan) -> Place:
    suite, shared = plan.suite, plan.shared
    place = Place(board := Board.of(Path(plan.settings.out), shared))
    shared.protocol = board.protocol
    owner = file = _file_of(suite)
    with board.locked():
        if earlier := board.shared():
            if _keeps_its_say(holder := Path(board.owner().suite), suite):
                shared, owner = _as_the_board_has_it(plan, earlier, place), holder
            shared = _with_what_is_known(shared, earlier, plan)
        board.begin_run(shared, owner, file)
        place.warnings += _settle_name(board, suite)
    others = {owner, suite.named_in.resolve(), shipped_suites().get(suite.name, owner)}
    for other in filter(None, map(_loaded, others - {suite.file.resolve()})):
        theirs = _methods(other)
        place.replacing |= {n for n, ours in _methods(suite).items() if theirs.get(n, ours) != ours}
    for name in sorted(place.replacing & {trial.method.entry.name for trial in plan.trials}):
        place.warnings.append(
            f"'{name}' replaces the entry of that name in {suite.name}, and its row is marked so. "
            "Rename it to keep both."
        )
    return place


def _settle_name(board: Board, suite: Suite) -> list[str]:
    """A name passes from one board to another only by a run of the file that gives it."""
    if (named := board.named()) == board:
        return []
    differs = f"{_file_of(suite).name} has other data, splits or classes than {named.name}"
    if _names_it(suite) and not _keeps_its_say(Path(named.owner().suite), suite):
        board.take_name()
        return [f"{differs}, so its own board takes that name. The other is now {named.name}."]
    return [f"{differs}, so its results are on the board {board.name}."]


def _names_it(suite: Suite) -> bool:
    return suite.named_in.resolve() == _file_of(suite)


def _file_of(suite: Suite) -> Path:
    """Entries from Python have no file, and speak for the suite that they were given."""
    return Path(suite.from_python[0]) if suite.from_python else suite.file.resolve()


def _keeps_its_say(holder: Path, newcomer: Suite) -> bool:
    """Unless it has moved, has another name now, or only stood in for the file that gives it."""
    file, names_it = _file_of(newcomer), _names_it(newcomer)
    if holder != file and (held := _loaded(holder)):
        return held.name == newcomer.name and (held.named_in == held.file or not names_it)
    return holder.name != file.name and (holder.is_file() or not names_it)


def _as_the_board_has_it(plan: Plan, earlier: Results, place: Place) -> Results:
    suite, own = plan.suite, plan.shared
    if own.rank_by != earlier.rank_by:
        place.warnings.append(
            f"{suite.file} joins the board {suite.name}, which stays ranked by {earlier.rank_by}. "
            f"To rank by {own.rank_by}, give the suite a `name` of its own."
        )
    place.notes = [note for note in suite.notes if note not in earlier.notes]
    of_the_data = [note for note in own.notes if note not in (*suite.notes, *earlier.notes)]
    kept = {key: getattr(earlier, key) for key in ("rank_by", "description", "published")}
    return own.model_copy(update=kept | {"notes": earlier.notes + of_the_data})


def _with_what_is_known(shared: Results, earlier: Results, plan: Plan) -> Results:
    """A run says nothing of the entries that others have stored here, or that it leaves out."""
    own = {entry.name for entry in plan.suite.entries}
    claims = [claim for claim in earlier.claims if claim.entry not in own]
    tried = own.intersection(plan.settings.only or own)
    missing = [each for each in earlier.not_installed if each.name not in tried]
    more = {"claims": claims + shared.claims, "not_installed": missing + shared.not_installed}
    return shared.model_copy(update=more)


def _loaded(file: Path) -> Suite | None:
    with suppress(ArenaError):
        return load_suite(file) if file.is_file() else None
    return None


def _methods(suite: Suite) -> dict[str, object]:
    return {entry.name: entry.model_dump(exclude=ABOUT_AN_ENTRY) for entry in suite.entries}
