"""Results built from made-up counts, for tests of everything downstream of scoring."""

import gzip
import hashlib

import numpy as np

from arena.board.model import (
    ConditionUsed,
    DatabaseUsed,
    Details,
    EntryResult,
    Results,
    SeedResult,
)
from arena.board.store import Board, Origin
from arena.report.publish import publish, refresh
from arena.tasks import task_named
from arena.tasks.scoring.scorer import add_up, as_json

CLASSES = ("N", "S", "V")


def beat_counts(skill, patients=12, seed=0):
    """The same patients for every skill; the first has most of the S beats."""
    random = np.random.default_rng(seed)
    records = {}
    for patient in range(patients):
        beats = {"N": 2000, "S": 900 if patient == 0 else 20, "V": 100 + 10 * patient}
        counts = {}
        for name, wrong in zip(CLASSES, "vnn", strict=True):
            chance = np.clip(skill + random.normal(0, 0.05), 0, 1)
            right = int(random.binomial(beats[name], 1 - (1 - chance) / (20 if name == "N" else 1)))
            counts |= {name + name.lower(): right, name + wrong: beats[name] - right}
        records[f"db/{100 + patient}"] = counts
    return records


def entry(name, *seeds, task="beats", classes=CLASSES, **fields):
    """An entry with one set of records for each seed, or a failed one with none."""
    made = {"name": name, "task": task, "status": "ok" if seeds else "failed"}
    if seeds:
        scorer = task_named(task).scorer_type(classes)
        figures = [as_json(scorer.figures(add_up(records.values()))) for records in seeds]
        made["metrics"] = {
            key: None if value is None else float(np.mean([each[key] for each in figures]))
            for key, value in figures[0].items()
        }
        made |= {"records": seeds[0], "seconds": {"fit": 1.5, "predict": 0.5}}
        if task in ("beats", "segments"):
            made["confusion"] = add_up(seeds[0].values())
        if seeds[1:]:
            made["seeded"] = True
            made["seeds"] = [
                SeedResult(seed=seed, metrics=figures[seed], records=records)
                for seed, records in enumerate(seeds)
            ]
    made |= fields
    return EntryResult(fingerprint=hashlib.sha256(repr(made).encode()).hexdigest()[:16], **made)


def results(*entries, shared=(), patients=None, **fields):
    """`shared` names the conditions that have patients on both sides."""
    records = sorted({record for each in entries for record in each.records})
    conditions = [
        ConditionUsed(
            name=name,
            split="lists",
            train_records=["db/1"],
            test_records=records,
            patients={record: record for record in records} | (patients or {}),
            shared_patients=name in shared,
        )
        for name in dict.fromkeys(each.condition for each in entries)
    ]
    database = DatabaseUsed(
        name="db", title="A database", citation="Its authors 2001", records=13, sha256="ab" * 32
    )
    made = {"suite": "demo", "simulated": False, "task": "beats", "protocol": "p1"}
    made |= {"rank_by": "f1_sv", "classes": list(CLASSES), "data": [database]}
    return Results(**made | {"conditions": conditions, "entries": list(entries)} | fields)


def stored(out, made, details=None):
    """Put results into a results folder, as a run does."""
    board = Board.of(out, made)
    board.begin_run(made.model_copy(update={"entries": []}), out / "demo.yaml", out / "demo.yaml")
    origin = Origin(suite="demo.yaml", plugins=[], data="data", simulated=made.simulated)
    for each in made.entries:
        predictions = {"predictions.csv.gz": gzip.compress(b"record,sample\n", mtime=0)}
        board.add(each, predictions if each.status == "ok" else {}, details or Details(), origin)
    return board


def published(out, made, tracking_uri=None, details=None):
    """Store and publish results, as a run does. Returns the warnings."""
    board = stored(out, made, details)
    ranked, warnings = refresh(board)
    return warnings + publish(board, ranked, tracking_uri)
