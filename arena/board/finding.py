"""Find what a command names among the stored results."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from arena.board.difference import Comparison, Side
from arena.board.groups import TRAITS, regrouped
from arena.board.model import Results
from arena.board.official import official_board, official_names
from arena.board.standings import rank_entries
from arena.board.store import Board, all_boards
from arena.data.suite.loading import find_suite
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.writing import file_stem

SHORTEST_ID = 4
HOW_STATED = (
    "Sex and age come from the records' headers, or from the columns `sex` and `age` of a table of "
    "`patients`. A board of an earlier release gains them when its suite is run again."
)


def boards_named(out: Path, suite: str | None) -> list[Board]:
    """As `boards_meant`, and never none."""
    if found := boards_meant(all_boards(out), suite):
        return found
    raise ArenaError(_none_named(out, suite))


def results_named(out: Path, suite: str | None, official: bool = True) -> Iterator[Results]:
    """The stored boards that `suite` means, and then the official ones. There is at least one."""
    stored, offered = boards_meant(all_boards(out), suite), official_names() if official else []
    shipped = [name for name in offered if suite is None or name == _stem(suite)]
    if not (stored or (suite and shipped)):
        hint = f" The official boards are {listed(offered)}." if offered else ""
        raise ArenaError(_none_named(out, suite) + hint)
    yield from (board.load(official) for board in stored)
    if not any(board.folder.suffix == ".simulated" for board in stored):
        yield from map(official_board, shipped)


def _none_named(out: Path, suite: str | None) -> str:
    if not (boards := all_boards(out)):
        return f"{out}: holds no results yet. Run a suite first, as in `arena run aami5`."
    return f"{out}: {unknown('suite', suite, (each.name for each in boards))}"


def _stem(suite: str) -> str:
    return re.sub(r"\.ya?ml$", "", Path(suite).name)


def boards_meant(boards: list[Board], suite: str | None) -> list[Board]:
    """Those of a name, of a suite that ran on them, or of an id; with no suite, all.

    The board that goes by the name comes first. Simulated ones count only where no real one does.
    """
    if suite is None:
        return boards
    found = _of_name(boards, suite) or _of_file(boards, suite) or _of_id(boards, suite)
    if not found and (stem := _stem(suite)) != suite:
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


def ranked(results: Results, condition: str | None = None, by: str | None = None) -> Results:
    """With `by`, the entries' `groups` are those of that trait."""
    if by is not None and by not in TRAITS:
        raise ArenaError(unknown("trait", by, TRAITS))
    results = rank_entries(under_condition(results, condition))
    if by:
        rankings = [regrouped(ranking, by) for ranking in results.rankings()]
        results.entries = [entry for ranking in rankings for entry in ranking.entries]
        if not any(entry.groups for entry in results.entries):
            raise ArenaError(f"{results.name}: the {by} of no test record is known. {HOW_STATED}")
        results.grouped_by = by
    return results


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


def comparisons(
    out: Path, a: str, b: str, suites: Sequence[str], conditions: Sequence[str]
) -> list[Comparison]:
    """Two entries on the latest board that has both, under each condition, or else on two boards.

    Where two suites or two conditions are named, `a` is of the first and `b` of the second.
    """
    if suites[2:] or conditions[2:]:
        raise ArenaError("name at most two suites and two conditions, one for each entry.")

    def latest(suite: str | None, *names: str) -> Results | None:
        boards = results_named(out, suite)
        return next((each for each in boards if {*names} <= {e.name for e in each.entries}), None)

    def sides(
        results: Results | None, name: str, suite: str | None, condition: str | None
    ) -> list[Side]:
        if not (results := results or latest(suite, name)):
            known = {e.name for board in results_named(out, suite) for e in board.entries}
            raise ArenaError(f"{out}: {unknown('entry', name, known)}")
        return _sides(results, name, condition if together or results.conditions[0].name else None)

    (of_a, of_b), (under_a, under_b) = (
        (each[0], each[-1]) if each else (None, None) for each in (suites, conditions)
    )
    together = latest(of_a, a, b) if of_a == of_b else None
    together = together and rank_entries(
        under_condition(together, under_a if under_a == under_b else None)
    )
    ours, theirs = sides(together, a, of_a, under_a), sides(together, b, of_b, under_b)
    if together and under_a == under_b:
        pairs = product(ours, theirs)
        if shared := [(x, y) for x, y in pairs if x.entry.condition == y.entry.condition]:
            return [Comparison.of(*pair) for pair in shared]
    for name, found in ((a, ours), (b, theirs)):
        if found[1:]:
            names = listed(str(each.entry.condition) for each in found)
            raise ArenaError(f"'{name}' ran under several conditions. Name one of {names}.")
    return [Comparison.of(ours[0], theirs[0])]


def _sides(results: Results, name: str, condition: str | None) -> list[Side]:
    """The entry under each condition in which it has a score."""
    results = under_condition(results, condition)
    own = [Side(r, e) for r in results.rankings() for e in r.entries if e.name == name]
    if not (scored := [side for side in own if side.entry.status == "ok"]):
        why = f"failed: {own[0].entry.error}" if own else f"has not run under {condition}."
        raise ArenaError(f"suite '{results.suite}': cannot compare, as '{name}' {why}")
    return scored
