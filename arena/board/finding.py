"""Find what a command names among the stored results."""

from pathlib import Path

from arena.board.model import EntryResult, Ranking, Results
from arena.board.standings import judge
from arena.board.store import Board, current_boards
from arena.errors import ArenaError, unknown
from arena.formats.files.writing import file_stem


def boards_named(out: Path, suite: str | None) -> list[Board]:
    """The suite's board, real or else simulated; with no suite all of them, the latest first."""
    boards = {board.folder.name: board for board in current_boards(out)}
    if not boards:
        raise ArenaError(f"{out}: holds no results yet. Run a suite first: arena run aami5")
    if suite is None:
        return list(boards.values())
    for name in (suite, Path(suite).stem):  # `arena run` also takes a suite's path
        for stem in (name, file_stem(name), f"{file_stem(name)}.simulated"):
            if stem in boards:
                return [boards[stem]]
    raise ArenaError(f"{out}: {unknown('suite', Path(suite).stem, boards)}")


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
) -> tuple[Results, list[tuple[Ranking, EntryResult, EntryResult]]]:
    """The latest board that has both entries, judged, and each ranking in which both scored."""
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
        raise ArenaError(f"{out}: '{a}' and '{b}' have not run in the same suite.")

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
    return results, shared
