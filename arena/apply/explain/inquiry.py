"""Why one beat got its class: the entry's model, from the cache or trained anew, is asked."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.apply.explain.view import Explained
from arena.apply.models.recalling import as_last_run
from arena.board.model import Strip
from arena.contracts import Explanation, Indices
from arena.data.splits import Fold
from arena.errors import ArenaError, unknown
from arena.runner.evaluation import as_it_ran, strip_around
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job, with_results
from arena.runner.jobs.process import JobFailed
from arena.runner.methods import Trial
from arena.runner.pipelines.beats import BeatPipeline
from arena.runner.plan import make_plan
from arena.runner.settings import Settings
from arena.runner.steps import learning
from arena.tasks.scoring.ec57 import window
from arena.tasks.scoring.matching import Mistake, nearest

TRAINING_BEATS_SHOWN = 4


def explain_beat(
    suite_name: str | None, settings: Settings, condition: str | None, record: str, beat: str
) -> Explained:
    (entry,), (suite, settings) = settings.only, as_last_run(suite_name, settings)
    names = [each.name for each in suite.entries]
    if entry not in names:
        raise ArenaError(f"{suite.file}: {unknown('entry', entry, names)}")
    if condition is not None and condition not in suite.conditions:
        raise ArenaError(f"{suite.file}: {unknown('condition', condition, suite.conditions)}")
    with settings.workforce() as dispatcher:
        plan = make_plan(suite, settings, dispatcher)
        trial = next((each for each in plan.trials if condition in (None, each.condition)), None)
        if (
            trial is None
            or not isinstance(trial.pipeline, BeatPipeline)
            or trial.method.entry.does_the_whole_job
        ):
            raise ArenaError(f"{suite.file}: '{entry}' is not an installed beat classifier.")
        try:
            if trial.failure:
                raise JobFailed(trial.failure)
            return _Inquiry(trial, trial.pipeline, dispatcher).about(
                record, beat, plan.shared.simulated
            )
        except JobFailed as failure:
            raise ArenaError(f"{suite.file}: entry '{entry}' failed: {failure}") from None


class _Inquiry:
    def __init__(self, trial: Trial, pipeline: BeatPipeline, dispatcher: Dispatcher) -> None:
        self.trial, self.pipeline, self.dispatcher = trial, pipeline, dispatcher
        seed = self.seed = pipeline.suite.seed
        self.method = as_it_ran(
            trial.method, seed, lambda m: pipeline.assessment(m, seed), dispatcher
        )

    def about(self, record: str, beat: str, simulated: bool) -> Explained:
        pipeline, method = self.pipeline, self.method
        id = self._record(record)
        number = self._beat_number(id, beat)
        fold = next((f for f in pipeline.task.folds if number in f.test.get(id, ())), None)
        tested = fold is not None
        if fold is None:  # classify its record by itself, with the first model
            fold = Fold(
                pipeline.task.folds[0].train, {id: np.arange(len(pipeline.task.labels[id]))}
            )
        position = self._position(id, number)
        parts = pipeline.test_parts(method, fold)
        rows = self._value(parts.rows)
        part = list(fold.test).index(id)
        if position not in rows[part]:
            raise ArenaError(f"{id}: the detector missed beat {number}, so it has no class.")
        row = int(np.searchsorted(rows[part], position))
        predicted = self._value(pipeline.predicted(method, self.seed, fold)).classes[part][row]
        learner, fitted = (
            pipeline.learner(method, self.seed),
            pipeline.fitted(method, self.seed, fold),
        )
        overall_row = sum(map(len, rows[:part])) + row
        told: Explanation | None = self._value(
            Job(learning.explain, learner, fitted, parts, overall_row, about="explaining")
        )
        sample = int(pipeline.task.annotated_beats(id)[number])
        return Explained(
            entry=method.entry.name,
            suite=pipeline.suite.name,
            simulated=simulated,
            number=number,
            beat=self._strip(id, sample, str(pipeline.task.labels[id][number]), str(predicted)),
            tested=tested,
            lines=None if told is None else list(told.lines),
            training_beats=self._training_beats(fold, told.training_rows if told else ()),
        )

    def _record(self, name: str) -> str:
        records = self.pipeline.records
        for id, record in records.items():
            if name in (id, record.name, f"{record.database.name}/{record.name}"):
                return id
        message = unknown("record", name, [record.name for record in records.values()])
        raise ArenaError(f"{self.pipeline.suite.file}: {message}")

    def _beat_number(self, id: str, beat: str) -> int:
        beats, digits = self.pipeline.task.annotated_beats(id), beat.removeprefix("@")
        if digits.isdecimal() and len(beats):
            if beat == digits and int(beat) < len(beats):
                return int(beat)
            if beat != digits and int(digits) <= beats[-1] + self.pipeline.records[id].header.fs:
                return int(nearest(beats, np.array([int(digits)]))[0])
        raise ArenaError(
            f"{id}: has no beat '{beat}'. Give a number from 0 to {len(beats) - 1}, or @SAMPLE."
        )

    def _position(self, id: str, number: int) -> int:
        """The annotated beat's place in the sequence that the entry works on; -1 if missed."""
        found: Indices = self._value(self.pipeline.found(self.method, testing=True).at(id))
        if "detector" not in self.method.plugins:
            return number
        sample = self.pipeline.task.annotated_beats(id)[number]
        gaps = np.abs(found - sample)
        close = len(found) and gaps.min() <= window(self.pipeline.records[id].header.fs)
        return int(gaps.argmin()) if close else -1

    def _training_beats(self, fold: Fold, wanted: Sequence[int]) -> list[Strip]:
        if not wanted:
            return []
        pipeline, method = self.pipeline, self.method
        beats: list[tuple[str, int, str]] = []
        labelled = pipeline.labelled_rows(method, fold.train, testing=False)
        for id in fold.train:
            rows, labels = (self._value(each.at(id)) for each in labelled)
            samples = self._value(pipeline.found(method, testing=False).at(id))[rows]
            own = [(id, *beat) for beat in zip(samples.tolist(), labels.tolist(), strict=True)]
            beats += own * len(pipeline.copies(method, testing=False))
        return [self._strip(*beats[row], "") for row in wanted[:TRAINING_BEATS_SHOWN]]

    def _strip(self, id: str, sample: int, reference: str, predicted: str) -> Strip:
        beat = Mistake(id, sample, reference, predicted, count=1)
        return strip_around(self.trial, beat, self.dispatcher, testing=bool(predicted))

    def _value(self, planned: Any) -> Any:
        return with_results(planned, self.dispatcher.value)
