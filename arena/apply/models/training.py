"""An entry of a suite, trained and ready to label."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arena.board.model import DatabaseUsed
from arena.data.splits import Fold
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed, unknown
from arena.formats.annotations import BEAT_SYMBOLS
from arena.formats.files.sums import Files
from arena.formats.reading import Stored
from arena.runner.evaluation import as_it_ran
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.process import JobFailed
from arena.runner.jobs.reads import Reads
from arena.runner.pipelines.beats import BeatPipeline
from arena.runner.pipelines.labellers import fit_job
from arena.runner.plan import make_plan
from arena.runner.settings import Settings
from arena.runner.steps.labelling import UNCLASSIFIED, Model
from arena.tasks.beats import Beats

DEFAULT_DETECTOR = "house"
SIMULATED = "The model was trained on SIMULATED data: its labels say nothing about real patients."


@dataclass(frozen=True)
class Provenance:
    """Where a model comes from. `symbols` has the WFDB symbol of each of its classes.

    `seen` has the sums of its training patients' signal files; `lead`, the leads that it prefers.
    """

    suite: str
    entry: str
    symbols: dict[str, str]
    records: int
    data: list[DatabaseUsed]
    simulated: bool
    notes: list[str]
    seen: list[str]
    lead: list[str | int]


def check_entry(suite: Suite, entry: str) -> None:
    if suite.task != Beats.name:
        raise ArenaError(f"{suite.file}: its task is {suite.task}; --suite needs the task beats.")
    if entry not in (names := [each.name for each in suite.entries]):
        raise ArenaError(f"{suite.file}: --entry names an {unknown('entry', entry, names)}")


@dataclass(frozen=True)
class Trained:
    """`reads` has the files that its training opened."""

    model: Model
    provenance: Provenance
    reads: Reads
    sample: Stored  # a record of its suite, to try it on


def train(suite: Suite, settings: Settings, dispatcher: Dispatcher) -> Trained:
    """The entry under the suite's first condition and seed, from the cache if it is there."""
    (entry,) = settings.only
    if any(each.annotations for each in suite.entries if each.name == entry):
        raise ArenaError(f"{suite.file}: entry '{entry}' is another program's files, and no model.")
    plan = make_plan(suite, settings, dispatcher)
    for absent in plan.shared.not_installed:
        raise ArenaError(f"entry '{entry}' needs {listed(absent.needs)}, which is not installed.")
    trial, notes, seed = plan.trials[0], list(plan.registry.broken), suite.seed
    if trial.failure:
        raise JobFailed(trial.failure)
    pipeline, method = trial.pipeline, trial.method.seeded(seed)
    classes, fold, learner, done = {UNCLASSIFIED: [UNCLASSIFIED]}, Fold({}, {}), None, None
    if not isinstance(pipeline, BeatPipeline):
        notes.append(f"{entry} only finds beats, so all are marked {UNCLASSIFIED}: unclassified.")
    elif "labeller" in method.plugins:
        classes, every = suite.classes, _all_training(trial.task.folds)
        if lesson := fit_job(pipeline, method, seed, every):
            fold, (done,) = every, dispatcher.results([lesson])
    else:
        classes, fold = suite.classes, _all_training(trial.task.folds)
        fit = partial(pipeline.fitted, seed=seed, fold=fold)
        method = as_it_ran(method, seed, fit, dispatcher)
        learner, (done,) = pipeline.learner(method, seed), dispatcher.results([fit(method)])

    if "labeller" in method.plugins:
        finder = replace(method.one("labeller"), seed=seed)
    else:
        usual = plan.registry.plugin("detector", DEFAULT_DETECTOR)
        (finder,) = method.plugins.get("detector", [usual])
    features, fitted = method.plugins.get("features", []), done.value if done else None
    symbols = {name: _symbol(name, each) for name, each in classes.items()}
    used = {pipeline.records[id].database.label for id in fold.train}
    data = [each for each in plan.shared.data if each.name in used]
    simulated = plan.shared.simulated and bool(data)
    people = {pipeline.records[id].patient for id in fold.train}
    theirs = (each.stored.files for each in pipeline.records.values() if each.patient in people)
    seen = sorted({sha256 for files in theirs for sha256 in signal_sums(files)})
    about = len(fold.train), data, simulated, notes, seen, list(suite.lead)
    return Trained(
        Model(method.entry.filter, finder, features, learner, fitted, classes),
        Provenance(suite.name, entry, symbols, *about),
        done.history.reads if done else {},
        pipeline.records[trial.task.tested[0]].stored,
    )


def signal_sums(files: Files) -> set[str]:
    return {sha256 for name, sha256 in files.sums if not name.endswith(".hea")}


def _symbol(name: str, symbols: list[str]) -> str:
    """What a WFDB file writes for a class."""
    standard = [each for each in symbols if each in BEAT_SYMBOLS] or [name] * (name in BEAT_SYMBOLS)
    return name if name in standard else next(iter(standard), UNCLASSIFIED)


def _all_training(folds: list[Fold]) -> Fold:
    if len(folds) == 1:
        return folds[0]
    ids = sorted({id for fold in folds for id in fold.train})
    items = ([fold.train[id] for fold in folds if id in fold.train] for id in ids)
    return Fold(
        {id: np.unique(np.concatenate(each)) for id, each in zip(ids, items, strict=True)}, {}
    )
