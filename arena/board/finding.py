"""Find what a command names among the stored results."""

import re
from pathlib import Path

from arena.board.model import EntryResult, Ranking, Results
from arena.board.standings import judge
from arena.board.store import Board, all_boards
from arena.data.suite.loading import find_suite
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.writing import file_stem

SHORTEST_ID = 4


def boards_named(out: Path, suite: str | None) -> list[Board]:
    """As `boards_meant`, and never none."""
    if not (boards := all_boards(out)):
        raise ArenaError(f"{out}: holds no results yet. Run a suite first: arena run aami5")
    if found := boards_meant(boards, suite):
        return found
    raise ArenaError(f"{out}: {unknown('suite', suite, (each.name for each in boards))}")


def boards_meant(boards: list[Board], suite: str | None) -> list[Board]:
    """Those of a name, of a suite that ran on them, or of an id; with no suite, all.

    The board that goes by the name comes first. Simulated ones count only where no real one does.
    """
    if suite is None:
        return boards
    found = _of_name(boards, suite) or _of_file(boards, suite) or _of_id(boards, suite)
    if not found and (stem := re.sub(r"\.ya?ml$", "", Path(suite).name)) != suite:
        return _of_name(boards, stem)  # the results may have been made elsewhere
    return [each for each in found if each.folder.suffix != ".simulated"] or found


def _of_name(boards: list[Board], name: str) -> list[Board]:
    real = name.removesuffix(".simulated")
    for folder in (name, file_stem(name), f"{file_stem(real)}.simulated"):
        if found := [each for each in boards if each.folder.name == folder]:
            return sorted(found, key=lambda each: each.named() != each)
    return []


def _of_file(boards: list[Board], suite: str) -> list[Board]:
    try:
        file = str(find_suite(suite).resolve())
    except ArenaError:
        return []
    owners = {each: each.owner() for each in boards}
    found = [each for each, owner in owners.items() if file in (owner.suite, *owner.ran)]
    return sorted(found, key=lambda each: -owners[each].ran.get(file, 0))


def _of_id(boards: list[Board], suite: str) -> list[Board]:
    """`ID` or `NAME@ID`. The first digits of an id will do."""
    name, _, id = suite.rpartition("@")
    among = _of_name(boards, name) if name else boards
    found = [each for each in among if len(id) >= SHORTEST_ID and each.protocol.startswith(id)]
    if found[1:]:
        choices = listed(f"{each.folder.name}@{each.protocol}" for each in found)
        raise ArenaError(f"'{suite}' could be any of these boards: {choices}.")
    return found


def ranked(board: Board, condition: str | None = None) -> Results:
    return judge(under_condition(board.load(), condition))


def under_condition(results: Results, condition: str | None) -> Results:
    """Only that condition's entries and claims; with no condition, all."""
    if condition is None:
        return results
    names = [each.name for each in results.conditions if each.name]
    if not names:
        raise ArenaError(f"suite '{results.suite}' has no conditions.")
    if condition not in names:
        raise ArenaError(f"suite '{results.suite}': {unknown('condition', condition, names)}")
    kept = {
        "conditions": [each for each in results.conditions if each.name == condition],
        "entries": [each for each in results.entries if each.condition == condition],
        "claims": [each for each in results.claims if each.condition in (None, condition)],
        "published": results.published if condition == names[0] else [],
    }
    return results.model_copy(update=kept)


def rankings_with(
    out: Path, suite: str | None, condition: str | None, a: str, b: str
) -> tuple[Board, Results, list[tuple[Ranking, EntryResult, EntryResult]]]:
    """The first board that has both entries, judged, and each ranking in which both scored."""
    seen: set[str] = set()
    for board in boards_named(out, suite):
        results = board.load()
        names = {entry.name for entry in results.entries}
        if {a, b} <= names:
            break
        seen |= names
    else:
        if missing := [name for name in (a, b) if name not in seen]:
            raise ArenaError(f"{out}: {unknown('entry', missing[0], seen)}")
        raise ArenaError(f"{out}: '{a}' and '{b}' are not on one board.")

    results, shared = judge(under_condition(results, condition)), []
    for ranking in results.rankings():
        scored = {entry.name: entry for entry in ranking.scored}
        if a in scored and b in scored:
            shared.append((ranking, scored[a], scored[b]))
    if not shared:
        failed = [each for each in results.entries if each.name in (a, b) and each.status != "ok"]
        why = "they have no task and condition in common."
        why = f"'{failed[0].name}' failed: {failed[0].error}" if failed else why
        raise ArenaError(f"suite '{results.suite}': cannot compare '{a}' and '{b}': {why}")
    return board, results, shared
