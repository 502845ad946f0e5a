"""Giving a whole record its labels: from a row of features, or from another program's table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import Floats
from arena.data.splits import Chosen, Fold
from arena.data.suite.entries import Choice, Entry
from arena.errors import ArenaError, listed
from arena.formats.files.sums import Files
from arena.formats.lead_set import standard_name
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.pipelines.method import Method, TrainingSet
from arena.runner.pipelines.pipeline import LEARNING_OPTIONS
from arena.runner.pipelines.segments import RowPerSegment
from arena.runner.steps import learning, scoring
from arena.runner.steps.segments import SegmentBounds, Segmenting
from arena.tasks.multilabel import Multilabel
from arena.tasks.multilabel.given import read_probabilities
from arena.tasks.multilabel.metrics import USUAL_THRESHOLD
from arena.tasks.multilabel.reference import WHOLE_RECORD


class MultilabelPipeline(RowPerSegment):
    required = ("classifier",)
    meaningless = ("delineator", "labeller", "annotations", "quality", "balance")
    maps_signals = True

    task: Multilabel

    @classmethod
    def options_for(cls, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        if not entry.probabilities:
            return cls.required, cls.meaningless
        every = ("detector", "delineator", "filter", "quality", *LEARNING_OPTIONS)
        return (), [option for option in every if option != "probabilities"]

    def __init__(self, task: Multilabel) -> None:
        super().__init__(task)
        self.lead_set = task.leads
        self._tables: dict[int, list[dict[str, Floats]]] = {}  # by entry, then seed, then record

    def parameters(self, kind: str, choice: Choice) -> dict[str, Any]:
        """`signal` gives the suite's leads in their order and at their rate, unless told not to.

        An entry that asks for twelve also runs under a condition that keeps fewer.
        """
        if (kind, choice.name) != ("features", "signal"):
            return choice.parameters
        names, chosen = self.task.leads.names, self.task.leads.chosen
        leads = choice.parameters.get("leads", len(names))
        if type(leads) is int and leads > 0:
            first = sorted(names, key=chosen.__ne__)[:leads]
            leads = [name for name in names if name in first]
        elif isinstance(leads, str | list):
            leads = [standard_name(str(each)) for each in np.atleast_1d(leads)]
            leads = [name for name in leads if name in names or not self.suite.leads] or leads
        return {"fs": self.task.leads.fs} | choice.parameters | {"leads": leads}

    def completed(self, method: Method) -> Method:
        method = super().completed(method)
        if not (written := method.entry.probabilities):
            return method
        varied = any(each.leads for each in self.suite.conditions.values())
        if self.suite.noise or (self.suite.leads and varied):
            raise JobFailed("its table was not made with this condition's noise or leads.")
        path = self.suite.path(written, "entries", method.position, "probabilities")
        try:
            method.answers[""] = Files.of(path.parent, [path.name])
            by_seed = self._tables[method.position] = read_probabilities(path, self.task)
        except ArenaError as error:
            raise JobFailed(str(error)) from None
        return replace(method, given_seeds=len(by_seed))

    def check(self, method: Method) -> None:
        super().check(method)
        self.require_detector(method, "its features read beats")

    def training_set(self, method: Method) -> TrainingSet:
        notes, valid = [], self.task.folds[0].valid
        if (tables := self._tables.get(method.position)) and not self._validates(tables[0]):
            said = f"Its table lacks validation records, so F1 has the threshold {USUAL_THRESHOLD}."
            notes += [said] if valid else []
        rates = [
            facts.parameters.get("fs") for p, facts in method.feature_sets if p.name == "signal"
        ]
        if max(filter(None, rates), default=0) > (fs := self.task.leads.fs):
            larger = [
                n for n, each in self.task.corpus.databases.items() if max([0, *each.rates]) > fs
            ]
            notes.append(
                f"Its signal is interpolated from {fs:g} Hz."
                + (
                    f" For the finer files of {listed(larger)}, give `fs` under `data`."
                    if larger
                    else ""
                )
            )
        return TrainingSet(notes=notes)

    def summary(self, method: Method, seed: int) -> None:
        return None

    def assessment(self, method: Method, seed: int) -> Job:
        folds = [
            (self._answers(method, seed, fold, "test"), self.thresholds(method, seed, fold))
            for fold in self.task.folds
        ]
        return Job(scoring.of_labels, self.scoring(method, seed), folds, about="scoring")

    def thresholds(self, method: Method, seed: int, fold: Fold) -> Job | Floats:
        tables = self._tables.get(method.position)
        if not fold.valid or (tables and not self._validates(tables[0])):
            return np.full(len(self.task.scorer.classes), USUAL_THRESHOLD)
        labels = self.labelled_rows(method, fold.valid, False)[1].of(fold.valid)
        said = self._answers(method, seed, fold, "valid")
        return Job(scoring.thresholds, said, labels, about="choosing thresholds")

    def bounds(self, id: str) -> SegmentBounds:
        header, fs = self.records[id].header, self.task.leads.fs
        ends = np.array([round(header.length * fs / header.fs)])
        return SegmentBounds(WHOLE_RECORD, ends, fs, fs, self.task.seconds)

    def segmenting(self, method: Method) -> Segmenting:
        task = self.task
        return Segmenting(
            task.seconds, False, task.leads.fs, task.summaries, method.reads_beats, task.leads
        )

    def _validates(self, table: dict[str, Floats]) -> bool:
        return table.keys() >= self.task.folds[0].valid.keys()

    def _answers(self, method: Method, seed: int, fold: Fold, side: str) -> Job:
        chosen: Chosen = getattr(fold, side)
        if tables := self._tables.get(method.position):
            table = tables[seed - self.suite.seed]
            return Job(learning.as_given, np.array([table[id] for id in chosen]), about="reading")
        learner, parts = (
            self.learner(method, seed),
            self.parts(method, fold, self.items(chosen), side),
        )
        about = f"predicting with {learner.classifier}"
        return Job(learning.predict, learner, self.fitted(method, seed, fold), parts, about=about)
