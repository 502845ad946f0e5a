"""Find entries and a record among the results, and score that record again. No method runs."""

import csv
import gzip
import io
import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from arena.board.answers import unpacked
from arena.board.checking import shipped_suite
from arena.board.finding import results_named, under_condition
from arena.board.model import EntryResult, Results
from arena.board.official import differing_records, official_board, official_bundles, official_names
from arena.board.rescoring import corpus_of
from arena.board.store import Board, all_boards
from arena.contracts import ECG
from arena.data.corpus import Corpus
from arena.data.database import SIMULATED_PREFIX
from arena.data.library import Library
from arena.data.suite.model import Suite
from arena.data.survey import RecordInfo
from arena.errors import ArenaError, listed, unknown
from arena.formats.annotations import NO_MARKS
from arena.formats.files.folders import data_folder
from arena.formats.files.tables import csv_text
from arena.formats.lead_set import LeadSet
from arena.runner.settings import Settings
from arena.runner.steps.signals import Disturbance, RecordSignal
from arena.tasks import task_named
from arena.tasks.multilabel.metrics import LabelScorer
from arena.tasks.multilabel.reference import LabelReference
from arena.tasks.scoring.predictions import (
    PREDICTIONS,
    Answers,
    Mismatch,
    Reference,
    Row,
    stored_answers,
)
from arena.tasks.task import Task

# Whether a delineator's P waves count depends on the other records.
_NOT_OF_ONE_RECORD = ("p_absent", "p_false")


@dataclass(frozen=True)
class Scored:
    """One seed of an entry on the record. `rows` are as in its file of predictions."""

    entry: EntryResult
    seed: int
    rows: list[Row]
    counts: dict[str, float]


@dataclass(frozen=True)
class ScoredRecord:
    """`ecg` has the noise of the condition, and no entry's filter. `multilabel` needs no `task`."""

    results: Results
    record: RecordInfo
    ecg: ECG
    task: Task | None
    entries: list[Scored]


def scored_record(
    record: str, suite: str | None, condition: str | None, seed: int | None, settings: Settings
) -> ScoredRecord:
    """Of the entries in `settings.only`."""
    results, entries, id = _find(Path(settings.out), suite, settings.only, record, condition)
    first, seeds = entries[0], sorted({own for entry in entries for own in entry.seed_numbers})
    if seed not in (None, *seeds):
        raise ArenaError(f"'{first.name}' has no seed {seed}, only {listed(map(str, seeds))}.")
    whole, library = _as_it_ran(results, entries, settings)
    own, layout = whole.under_each_condition()[first.condition], None
    corpus = corpus_of(whole, library)
    reference: Reference
    if isinstance(scorer := results.scorer_of(first), LabelScorer):
        # The board has these labels, which spares reading some 20,000 headers.
        corpus.sides(own)
        for database in corpus.databases.values():
            database.dataset = replace(database.dataset, annotator=None)
        used, task = results.condition_of(first), None
        reference, options = LabelReference(scorer, {id: used.labels[id]}), used.options[first.task]
        layout = LeadSet(tuple(options["leads"]), options["leads"][0], options["fs"])
        records = corpus.records([id] if corpus.matches(id) else [])
    else:
        task = task_named(first.task)(own, corpus)
        task = task.tested_on({id} & {*task.tested})
        reference, records = task.reference(), task.records
    if id not in records:
        raise ArenaError(f"{id} is not among the test records in {library.folder}. Give --data.")
    scored = [_scored(results, entry, reference, id, seed) for entry in entries]
    ecg = _signal(records[id], own, corpus, layout)
    return ScoredRecord(results, records[id], ecg, task, scored)


def _find(
    out: Path, suite: str | None, names: Sequence[str], record: str, condition: str | None
) -> tuple[Results, list[EntryResult], str]:
    """On the latest board that has all. An official board never stands in for a stored one."""
    refusals, known = list[tuple[bool, ArenaError]](), set[str]()
    is_empty = not (suite or all_boards(out))
    for results in map(official_board, official_names()) if is_empty else results_named(out, suite):
        is_stored = results.folder.parent == out.resolve()
        if refusals and refusals[0][0] and not is_stored:
            break
        known |= (own := {entry.name for entry in results.entries})
        try:
            if own >= {*names}:
                return results, *_on_board(under_condition(results, condition), names, record)
        except ArenaError as error:
            refusals.append((is_stored, error))
    if refusals:
        raise refusals[0][1]
    if absent := [name for name in names if name not in known]:
        raise ArenaError(f"{out}: {unknown('entry', absent[0], known)}")
    raise ArenaError(f"{out}: no board has both {' and '.join(map(repr, names))}.")


def _on_board(results: Results, names: Sequence[str], record: str) -> tuple[list[EntryResult], str]:
    """Under the first condition in which all have a score on that record."""
    rows, refusals = {(e.name, e.condition): e for e in results.entries}, []
    for condition in results.conditions:
        entries = [rows[name, condition.name] for name in names if (name, condition.name) in rows]
        under = f" under {condition.name}" if condition.name else ""
        if len(entries) < len(names):
            continue
        if failed := [entry for entry in entries if entry.status != "ok"]:
            refusals.append(
                f"'{failed[0].name}' failed{under}, so it has no labels: {failed[0].error}"
            )
        elif len({entry.task for entry in entries}) > 1:
            refusals.append(f"{' and '.join(map(repr, names))} are scored on different tasks.")
        elif len(ids := _meant(record, entries[0].records)) == 1:
            return entries, ids[0]
        elif ids:
            refusals.append(f"'{record}' could be any of {listed(ids)}.")
        else:
            is_trained = _meant(record, [*condition.train_records, *condition.valid_records])
            why = "is for training" if is_trained else "is not tested"
            tested = listed(entries[0].records)
            refusals.append(f"record {record} {why}{under}. The test records are {tested}.")
    unrun = f"{' and '.join(map(repr, names))} did not run under "
    unrun += listed(str(each.name) for each in results.conditions)
    raise ArenaError(f"{results.name}: {next(iter(refusals), f'{unrun}.')}")


def _meant(record: str, ids: Collection[str]) -> list[str]:
    """`202`, `mitdb/202`, and a simulated stand-in by the name of the real record."""
    exact = [id for id in ids if id in (record, SIMULATED_PREFIX + record)]
    return exact or [id for id in ids if id.endswith(f"/{record}")]


def _as_it_ran(
    results: Results, entries: list[EntryResult], settings: Settings
) -> tuple[Suite, Library]:
    """An official row takes the suite and the data of the board that it has joined."""
    if own := [entry for entry in (*entries, *results.entries) if not entry.official]:
        origin = Board(results.folder, results.protocol).origin(own[0])
        data = settings.data or (origin.data if Path(origin.data).is_dir() else None)
        library = Library(data_folder(data), settings.offline, origin.simulated)
        return origin.suite_as_it_was(), library
    suite = shipped_suite(_official_name(results))
    assert suite
    return suite, settings.library


def _official_name(results: Results) -> str:
    return results.official_board.rpartition("@")[0] or results.suite


def _scored(
    results: Results, entry: EntryResult, reference: Reference, id: str, asked: int | None
) -> Scored:
    """Raises unless the data at hand give the counts that the board has."""
    seeds = entry.seed_numbers
    seed = asked if asked in seeds else seeds[0]
    try:
        answers = _answers(results, entry, reference, id, seed)
        assessment = reference.assess({id: answers}, seed, entry.detects_beats)
        stored, again = (
            {id: {key: n for key, n in counts[id].items() if key not in _NOT_OF_ONE_RECORD}}
            for counts in (entry.records_by_seed[seeds.index(seed)], assessment.counts)
        )
        if differing_records(stored, again):
            raise Mismatch(f"the counts of {id} differ.")
    except (Mismatch, OSError, EOFError, zlib.error) as why:
        raise ArenaError(
            f"{results.name}: the predictions of '{entry.name}' do not give its result on this "
            f"data: {str(why).rstrip('.')}. Give the data that it ran on, or run it again."
        ) from None
    sheet = assessment.sheets[PREDICTIONS]
    rows = csv.DictReader(io.StringIO(gzip.decompress(sheet.rows).decode()), sheet.columns)
    return Scored(entry, seed, list(rows), assessment.counts[id])


def _answers(
    results: Results, entry: EntryResult, reference: Reference, id: str, seed: int
) -> Answers:
    if entry.official:
        bundles = official_bundles(_official_name(results))
        bundle = next(each for each in bundles if each.entry.fingerprint == entry.fingerprint)
        listing = dict.fromkeys(bundle.card.seeds, bundle.entry.records)
        classes = results.classes if entry.task == results.task else ()
        return unpacked(bundle.answers, reference, classes, listing, [id])[seed][id]
    # Parsing every record's rows would take seconds and hundreds of megabytes.
    files, own = {}, csv_text([[id, ""]]).rstrip("\n").encode()
    for name, content in Board(results.folder, results.protocol).predictions(entry).items():
        header, *lines = gzip.decompress(content).splitlines(keepends=True) or [b""]
        kept = [header, *(line for line in lines if line.startswith(own))]
        files[name] = gzip.compress(b"".join(kept), 0)
    return stored_answers(reference, files, [id], entry.seed_numbers)[seed][id]


def _signal(record: RecordInfo, suite: Suite, corpus: Corpus, layout: LeadSet | None) -> ECG:
    if not (suite.noise or layout):
        return record.stored.read()
    beats, seed = (record.annotations or NO_MARKS).beats, record.stored.files.first.name
    recorded = corpus.recorded_noise(suite.noise)
    added = Disturbance(suite.noise, recorded, beats, False, seed) if suite.noise else None
    return RecordSignal(record.stored, None, added, 1, 1, record.lead_order, layout).load()
