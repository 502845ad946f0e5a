"""Scoring stored predictions again, against the database's own labels. No method runs."""

from collections.abc import Iterator, Mapping
from functools import cache
from math import isclose
from pathlib import Path

from arena.board.model import EntryResult
from arena.board.resampling import ScoredSeed
from arena.board.scoring import fill_in_scores
from arena.board.store import Board
from arena.data.corpus import Corpus, Reader
from arena.data.library import Library
from arena.data.suite.entries import REFERENCE
from arena.data.suite.loading import load_suite
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed
from arena.tasks import task_named
from arena.tasks.scoring.predictions import Mismatch, stored_answers
from arena.tasks.task import Task

MOST_SAID = 3


class NotRescorable(ArenaError):
    """Format 1 did not keep the detections that go unscored, and they decide some pairs."""


class Rescorer:
    """It reads headers and annotations. Noise changes no label, so its records are not needed."""

    def __init__(self, suite: Suite, library: Library) -> None:
        lead = tuple(suite.lead) or task_named(suite.task).default_lead
        self._suites, self._corpus = (
            suite.under_each_condition(),
            Corpus(suite, lead, library, Reader()),
        )
        self._task = cache(self._new_task)

    def _new_task(self, name: str, condition: str | None) -> Task:
        suite = self._suites[condition].model_copy(update={"noise": None})
        return task_named(name)(suite, self._corpus)

    def rescored(self, entry: EntryResult, files: Mapping[str, bytes]) -> EntryResult:
        """A copy of the entry with the figures that its files of predictions give."""
        task, seeds = self._task(entry.task, entry.condition), [each.seed for each in entry.seeds]
        if other := {*task.tested} ^ {*entry.records}:
            raise Mismatch(f"the data and the result differ in records {listed(sorted(other))}.")
        reference, by_seed = task.reference(), {}
        patients = {id: task.records[id].patient for id in task.tested}
        detected = entry.own_beats or entry.parameters.get("detector", REFERENCE) != REFERENCE
        for seed, answers in stored_answers(
            reference, files, task.tested, seeds or [entry.seed]
        ).items():
            assessment = reference.assess(answers, seed, detected)
            if assessment.sheets.keys() - files.keys():
                raise NotRescorable("its predictions lack the unscored detections.")
            by_seed[seed] = ScoredSeed.of(assessment, task.scorer, patients)
        fill_in_scores(again := entry.model_copy(), task.scorer, patients, by_seed)
        return again


def verified(board: Board, data: Path, offline: bool) -> Iterator[tuple[EntryResult, bool, str]]:
    """Each row that has a score, whether nothing was found wrong with it, and what was found."""
    rescorers: dict[str, Rescorer] = {}
    for entry in (entry for entry in board.load().entries if entry.status == "ok"):
        origin = board.origin(entry)
        files = {p.name: p.read_bytes() for p in board.run_folder(entry).glob("predictions*")}
        if (key := origin.model_dump_json()) not in rescorers:
            given = origin.entries if origin.extends else None
            suite = load_suite(origin.extends or origin.suite, given, origin.texts)
            rescorers[key] = Rescorer(suite, Library(data, offline, origin.simulated))
        try:
            wrong = list(discrepancies(entry, rescorers[key].rescored(entry, files)))
        except NotRescorable as why:
            yield entry, True, f"not checked, and stands by its counts: {why}"
        except Mismatch as why:
            yield entry, False, f"DIFFERS: {why}"
        else:
            yield (
                entry,
                not wrong,
                f"DIFFERS: {' '.join(wrong[:MOST_SAID])}" if wrong else "agrees.",
            )


def discrepancies(stored: EntryResult, again: EntryResult) -> Iterator[str]:
    """Where a result's counts and figures are not those that its predictions give."""
    for ours, theirs in zip(stored.records_by_seed, again.records_by_seed, strict=True):
        if records := [id for id in ours if not _agree(ours[id], theirs[id], absent=0)]:
            yield f"the counts of {listed(records)} differ."
    for name, value in again.metrics.items():
        if not _agree({name: stored.metrics.get(name, value)}, {name: value}):
            yield f"{name} is stored as {stored.metrics[name]}, and comes to {value}."


def _agree(
    one: Mapping[str, float | None], other: Mapping[str, float | None], absent: float | None = None
) -> bool:
    pairs = ((one.get(key, absent), other.get(key, absent)) for key in {*one, *other})
    return all(a == b if a is None or b is None else isclose(a, b, abs_tol=1e-9) for a, b in pairs)
