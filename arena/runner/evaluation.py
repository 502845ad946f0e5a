"""Running one trial, and putting what it gave into a result."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arena.board.model import Details, EntryResult, SeedResult, Strip
from arena.contracts import ModelSummary
from arena.runner.description import add_findings, described, version_of
from arena.runner.jobs.dispatch import Dispatcher, Result
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.methods import Trial
from arena.runner.pipelines.method import SIGNAL_STAGES, Method
from arena.runner.steps.signals import excerpt
from arena.tasks.scoring.matching import Mistake
from arena.tasks.scoring.metrics import Figures, add_up, as_json
from arena.tasks.scoring.predictions import PREDICTIONS, Assessment, prediction_files

FINGERPRINT_DIGITS = 16
STRIP_BEFORE_S, STRIP_AFTER_S = 2.0, 2.0


@dataclass(frozen=True)
class Evaluated:
    entry: EntryResult
    predictions: dict[str, bytes] = field(default_factory=dict)  # by file name
    details: Details = field(default_factory=Details)
    version: str = ""  # see `version_of`


def evaluate(trial: Trial, seeds: list[int], dispatcher: Dispatcher, priority: int) -> Evaluated:
    result = described(trial, seeds[0])
    try:
        if trial.failure:
            raise JobFailed(trial.failure)
        runs, model = _run(trial, seeds, dispatcher, priority)
        by_seed = {seed: done.value.assessment for seed, (_, done) in runs.items()}
        shown = by_seed[seeds[0]]
        strips = [strip_around(trial, mistake, dispatcher) for mistake in shown.mistakes]
    except JobFailed as failure:
        result.status, result.error = "failed", str(failure)
        result.fingerprint = digest(result)[:FINGERPRINT_DIGITS]
        return Evaluated(result)
    jobs, first = [job for job, _ in runs.values()], runs[seeds[0]][1].history
    _fill_in_scores(result, trial, by_seed)
    add_findings(
        result, trial.method, {seed: done.value.findings for seed, (_, done) in runs.items()}
    )
    predictions = prediction_files(by_seed)
    answers = np.frombuffer(predictions[PREDICTIONS], np.uint8)
    result.fingerprint = digest(result, jobs, answers)[:FINGERPRINT_DIGITS]
    result.seconds = {stage: round(seconds, 4) for stage, seconds in first.seconds.items()}
    result.metrics |= trial.task.speed(first.seconds)
    result.notes += first.warnings
    details = Details(mistakes=strips, model=model, curves=shown.curves, runs=shown.runs)
    return Evaluated(result, predictions, details, version_of(trial, seeds[0], first.reads))


def _run(
    trial: Trial, seeds: list[int], dispatcher: Dispatcher, priority: int
) -> tuple[dict[int, tuple[Job, Result]], ModelSummary | None]:
    """Each seed's assessment, and what the first one learned.

    The first seed shows which stages draw random numbers. Only those are redone for each seed.
    """

    def run(
        seeds: list[int], stages: Collection[str], summarised: bool
    ) -> tuple[dict[int, tuple[Job, Result]], Any]:
        methods = [trial.method.seeded(seed, stages) for seed in seeds]
        jobs = [trial.pipeline.assessment(*pair) for pair in zip(methods, seeds, strict=True)]
        summary = trial.pipeline.summary(methods[0], seeds[0]) if summarised else None
        done = dispatcher.results([*jobs, summary] if summary else jobs, priority)
        model = done.pop().value if summary else None
        return dict(zip(seeds, zip(jobs, done, strict=True), strict=True)), model

    runs, model = run(seeds[:1], (), summarised=True)
    stages = {*runs[seeds[0]][1].history.by_chance} & {*SIGNAL_STAGES.values()}
    if stages and seeds[0]:
        runs, model = run(seeds[:1], stages, summarised=True)
    if stages or trial.method.takes_a_seed:
        runs |= run(seeds[1:], stages, summarised=False)[0]
    return runs, model


def as_it_ran(
    method: Method, seed: int, job: Callable[[Method], Job], dispatcher: Dispatcher
) -> Method:
    """The method with the seeds that `evaluate` gives it, as that job shows them to be needed."""
    first = method.seeded(seed)
    return (
        method.seeded(seed, dispatcher.results([job(first)])[0].history.by_chance)
        if seed
        else first
    )


def _fill_in_scores(result: EntryResult, trial: Trial, by_seed: dict[int, Assessment]) -> None:
    scorer = trial.task.scorer
    runs = [
        SeedResult(
            seed=seed,
            metrics=as_json(scorer.metrics(add_up(each.counts.values()))) | each.figures,
            records=each.counts,
        )
        for seed, each in by_seed.items()
    ]
    result.metrics = {name: _mean([run.metrics for run in runs], name) for name in runs[0].metrics}
    result.records = runs[0].records
    result.seeds = runs if len(runs) > 1 else []
    if scorer.confusion(total := add_up(result.records.values())):
        result.confusion = dict(sorted(total.items()))


def _mean(runs: list[Figures], name: str) -> float | None:
    defined = [value for run in runs if (value := run.get(name)) is not None]
    return sum(defined) / len(defined) if defined else None


def strip_around(
    trial: Trial, mistake: Mistake, dispatcher: Dispatcher, testing: bool = True
) -> Strip:
    task, id = trial.task, mistake.record
    fs, beats = task.records[id].header.fs, task.annotated_beats(id)
    first = max(mistake.sample - round(STRIP_BEFORE_S * fs), 0)
    last = mistake.sample + round(STRIP_AFTER_S * fs)
    signal = trial.pipeline.signals(trial.method.entry, testing).at(id)
    job = Job(excerpt, signal, first, last, about=f"reading {id}", local=True)
    return Strip(
        **vars(mistake),
        fs=fs,
        first_sample=first,
        millivolts=dispatcher.value(job),
        beats=beats[(first <= beats) & (beats < last)].tolist(),
    )
