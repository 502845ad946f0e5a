"""Verifying a bundle. None of its code runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from arena.board.answers import packed_cases, unpacked
from arena.board.bundles.folder import CARD, CODE, RESULT, Bundle, official_protocol, read_json
from arena.board.bundles.recipe import SUITE, suite_at, suite_values
from arena.board.figures import fill_in_figures
from arena.board.model import EntryResult
from arena.board.official import official_board
from arena.board.resampling import Bootstrap, Cohort
from arena.board.rescoring import (
    Rescorer,
    Rescorers,
    other_counts,
    other_figures,
    require_none,
    rescored,
)
from arena.board.scoring import on_records
from arena.data.named_people import people_named
from arena.data.suite.entries import REFERENCE
from arena.data.suite.loading import load_suite, shipped_suites
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed
from arena.tasks import task_named
from arena.tasks.scoring.metric import Cases
from arena.tasks.scoring.predictions import Assessment, Mismatch
from arena.tasks.task import Task


@dataclass(frozen=True)
class Checked:
    """`entry` has the figures of its test records that are at hand, and `absent` are the others.

    `untested` are test records at hand that its authors' part of the data lacked.
    """

    bundle: Bundle
    rescorer: Rescorer
    entry: EntryResult
    assessments: dict[int, Assessment]
    absent: list[str]
    untested: list[str]


def shipped_suite(name: str) -> Suite | None:
    files = {path.stem: path for path in shipped_suites().values()}
    return load_suite(files[name]) if name in files else None


def checked_bundle(folder: Path, rescorers: Rescorers) -> Checked:
    """Raises `Mismatch` if a figure, a record or the protocol differs."""
    bundle = Bundle.read(folder)
    card, entry, file = bundle.card, bundle.entry, folder / CODE / SUITE
    own = suite_at(file, suite_values(file, rescorers.data))
    require_none(list(_disagreements(bundle, own)))
    # A shipped suite's name stands for its protocol, whatever the bundle's copy says.
    for suite in (own, shipped_suite(card.suite) or own):
        rescorer = rescorers.of(suite)
        _require_the_protocol(bundle, rescorer)
    task = rescorer.task(entry.task, entry.condition)
    absent, untested = _records_apart(bundle, rescorer, task)
    _require_other_people(bundle, own, task)
    part, seeds = task.tested_on(entry.records), dict.fromkeys(card.seeds, entry.records)
    answers = unpacked(bundle.answers, part.reference(), task.scorer.classes, seeds, part.tested)
    again, assessments = rescored(part, entry, answers)
    require_none(list(other_counts(entry, again)))
    require_none(list(_other_figures(entry, _from_counts(bundle, task) if absent else again, task)))
    if not absent and (other := entry.metrics.keys() - again.metrics.keys()):
        raise Mismatch(f"its predictions do not give {listed(sorted(other))}.")
    return Checked(bundle, rescorer, again, assessments, absent, untested)


def _disagreements(bundle: Bundle, suite: Suite) -> Iterator[str]:
    """Between the bundle's own files."""
    card, entry = bundle.card, bundle.entry
    if card.protocol != bundle.protocol.id:
        yield f"its protocol is {bundle.protocol.id}, and its card says {card.protocol}."
    names = {read_json(bundle.folder / RESULT, EntryResult).name, *(e.name for e in suite.entries)}
    if names != {card.name} or suite.name != card.suite:
        yield f"{CARD}, {RESULT} and {SUITE} do not name the same entry and suite."
    elif entry.task != task_named(suite.task).task_of(suite.entries[0]):
        yield f"its suite does not score it on the task {entry.task}."
    if (card.condition or "") not in bundle.protocol.conditions:
        yield f"its protocol has no condition {card.condition}."
    seeds = card.seeds
    if seeds != entry.seed_numbers or seeds[0] != entry.seed or len({*seeds}) < len(seeds):
        yield "its card and its result differ in the seeds."
    first = entry.seeds[0].records if entry.seeds else entry.records
    if first != entry.records or any(each.keys() != first.keys() for each in entry.records_by_seed):
        yield "its seeds differ in their records."


def _require_the_protocol(bundle: Bundle, rescorer: Rescorer) -> None:
    others = {"its suite on this data": rescorer.protocol}
    if official := official_protocol(bundle.card.suite):
        others["the official board"] = official
    for name, protocol in others.items():
        if differences := bundle.protocol.differences(protocol):
            raise Mismatch(f"its protocol differs from that of {name} in {differences[0]}.")
    for name, ours in bundle.protocol.conditions.items():
        unused = {id for id in ours.records if rescorer.corpus.matches(id)}
        unused -= rescorer.protocol.conditions[name].records.keys()
        unknown = ours.records.keys() - official.conditions[name].records.keys() if official else ()
        if other := sorted({*unused, *unknown}):
            raise Mismatch(f"its protocol has {listed(other)}, which its suite does not use.")
        whole = official.conditions[name].records if official else {}
        if (lacking := whole.keys() - ours.records.keys()) and not bundle.card.part_of_the_data:
            raise Mismatch(f"its protocol lacks the official records {listed(sorted(lacking))}.")


def _records_apart(bundle: Bundle, rescorer: Rescorer, task: Task) -> tuple[list[str], list[str]]:
    """Its test records that are not at hand, and those at hand that it lacks."""
    entry, setup = bundle.entry, bundle.setup
    absent = sorted(entry.records.keys() - {*task.tested})
    untested = sorted({*task.tested} - entry.records.keys())
    wrong = {id for id in absent if rescorer.corpus.matches(id)}
    wrong |= setup.tested.keys() - entry.records.keys()
    wrong |= entry.records.keys() - setup.tested.keys() if task.name == task.suite.task else set()
    if not bundle.card.part_of_the_data:
        at_hand = rescorer.protocol.conditions[entry.condition or ""].records
        wrong |= {*untested, *at_hand.keys() - setup.records.keys()}
    if wrong:
        raise Mismatch(f"its suite and its result differ in records {listed(sorted(wrong))}.")
    if len(absent) == len(entry.records):
        raise ArenaError(f"{bundle.folder}: none of its test records is in this data.")
    return absent, untested


def _require_other_people(bundle: Bundle, own: Suite, task: Task) -> None:
    """What a run would refuse, and what would pass a result off as one of another condition."""
    entry, suite, tested = bundle.entry, task.suite, bundle.setup.tested
    people, _ = people_named(task.corpus, own, entry.trained_on, ("entries", 0, "trained_on"))
    seen = [id for id, person in tested.items() if person in people]
    if seen and not suite.allow_shared_patients:
        raise Mismatch(f"it was trained on the patients of test records {listed(seen)}.")
    if other := {*(entry.guided_patients or ())} - {*_patients(bundle).values()}:
        raise Mismatch(f"`guided` lists test patients, which {listed(sorted(other))} are not.")
    detector = own.entries[0].detector or suite.detector
    is_given = not entry.own_beats and entry.parameters.get("detector") == REFERENCE
    is_imposed = suite.detector and suite.detector.name == REFERENCE
    if is_given and detector and detector.name != REFERENCE and not is_imposed:
        raise Mismatch(f"its suite detects beats with {detector.name}, and it was given them.")


def _patients(bundle: Bundle) -> dict[str, str]:
    tested = bundle.setup.tested
    return {id: tested.get(id, id) for id in bundle.entry.records}


def _from_counts(bundle: Bundle, task: Task) -> EntryResult:
    """Where records are absent, the figures must at least follow from all the stored counts.

    Those of several labels a record follow from its predictions and an official board's labels.
    """
    entry = on_records(bundle.entry, task.scorer, patients := _patients(bundle))

    def cases() -> list[Cases]:
        if not (entry._packed and official_protocol(bundle.card.suite)):
            return []
        labels = official_board(bundle.card.suite).condition_of(entry).labels
        return packed_cases(entry._packed, task.scorer, labels, patients)

    bootstrap = Bootstrap(Cohort(patients), task.scorer, entry.records_by_seed, cases)
    fill_in_figures(entry, bootstrap, task.scorer.metrics.values())
    return entry


def _other_figures(stored: EntryResult, again: EntryResult, task: Task) -> Iterator[str]:
    if other := {*stored.metrics, *stored.intervals} - task.scorer.metrics.keys():
        yield f"its task has no figure {listed(sorted(other))}."
    if lacking := again.metrics.keys() - stored.metrics.keys():
        yield f"its result lacks {listed(sorted(lacking))}."
    yield from other_figures(stored.metrics, again.metrics)
    yield from other_figures(stored.intervals, again.intervals, "the interval of ")
    for ours, theirs in zip(stored.seeds, again.seeds, strict=False):
        yield from other_figures(ours.metrics, theirs.metrics, f"seed {ours.seed}'s ")
    if stored.confusion != again.confusion:
        yield "its confusion matrix is not the sum of its records' counts."
