"""Scoring stored predictions again, against the database's own labels. No method runs."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache
from math import isclose
from pathlib import Path
from typing import Any

from arena.board.answers import BySeed
from arena.board.bundles.recipe import DataFolder
from arena.board.model import EntryResult, Results
from arena.board.official import differing_records
from arena.board.protocol import Protocol
from arena.board.resampling import ScoredSeed
from arena.board.scoring import fill_in_scores
from arena.board.shared import empty_board
from arena.board.store import Board
from arena.data.corpus import Corpus, Surveyor
from arena.data.library import Library
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed
from arena.formats.files.folders import data_folder
from arena.tasks import task_named
from arena.tasks.scoring.predictions import Assessment, Mismatch, stored_answers
from arena.tasks.task import Task

MOST_SAID = 3
_NOT_OF_THE_PROTOCOL = {"entries", "plugins", "repeats", "guided", "claims"}


class NotRescorable(ArenaError):
    """Format 1 did not keep the detections that go unscored, and they decide some pairs."""


def corpus_of(suite: Suite, library: Library) -> Corpus:
    return task_named(suite.task).corpus_of(suite, library, Surveyor())


class Rescorer:
    """A suite's tasks on the data at hand. It reads headers and annotations."""

    def __init__(self, suite: Suite, library: Library) -> None:
        self.suite, self.corpus = suite, corpus_of(suite, library)
        self._suites, self.task = suite.under_each_condition(), cache(self._new_task)
        self._tasks = {name: self.task(suite.task, name) for name in self._suites}
        self.protocol = Protocol.of(self._tasks)

    def _new_task(self, name: str, condition: str | None) -> Task:
        return task_named(name)(self._suites[condition], self.corpus)

    def empty_board(self) -> Results:
        return empty_board(self.suite, self.corpus, self._tasks, self.protocol)


class Rescorers:
    """Entries that share a protocol share one reading of the data."""

    def __init__(self, data: Path | None, offline: bool) -> None:
        self.data, self.offline = DataFolder(data_folder(data)), offline
        self._known: dict[str, Rescorer] = {}

    def of(self, suite: Suite, simulated: bool = False) -> Rescorer:
        options = suite.model_dump_json(exclude=_NOT_OF_THE_PROTOCOL)
        paths = [suite.path(each.path, "data") for each in suite.data if each.path]
        if (key := repr([options, suite.task_options, paths, simulated])) not in self._known:
            self._known[key] = Rescorer(suite, Library(self.data.path, self.offline, simulated))
        return self._known[key]


def rescored(
    task: Task, entry: EntryResult, answers: BySeed
) -> tuple[EntryResult, dict[int, Assessment]]:
    """A copy of the entry with the figures that those answers give."""
    reference, patients = task.reference(), {id: task.records[id].patient for id in task.tested}
    by_seed = {
        seed: ScoredSeed.of(reference.assess(own, seed, entry.detects_beats), task.scorer, patients)
        for seed, own in answers.items()
    }
    fill_in_scores(again := entry.model_copy(), task.scorer, patients, by_seed)
    return again, {seed: each.assessment for seed, each in by_seed.items()}


def checked_row(task: Task, entry: EntryResult, files: Mapping[str, bytes]) -> BySeed:
    """The answers in a row's files. Raises unless they give its counts and figures."""
    if other := {*task.tested} ^ {*entry.records}:
        raise Mismatch(f"the data and the result differ in records {listed(sorted(other))}.")
    answers = stored_answers(task.reference(), files, task.tested, entry.seed_numbers)
    again, assessments = rescored(task, entry, answers)
    if assessments[entry.seed_numbers[0]].sheets.keys() - files.keys():
        raise NotRescorable("its predictions lack the unscored detections.")
    require_none([*other_counts(entry, again), *other_figures(entry.metrics, again.metrics)])
    return answers


def verified(board: Board, rescorers: Rescorers) -> Iterator[tuple[EntryResult, bool, str]]:
    """Each row that has a score, whether nothing was found wrong with it, and what was found."""
    for entry in board.load(official=False).scored:
        origin = board.origin(entry)
        rescorer = rescorers.of(origin.suite_as_it_was(), origin.simulated)
        try:
            checked_row(rescorer.task(entry.task, entry.condition), entry, board.predictions(entry))
        except NotRescorable as why:
            yield entry, True, f"not checked, and stands by its counts: {why}"
        except Mismatch as why:
            yield entry, False, f"DIFFERS: {why}"
        else:
            yield entry, True, "agrees."


def require_none(wrong: Collection[str]) -> None:
    if wrong:
        raise Mismatch(" ".join(list(dict.fromkeys(wrong))[:MOST_SAID]))


def other_counts(stored: EntryResult, again: EntryResult) -> Iterator[str]:
    """In the records that were scored again."""
    for ours, theirs in zip(stored.records_by_seed, again.records_by_seed, strict=True):
        if records := differing_records({id: ours[id] for id in theirs}, theirs):
            yield f"the counts of {listed(records)} differ."


def other_figures(
    stored: Mapping[str, Any], again: Mapping[str, Any], of: str = ""
) -> Iterator[str]:
    """Among the figures or intervals that both have."""
    for name, value in again.items():
        if not _is_close(was := stored.get(name, value), value):
            yield f"{of}{name} is stored as {was}, and comes to {value}."


def _is_close(a: Any, b: Any) -> bool:
    if a is None or b is None:
        return a is b
    return all(map(_is_close, a, b)) if isinstance(a, tuple) else isclose(a, b, abs_tol=1e-9)
