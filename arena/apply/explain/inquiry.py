"""Why one beat got its class: the entry's model, from the cache or trained anew, is asked."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.apply.explain.view import Explained
from arena.apply.recalling import Recalled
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
from arena.runner.steps import learning, predictor
from arena.tasks.scoring.ec57 import window
from arena.tasks.scoring.matching import Mistake, nearest

TRAINING_BEATS_SHOWN = 4


def explain_beat(entry: Recalled, condition: str | None, record: str, beat: str) -> Explained:
    with entry.settings.worker_pool() as dispatcher:
        try:
            plan, trial = entry.prepared(dispatcher, condition)
            if not (isinstance(trial.pipeline, BeatPipeline) and trial.method.entry.classifier):
                raise ArenaError(f"{entry.suite.file}: '{entry.name}' is not a beat classifier.")
            about = _Inquiry(trial, trial.pipeline, dispatcher, record).about(beat)
        except JobFailed as error:
            raise ArenaError(f"{entry.suite.file}: entry '{entry.name}' failed: {error}") from None
    simulated = plan.shared.simulated
    return Explained(entry.name, entry.suite.name, condition, simulated, *about, entry.notes)


class _Inquiry:
    def __init__(
        self, trial: Trial, pipeline: BeatPipeline, dispatcher: Dispatcher, record: str
    ) -> None:
        self.trial, self.pipeline, self.dispatcher = trial, pipeline, dispatcher
        self.id, seed = self._id_of(record), pipeline.suite.seed
        self.seed, self.fs = seed, pipeline.records[self.id].header.fs
        self.method = as_it_ran(
            trial.method, seed, lambda method: pipeline.assessment(method, seed), dispatcher
        )

    def about(self, beat: str) -> tuple[int, Strip, bool, list[str] | None, list[Strip]]:
        task, id, number = self.pipeline.task, self.id, self._number_of(beat)
        tested = [fold for fold in task.folds if number in fold.test.get(id, ())]
        # An untested beat's record is classified by itself, with the first model.
        fold = (*tested, replace(task.folds[0], test={id: np.arange(len(task.labels[id]))}))[0]
        sample = int(task.annotated_beats(id)[number])
        predicted, job = self._asked(fold, sample)
        told: Explanation | None = self._value(job)
        strip = self._strip(id, sample, str(task.labels[id][number]), str(predicted))
        behind = self._training_beats(fold, told.training_rows) if told else []
        return number, strip, bool(tested), list(told.lines) if told else None, behind

    def _asked(self, fold: Fold, sample: int) -> tuple[str, Job]:
        """The class that the suite gave the beat, and the job that says why."""
        pipeline, how = self.pipeline, (self.method, self.seed, fold)
        if self.method.entry.quality:
            samples, labels, _ = self._value(pipeline.answers(*how)[0].at(self.id))
            row, signal = self._row(samples, sample), pipeline.signals(self.method.entry, True)
            asked = predictor.explain, pipeline.predictor(*how), signal.at(self.id), samples[row]
            return labels[row], Job(*asked, about="explaining")
        parts, part = pipeline.test_parts(self.method, fold), list(fold.test).index(self.id)
        rows, samples = self._value([parts.rows, pipeline.found(self.method, True).at(self.id)])
        row = self._row(samples[rows[part]], sample)
        model = pipeline.learner(self.method, self.seed), pipeline.fitted(*how)
        overall = sum(map(len, rows[:part])) + row
        job = Job(learning.explain, *model, parts, overall, about="explaining")
        return self._value(pipeline.predicted(*how)).classes[part][row], job

    def _row(self, classified: Indices, sample: int) -> int:
        gaps = np.abs(classified - sample)
        if not (gaps <= window(self.fs)).any():
            raise ArenaError(f"{self.id}: the beat at sample {sample} was missed, so has no class.")
        return int(gaps.argmin())

    def _id_of(self, name: str) -> str:
        records = self.pipeline.records
        for id, record in records.items():
            if name in (id, record.name, f"{record.database.name}/{record.name}"):
                return id
        message = unknown("record", name, [record.name for record in records.values()])
        raise ArenaError(f"{self.pipeline.suite.file}: {message}")

    def _number_of(self, beat: str) -> int:
        beats, digits = self.pipeline.task.annotated_beats(self.id), beat.removeprefix("@")
        if digits.isdecimal() and len(beats):
            if beat == digits and int(beat) < len(beats):
                return int(beat)
            if beat != digits and int(digits) <= beats[-1] + self.fs:
                return int(nearest(beats, np.array([int(digits)]))[0])
        raise ArenaError(
            f"{self.id}: has no beat '{beat}'. Give a number from 0 to {len(beats) - 1}, "
            "or @SAMPLE."
        )

    def _training_beats(self, fold: Fold, wanted: Sequence[int]) -> list[Strip]:
        pipeline, method = self.pipeline, self.method.in_training
        beats: list[tuple[str, int, str]] = []
        labelled = pipeline.labelled_rows(method, fold.train, testing=False)
        for id in fold.train if wanted else ():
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
