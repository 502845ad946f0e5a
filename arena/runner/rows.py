"""One side of a suite's split as arrays, for work outside the arena."""

import numpy as np

from arena.contracts import Floats, Indices, Labels
from arena.data.suite.model import SIDES, Suite
from arena.errors import ArenaError, unknown
from arena.runner.jobs.job import jobs_in, with_results
from arena.runner.jobs.process import JobFailed
from arena.runner.pipelines.classifiers import ClassifierPipeline
from arena.runner.plan import make_plan
from arena.runner.settings import Settings
from arena.runner.steps.rows import Parts, assembled


def rows_of(
    suite: Suite, settings: Settings, side: str, fold: int, condition: str | None
) -> tuple[Floats, Labels, Indices]:
    """With a detector, the rows are the detections that match a beat: a false one has no class."""
    if side not in SIDES:
        raise ArenaError(unknown("side", side, SIDES))
    if condition is not None and condition not in suite.conditions:
        raise ArenaError(f"{suite.name}: {unknown('condition', condition, suite.conditions)}")
    with settings.worker_pool() as dispatcher:
        plan = make_plan(suite, settings, dispatcher)
        if absent := plan.shared.not_installed:
            raise ArenaError(
                f"the features need {', '.join(absent[0].needs)}, which is not installed."
            )
        trial = next(each for each in plan.trials if condition in (None, each.condition))
        pipeline, folds, method = trial.pipeline, trial.task.folds, trial.method.seeded(suite.seed)
        assert isinstance(pipeline, ClassifierPipeline)  # or the plan would have refused `features`
        if not 0 <= fold < len(folds):
            raise ArenaError(f"{suite.name}: has no fold {fold}. Give 0 to {len(folds) - 1}.")
        if not getattr(folds[fold], side):
            raise ArenaError(f"{suite.name}: its split has no `{side}` side.")
        try:
            if trial.failure:
                raise JobFailed(trial.failure)
            parts, labels = pipeline.labelled_parts(method, folds[fold], side)
            needs = jobs_in([parts, labels])
            done = dict(zip((job.key for job in needs), dispatcher.results(needs), strict=True))
            return _arrays(*with_results((parts, labels), lambda job: done[job.key].value))
        except JobFailed as failure:
            raise ArenaError(f"{suite.name}: {failure}") from None


def _arrays(parts: Parts, labels: list[Labels]) -> tuple[Floats, Labels, Indices]:
    rows = assembled(parts, [])
    X = rows.signals.batch(slice(None)) if rows.signals and not rows.X.size else rows.flattened().X
    return X, np.concatenate(labels), rows.groups
