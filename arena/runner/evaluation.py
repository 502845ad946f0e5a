"""Running one trial, and putting what it gave into a result."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from arena.board import figures
from arena.board.bundles.recipe import Sources
from arena.board.model import Details, EntryResult, Strip
from arena.contracts import ModelSummary
from arena.errors import ArenaError
from arena.runner.description import add_exposure, add_fit_reports, described, version_of
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.history import History
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.marks import exposure_of
from arena.runner.methods import Trial
from arena.runner.pipelines.method import SIGNAL_STAGES, Method
from arena.runner.snapshot import sources_of
from arena.runner.steps.scoring import Row, Scored
from arena.runner.steps.signals import every_lead, excerpt
from arena.tasks.scoring.matching import Mistake
from arena.tasks.scoring.predictions import PREDICTIONS
from arena.tasks.scoring.scorer import defined

USUAL_REPEATS = 3
AFTER_FIRST_SEEDS = 1_000_000  # in priority
FINGERPRINT_DIGITS = 16
STRIP_BEFORE_S, STRIP_AFTER_S = 2.0, 2.0
RESTING_S = 10.0


@dataclass(frozen=True)
class Evaluated:
    entry: EntryResult
    predictions: dict[str, bytes] = field(default_factory=dict)  # by file name
    details: Details = field(default_factory=Details)
    version: str = ""  # see `version_of`
    sources: Sources | None = None


class SeedRun(NamedTuple):
    """Of one seed."""

    job: Job
    scored: Scored
    history: History

    @property
    def figures(self) -> Any:
        assessment, of_cases, _ = self.scored.seed
        return assessment.counts, assessment.figures, [defined(e.value) for e in of_cases.values()]


@dataclass(frozen=True)
class Evaluation:
    """`repeats` is None unless the user chose it. Jobs with a lower `priority` go first."""

    trial: Trial
    dispatcher: Dispatcher
    repeats: int | None
    priority: int = 0
    on_first_seed: Callable[[EntryResult], None] = lambda entry: None  # if more are to come

    def evaluate(self) -> Evaluated:
        trial, seed = self.trial, self.trial.task.suite.seed
        result, sources = described(trial, seed), sources_of(trial.method)
        try:
            if trial.failure:
                raise JobFailed(trial.failure)
            runs, model = self._every_seed(result)
            shown, first = runs[seed].scored.seed.assessment, runs[seed].history
            strips = [strip_around(trial, mistake, self.dispatcher) for mistake in shown.mistakes]
        except JobFailed as failure:
            result.status, result.error = "failed", str(failure)
            result.fingerprint = digest(result)[:FINGERPRINT_DIGITS]
            return Evaluated(result)
        predictions = self._score(result, runs)
        add_fit_reports(result, trial.method, {at: run.scored.reports for at, run in runs.items()})
        answers = np.frombuffer(predictions[PREDICTIONS], np.uint8)
        jobs = [run.job for run in runs.values()]
        result.fingerprint = digest(result, jobs, answers)[:FINGERPRINT_DIGITS]
        spent = first.seconds
        result.seconds = {stage: round(seconds, 4) for stage, seconds in spent.items()}
        result.metrics |= trial.task.speed(spent)
        result.notes += first.warnings
        details = Details(mistakes=strips, model=model, curves=shown.curves, runs=shown.runs)
        version = version_of(trial, seed, first.files)
        return Evaluated(result, predictions, details, version, sources)

    def _every_seed(self, result: EntryResult) -> tuple[dict[int, SeedRun], ModelSummary | None]:
        """The seeds that matter, and what the first one learned. This sets `result.seeded`.

        The first seed shows which stages draw random numbers. Only those are redone for each seed.
        """
        method = self.trial.method
        count = method.given_seeds or self.repeats or USUAL_REPEATS
        first, *later = range(result.seed, result.seed + count)
        runs = self._run([first], (), self.priority)
        self._add_what_it_was_given(result, runs[first])
        drawn = {*runs[first].history.drew}
        if (stages := drawn & {*SIGNAL_STAGES.values()}) and first:
            runs = self._run([first], stages, self.priority)
        summary = self.trial.pipeline.summary(method.seeded(first, stages), first)
        model = self.dispatcher.results([summary], self.priority)[0].value if summary else None
        varies = bool(drawn) or method.takes_a_seed
        result.seeded = varies or method.fixes_its_seed
        if not (varies and later):
            return runs, model
        self._score(so_far := result.model_copy(), runs)
        self.on_first_seed(so_far)
        # Many estimators take a seed that they never use, and a second seed shows it.
        for seeds in [later] if drawn or self.repeats else [later[:1], later[1:]]:
            runs |= self._run(seeds, stages, self.priority + AFTER_FIRST_SEEDS)
            if all(run.figures == runs[first].figures for run in runs.values()):
                # A network gives the same figures twice only if it seeds torch itself.
                result.seeded = method.fixes_its_seed or method.is_a_network
                return {first: runs[first]}, model
        return runs, model

    def _add_what_it_was_given(self, result: EntryResult, run: SeedRun) -> None:
        """Only a run shows the leads that are read, and the parts that a fit makes."""
        task, method = self.trial.task, self.trial.method
        try:
            add_exposure(result, exposure_of(task, method, run.scored.reports))
        except ArenaError as error:
            raise JobFailed(str(error)) from None
        result.leads = None if method.entry.is_files else len(run.history.leads)

    def _run(self, seeds: list[int], stages: Collection[str], priority: int) -> dict[int, SeedRun]:
        method, pipeline = self.trial.method, self.trial.pipeline
        jobs = [pipeline.assessment(method.seeded(seed, stages), seed) for seed in seeds]
        results = zip(seeds, jobs, self.dispatcher.results(jobs, priority), strict=True)
        return {seed: SeedRun(job, done.value, done.history) for seed, job, done in results}

    def _score(self, result: EntryResult, runs: dict[int, SeedRun]) -> dict[str, bytes]:
        """Returns the files of its predictions."""
        job = self.trial.pipeline.row({seed: run.job for seed, run in runs.items()})
        row: Row = self.dispatcher.results([job], self.priority)[0].value
        for name, value in row.scores.items():
            setattr(result, name, value)
        figures.remembered.update(row.derived)
        return row.predictions


def as_it_ran(
    method: Method, seed: int, job: Callable[[Method], Job], dispatcher: Dispatcher
) -> Method:
    """The method with the seeds that `evaluate` gives it, as that job shows them to be needed."""
    first = method.seeded(seed)
    return method.seeded(seed, dispatcher.results([job(first)])[0].history.drew) if seed else first


def strip_around(
    trial: Trial, mistake: Mistake, dispatcher: Dispatcher, testing: bool = True
) -> Strip:
    task, id = trial.task, mistake.record
    signal = trial.pipeline.signals(trial.method.entry, testing).at(id)
    if leads := signal.lead_set:
        job = Job(
            every_lead, signal, round(RESTING_S * leads.fs), about=f"reading {id}", local=True
        )
        drawn = {"millivolts": [], "leads": dispatcher.value(job)}
        return Strip(**vars(mistake), fs=leads.fs, first_sample=0, **drawn)
    fs, beats = task.records[id].header.fs, task.annotated_beats(id)
    first = max(mistake.sample - round(STRIP_BEFORE_S * fs), 0)
    last = mistake.sample + round(STRIP_AFTER_S * fs)
    job = Job(excerpt, signal, first, last, about=f"reading {id}", local=True)
    return Strip(
        **vars(mistake),
        fs=fs,
        first_sample=first,
        millivolts=dispatcher.value(job),
        beats=beats[(first <= beats) & (beats < last)].tolist(),
    )
