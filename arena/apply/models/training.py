"""An entry of a suite, trained and ready to label."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arena.apply.models.manifest import Provenance
from arena.apply.recalling import Recalled
from arena.data.splits import Fold
from arena.formats.annotations import BEAT_SYMBOLS
from arena.formats.files.sums import Files
from arena.formats.reading import Stored
from arena.runner.evaluation import as_it_ran
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.pipelines.method import Method
from arena.runner.pipelines.multilabel import MultilabelPipeline
from arena.runner.steps.predictor import UNCLASSIFIED, Predictor

USUAL_DETECTOR = "house"


@dataclass(frozen=True)
class Trained:
    predictor: Predictor
    provenance: Provenance
    reads: set[str]  # the files that its training opened
    sample: Stored  # a record of its suite, to try it on
    method: Method
    lead: list[str | int]  # in order of preference, as its suite chose it
    thresholds: dict[str, float]


def train(entry: Recalled, dispatcher: Dispatcher) -> Trained:
    """Under the suite's first condition and seed, from the cache if it is there."""
    plan, trial = entry.prepared(dispatcher)
    suite, pipeline, records = plan.suite, trial.pipeline, trial.task.records
    fold = _all_training(trial.task.folds)
    detector = plan.registry.plugin("detector", USUAL_DETECTOR)

    def fit(method: Method) -> Any:
        return pipeline.predictor(method, suite.seed, fold, detector).fitted

    method, done = trial.method, None
    if fit(method):
        method = as_it_ran(method, suite.seed, fit, dispatcher)
        (done,) = dispatcher.results([fit(method)])
    predictor = pipeline.predictor(method, suite.seed, fold, detector)
    learned_from = [records[id] for id in fold.train] if done else []
    people, used = {r.patient for r in learned_from}, {r.database.label for r in learned_from}
    people |= {records[id].patient for id in fold.valid if done}
    theirs = (each.stored.files for each in records.values() if each.patient in people)
    origin = Provenance(
        suite=suite.name,
        entry=entry.name,
        symbols={name: _symbol(name, each) for name, each in predictor.classes.items()},
        records=len(learned_from),
        data=[each for each in plan.shared.data if each.name in used],
        simulated=plan.shared.simulated and bool(used),
        notes=plan.registry.broken,
        seen=sorted({sha256 for files in theirs for sha256 in signal_sums(files)}),
        lead=suite.lead,
        checks_quality=bool(predictor.quality),
    )
    if not (predictor.learner or method.entry.labeller):
        origin.notes += [f"{entry.name} only finds beats, so all are marked Q: unclassified."]
    predictor = replace(predictor, fitted=done.value if done else None)
    reads = set(done.history.reads if done else ())
    sample = records[trial.task.tested[0]].stored
    thresholds = {}
    if isinstance(pipeline, MultilabelPipeline):
        chosen = pipeline.thresholds(method, suite.seed, fold)
        chosen = dispatcher.value(chosen) if isinstance(chosen, Job) else chosen
        thresholds = dict(zip(predictor.classes, chosen.tolist(), strict=True))
    return Trained(predictor, origin, reads, sample, method, plan.shared.lead, thresholds)


def signal_sums(files: Files) -> set[str]:
    return {sha256 for name, sha256 in files.sums if not name.endswith(".hea")}


def _symbol(name: str, symbols: list[str]) -> str:
    """What a WFDB file writes for a class."""
    standard = [each for each in symbols if each in BEAT_SYMBOLS]
    if name in standard or (name in BEAT_SYMBOLS and not standard):
        return name
    return next(iter(standard), UNCLASSIFIED)


def _all_training(folds: list[Fold]) -> Fold:
    if len(folds) == 1:
        return folds[0]
    ids = sorted({id for fold in folds for id in fold.train})
    items = {id: [fold.train[id] for fold in folds if id in fold.train] for id in ids}
    train = {id: np.unique(np.concatenate(each)) for id, each in items.items()}
    return Fold(train, {}, folds[0].valid if folds else {})
