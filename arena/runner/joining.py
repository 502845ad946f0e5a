"""Several suite files may share a board. One sets its terms, and the others only add entries."""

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
    suite, terms, owner = plan.suite, plan.shared, plan.suite.file.resolve()
    place = Place(Board.of(Path(plan.settings.out), terms))
    with place.board.locked():
        if stored := place.board.terms():
            earlier, holder = stored
            if holder != owner and _holds_on(holder, suite):
                terms, owner = _on_earlier_terms(plan, earlier, place), holder
            terms = _with_what_is_known(terms, earlier, suite)
        place.board.set_terms(terms, owner)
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


def _holds_on(holder: Path, newcomer: Suite) -> bool:
    """Unless it has moved, or only stood in for the file that names the board."""
    names_it = newcomer.named_in == newcomer.file
    if held := _loaded(holder):
        return held.named_in == held.file or not names_it
    return holder.name != newcomer.file.name and (holder.is_file() or not names_it)


def _on_earlier_terms(plan: Plan, earlier: Results, place: Place) -> Results:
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


def _with_what_is_known(terms: Results, earlier: Results, suite: Suite) -> Results:
    """A suite says nothing of the entries that others have stored here."""
    own = {entry.name for entry in suite.entries}
    claims = [claim for claim in earlier.claims if claim.entry not in own]
    missing = [each for each in earlier.not_installed if each.name not in own]
    more = {"claims": claims + terms.claims, "not_installed": missing + terms.not_installed}
    return terms.model_copy(update=more)


def _loaded(file: Path) -> Suite | None:
    with suppress(ArenaError):
        return load_suite(file) if file.is_file() else None
    return None


def _methods(suite: Suite) -> dict[str, object]:
    return {entry.name: entry.model_dump(exclude=ABOUT_AN_ENTRY) for entry in suite.entries}
