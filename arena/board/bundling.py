"""From a row of a results folder to a bundle, and from a verified bundle to a row."""

import hashlib
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from arena.board.answers import packed
from arena.board.bundles.card import Card, stated_by
from arena.board.bundles.folder import (
    ANSWERS,
    CARD,
    CODE,
    IN_RESULT,
    PROTOCOL,
    RESULT,
    as_json,
    official_protocol,
)
from arena.board.bundles.recipe import SUITE, suite_text, without_paths
from arena.board.checking import Checked, checked_bundle, shipped_suite
from arena.board.finding import boards_named, under_condition
from arena.board.model import Details, EntryResult, Results
from arena.board.official import joining
from arena.board.rescoring import Rescorer, Rescorers, checked_row, rescored
from arena.board.scoring import on_records
from arena.board.store import Board, Origin, all_boards
from arena.data.suite.document import as_yaml
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.folders import is_filled, is_litter
from arena.formats.files.writing import require_writable, write_whole
from arena.tasks.scoring.predictions import Answers, Mismatch, prediction_files

RUN_AGAIN = "Run its suite again, and bundle that result."


def find_row(
    out: Path, name: str, suite: str | None, condition: str | None
) -> tuple[Board, Results, EntryResult]:
    """On the latest board on which that entry ran."""
    known = set[str]()
    for board in boards_named(out, suite):
        results = board.load(official=False)
        known.update(entry.name for entry in results.entries if entry.ran_here)
        if name not in known:
            continue
        rows = [e for e in under_condition(results, condition).entries if e.name == name]
        if len(rows) != 1:
            names = listed(str(e.condition) for e in results.entries if e.name == name)
            raise ArenaError(f"a bundle holds one result. Give --condition, one of {names}.")
        if rows[0].status != "ok":
            raise ArenaError(f"'{name}' has no result to bundle. It failed: {rows[0].error}")
        if results.simulated:
            raise ArenaError(f"'{name}' ran on simulated data, which nobody else could check.")
        return board, results, rows[0]
    raise ArenaError(f"{out}: among the entries that ran here, {unknown('entry', name, known)}")


def bundle_files(
    board: Board,
    results: Results,
    entry: EntryResult,
    rescorers: Rescorers,
    authors: list[str],
    licence: str,
    probabilities: bool = False,
    shortened: Callable[[dict[str, Answers], Any], dict[str, Answers]] = lambda own, task: own,
) -> dict[str, bytes]:
    """By their paths. Probabilities are kept if they rank the board."""
    if (sources := board.sources(entry)) is None:
        raise ArenaError(f"an earlier release kept no code with '{entry.name}'. {RUN_AGAIN}")
    suite = board.origin(entry).suite_as_it_was()
    rescorer = rescorers.of(suite)
    task = rescorer.task(entry.task, entry.condition)
    try:
        if board.protocol not in (rescorer.protocol.id, rescorer.empty_board().first_protocol):
            raise Mismatch("the data are no longer those that it ran on.")
        answers = checked_row(task, entry, board.predictions(entry))
    except ArenaError as why:
        raise ArenaError(f"'{entry.name}' cannot be bundled: {why} {RUN_AGAIN}") from None
    they_rank = results.ranking_of([entry]).metric.of_cases or entry.has_several_labels
    if not (probabilities or they_rank):
        answers = {
            seed: {id: replace(each, probabilities=None) for id, each in own.items()}
            for seed, own in answers.items()
        }
    answers = {seed: shortened(own, task) for seed, own in answers.items()}
    name = _public_name(suite, rescorer, rescorers)
    code = {path: without_paths(text) for path, text in sources.files.items()}
    edited = [f"the paths in {path}" for path, text in code.items() if text != sources.files[path]]
    code[SUITE] = suite_text(suite, name, entry.name, len(answers), sources, rescorers.data)
    card = sources.portable(stated_by(entry)) | {
        "format": 1,
        "suite": name,
        "protocol": rescorer.protocol.id,
        "part_of_the_data": any(each.part for each in results.data),
        "packages": sources.packages,
        "not_carried": sources.not_carried + edited,
        "authors": authors,
        "licence": licence,
    }
    result = rescored(task, entry, answers)[0].model_dump(mode="json", include=IN_RESULT)
    told = {key: result[key] for key in ("parameters", "searches", "credits", "citations")}
    texts = {
        CARD: as_yaml({key: card[key] for key in Card.model_fields}),
        RESULT: as_json(result | sources.portable(told)) + "\n",
        **{f"{CODE}/{path}": text for path, text in code.items()},
    }
    if rescorer.protocol != official_protocol(name):
        texts[PROTOCOL] = as_json(rescorer.protocol.model_dump(), 4) + "\n"
    files = {path: text.encode() for path, text in texts.items()}
    return files | {ANSWERS: packed(answers, task.reference(), task.scorer.classes)}


def _public_name(suite: Suite, rescorer: Rescorer, rescorers: Rescorers) -> str:
    """A shipped suite's name stands for its protocol: a bundle has both, or neither."""
    for name in dict.fromkeys([suite.name, *(Path(file).stem for file in suite.texts)]):
        shipped = shipped_suite(name)
        same_data = shipped and shipped.data == suite.data  # or it might start a download
        if shipped and same_data and rescorers.of(shipped).protocol == rescorer.protocol:
            return shipped.name
    return f"{suite.name}-{rescorer.protocol.id}" if shipped_suite(suite.name) else suite.name


def write_bundle(files: Mapping[str, bytes], to: Path, rescorers: Rescorers) -> None:
    """The folder appears whole, once it has been verified, and replaces nothing."""
    to = to.resolve()
    if to.is_dir():
        found = (p for p in to.rglob("*") if not (p.is_dir() or is_litter(p)))
        there = {p.relative_to(to).as_posix(): p for p in found}
        if there.keys() == files.keys() and all(there[n].read_bytes() == files[n] for n in files):
            return
    if is_filled(to) or to.is_file():
        raise ArenaError(f"{to}: is not an empty folder. Move it away, or choose another --to.")
    require_writable(to.parent)
    with tempfile.TemporaryDirectory(".part", f".{to.name}.", to.parent) as scratch:
        for name, content in files.items():
            write_whole(Path(scratch, "bundle", name), content)
        try:
            checked_bundle(Path(scratch, "bundle"), rescorers)
        except Mismatch as why:
            raise ArenaError(f"{to}: was not written, for it would not verify: {why}") from None
        to.mkdir(exist_ok=True)
        for path in Path(scratch, "bundle").iterdir():
            path.rename(to / path.name)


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
