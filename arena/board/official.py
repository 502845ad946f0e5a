"""The official boards, which ship as bundles, and their rows on a user's own board.

BOARDS/SUITE/board.json, protocol.json.xz    what its entries share
BOARDS/SUITE/ENTRY/                          a bundle
"""

from collections.abc import Iterator
from functools import cache
from math import isclose
from pathlib import Path

from arena.board.bundles.folder import (
    BOARDS,
    SHARED,
    Bundle,
    bundles_in,
    official_names,
    official_protocol,
    read_json,
)
from arena.board.model import EntryResult, Results
from arena.board.protocol import Protocol
from arena.board.scoring import on_records
from arena.data.corpus import Corpus
from arena.data.suite.model import Suite
from arena.errors import listed
from arena.tasks.scoring.scorer import RecordCounts


@cache
def official_bundles(name: str) -> list[Bundle]:
    return list(map(Bundle.read, bundles_in(BOARDS / name)))


def official_board(name: str) -> Results:
    """Not yet ranked. It needs no data, for the rows have each record's counts."""
    board = read_json(BOARDS / name / SHARED, Results)
    rows = (bundle.entry for bundle in official_bundles(name))
    board.entries = [row.model_copy(update={"official": True}) for row in rows]
    board.name, board.folder = f"{name} (official)", BOARDS / name
    return board


def joining(shared: Results, protocol: Protocol, suite: Suite, corpus: Corpus) -> Results:
    """The board, told of the official one that its suite draws on, if their protocols agree."""
    names = dict.fromkeys([suite.name, *(Path(file).stem for file in suite.texts)])
    refusals = {}
    for name in () if shared.simulated else names:
        if official := official_protocol(name):
            if not (differences := list(_obstacles(protocol, official, corpus))):
                notes = [*shared.notes, *_calibration_notes(protocol, official)]
                joined = {"official_board": f"{name}@{official.id}", "notes": notes}
                return shared.model_copy(update=joined)
            refusals[name] = differences[0]
    if why := refusals.get(suite.name):
        shared.notes.append(f"The official rows do not join, as this differs in {why}.")
    return shared


def _obstacles(ours: Protocol, official: Protocol, corpus: Corpus) -> Iterator[str]:
    """Any of its test records will do. Its training records must all be used, if at hand."""
    yield from ours.differences(official)
    for name, own in ours.conditions.items():
        if theirs := official.conditions.get(name):
            unused = (id for id in theirs.trained - own.trained if corpus.matches(id))
            if other := sorted({*own.records.keys() - theirs.records.keys(), *unused}):
                yield f"the use of {listed(other)}"


def _calibration_notes(ours: Protocol, official: Protocol) -> Iterator[str]:
    pairs = ((own, official.conditions[name]) for name, own in ours.conditions.items())
    other = {
        id
        for own, theirs in pairs
        for id, each in own.records.items()
        if each.calibration != theirs.records[id].calibration
    }
    if other:
        yield (
            f"The headers of {listed(sorted(other))} state other gains, leads or lengths than "
            "those behind the official rows. The samples and labels are the same."
        )


def with_official_rows(results: Results) -> Results:
    """A row that was run here takes the place of the official one of its name."""
    name, _, id = results.official_board.rpartition("@")
    if name not in official_names() or (board := official_board(name)).protocol != id:
        return results
    own = {(entry.name, entry.condition): entry for entry in results.entries}
    compared: dict[str, list[str]] = {}
    for row in board.entries:
        here = results.condition_of(row)
        if here.test_records != board.condition_of(row).test_records:
            patients = {id: here.patients[id] for id in here.test_records}
            row = on_records(row, results.scorer_of(row), patients)
        if (ours := own.get(key := (row.name, row.condition))) and ours.status == "ok":
            compared.setdefault(how_near(results, ours, row), []).append(row.name)
        else:
            failed = [f"It failed here, so its official row stands: {ours.error}"] if ours else []
            own[key] = row.model_copy(update={"notes": [*failed, *row.notes]})
    notes = [
        f"Run here in place of the official row: {', '.join(names)}. {said}"
        for said, names in compared.items()
    ]
    notes += _part_notes(results, board)
    return results.model_copy(update={"entries": [*own.values()], "notes": notes + results.notes})


def _part_notes(results: Results, board: Results) -> Iterator[str]:
    ours, theirs = results.conditions[0], board.conditions[0]
    if (tested := len(ours.test_records)) < len(theirs.test_records):
        yield (
            f"The official rows are scored on the {tested:,} of their "
            f"{len(theirs.test_records):,} test records that are tested here."
        )
    if (trained := len(ours.train_records)) < len(theirs.train_records):
        yield (
            f"The official rows were trained on {len(theirs.train_records):,} records, and the "
            f"others on the {trained:,} that are here."
        )


def how_near(results: Results, ours: EntryResult, theirs: EntryResult) -> str:
    """Whether two results of one entry agree, and otherwise both scores."""
    if same_counts(ours, theirs):
        return "The two agree in every count."
    ranking = results.ranking_of([ours, theirs])
    metric, scores = ranking.metric, []
    for entry in (ours, theirs):
        bootstrap = ranking.bootstrap(entry)
        scores.append(
            metric.text(bootstrap.estimate(metric).value if bootstrap.has(metric) else None)
        )
    if scores[0] == scores[1]:
        return f"The two differ in some counts, but not in {metric.heading} as it is rounded."
    return f"The two differ: {metric.heading} is {scores[0]} here, against {scores[1]}."


def same_counts(ours: EntryResult, theirs: EntryResult) -> bool:
    """Under the seeds that both ran with. An entry that depends on none may have any."""
    a, b = ({s.seed: s.records for s in e.seeds} or {e.seed: e.records} for e in (ours, theirs))
    pairs = [(a[seed], b[seed]) for seed in a.keys() & b.keys()] or [(ours.records, theirs.records)]
    return not any(differing_records(*pair) for pair in pairs)


def differing_records(ours: RecordCounts, theirs: RecordCounts) -> list[str]:
    return [
        id
        for id in sorted(ours.keys() | theirs.keys())
        for a, b in [(ours.get(id, {}), theirs.get(id, {}))]
        if not all(isclose(a.get(key, 0), b.get(key, 0), abs_tol=1e-9) for key in {*a, *b})
    ]
