"""What a board says of itself: its data, conditions, classes and metric."""

import hashlib
from collections.abc import Iterator

from arena.board.model import ConditionUsed, DatabaseUsed, Results
from arena.board.protocol import Protocol
from arena.board.upgrade import first_protocol_id
from arena.data.corpus import Corpus
from arena.data.splits import describe, shared_records
from arena.data.suite.model import Suite
from arena.errors import listed, unknown
from arena.tasks.task import Task

SHAPING_OPTIONS = {
    "records",
    "split",
    "allow_shared_patients",
    "train_patients",
    "adapt",
    "select",
    "detector",
    "noise",
    "leads",
    "start",
}


def empty_board(
    suite: Suite, corpus: Corpus, tasks: dict[str | None, Task], protocol: Protocol
) -> Results:
    """What all entries share, from the task under each condition."""
    first, data = next(iter(tasks.values())), list(_databases(corpus))
    metrics, rank_by = first.scorer.metrics, first.rank_by
    if rank_by not in metrics:
        raise suite.error(unknown("metric", rank_by, metrics), "rank_by")
    for index, claim in enumerate(suite.claims):
        if claim.metric not in metrics:
            raise suite.error(unknown("metric", claim.metric, metrics), "claims", index, "metric")
    return Results(
        suite=suite.name,
        description=suite.description,
        simulated=any(database.simulated for database in corpus.databases.values()),
        task=suite.task,
        protocol=protocol.id,
        first_protocol=first_protocol_id([each.sha256 for each in data], tasks),
        rank_by=rank_by,
        classes=list(first.scorer.classes),
        class_map=first.class_map,
        lead=corpus.lead,
        start=suite.start,
        data=data,
        conditions=[_condition(name, task) for name, task in tasks.items()],
        notes=[*suite.notes, *_notes(corpus, data)],
        claims=suite.claims,
        published=suite.published,
    )


def _notes(corpus: Corpus, data: list[DatabaseUsed]) -> Iterator[str]:
    if parts := [f"{each.name} {each.part[0]:,} of {each.part[1]:,}" for each in data if each.part]:
        yield f"This ran on a part of the data. Records at hand: {', '.join(parts)}."
    yield from corpus.notes
    if corpus.copied:
        yield f"The same recording, and so one person: {listed(corpus.copied)}."


def _databases(corpus: Corpus) -> Iterator[DatabaseUsed]:
    """Each with one hash over the files that were read of it."""
    for label, (database, records) in sorted(corpus.used.items()):
        sums = sorted(row for each in records.values() for files in each for row in files.sums)
        listing = "".join(f"{sha256} {name}\n" for name, sha256 in sums)
        here = len(database.records)
        yield DatabaseUsed(
            name=label,
            title=database.dataset.title,
            citation=database.dataset.citation,
            records=len(records),
            sha256=hashlib.sha256(listing.encode()).hexdigest(),
            part=(here, database.whole) if here < database.whole else None,
            physionet=bool(database.dataset.version),
            by_record=not corpus.knows_people_of(database),
        )


def _condition(name: str | None, task: Task) -> ConditionUsed:
    suite, folds = task.suite, task.folds
    patients = {id: record.patient for id, record in task.records.items()}
    return ConditionUsed(
        name=name,
        split=describe(suite.split) if suite.split else "none",
        train_records=sorted({id for fold in folds for id in fold.train}),
        valid_records=sorted({id for fold in folds for id in fold.valid}),
        test_records=task.tested,
        patients=patients,
        shared_patients=any(shared_records(fold.train, fold.test, patients) for fold in folds),
        detector=suite.detector.name if suite.detector else None,
        noise=suite.noise.model_dump() if suite.noise else None,
        leads=task.chosen_leads(),
        labels=task.test_labels(),
        sexes={id: record.sex for id, record in task.records.items() if record.sex},
        ages={id: record.age for id, record in task.records.items() if record.age is not None},
        left_out=task.sides.left_out,
        options=suite.model_dump(include=SHAPING_OPTIONS, exclude_none=True)
        | ({task.name: task.options} if task.options else {}),
        thin_classes=list(task.scorer.thin),
    )
