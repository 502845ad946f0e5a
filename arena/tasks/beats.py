"""The task `beats`: a class for every heartbeat, at annotated or detected positions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from arena.contracts import Labels
from arena.data.classes import CLASS_MAPS, classes_of
from arena.data.corpus import Corpus
from arena.data.paced import without_paced
from arena.data.splits import Chosen
from arena.data.suite.entries import Entry
from arena.data.suite.model import Suite
from arena.errors import listed
from arena.formats.annotations import BEAT_SYMBOLS, NO_MARKS
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import Bundle, PerRecord, for_each
from arena.runner.steps.labellers import samples_of
from arena.runner.steps.learning import Predicted
from arena.runner.steps.signals import extract
from arena.tasks import whole_jobs
from arena.tasks.assessment import Assessment, assess_classes
from arena.tasks.beat_runs import RunsReference
from arena.tasks.classification import Classification
from arena.tasks.detection import Detection
from arena.tasks.scoring import ec57, matching
from arena.tasks.scoring.class_metrics import BeatScorer
from arena.tasks.scoring.matching import Verdicts
from arena.tasks.task import LEARNING_OPTIONS, Method, Task

STANDARD_MAPS = [{name: list(s) for name, s in each.items()} for each in CLASS_MAPS.values()]


class Beats(Classification):
    name = "beats"
    scorer_type = BeatScorer
    default_metric = "f1_sv"
    subjects = Detection.subjects
    standard = ec57.CITATION
    meaningless = ("delineator",)

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        listed = (f"{name} ({' '.join(s)})" if s else name for name, s in classes.items())
        return (
            f"Beats were classified as {', '.join(listed)}. "
            f"Scoring followed the beat-by-beat comparison of EC57{cited}."
        )

    @classmethod
    def task_of(cls, entry: Entry) -> str:
        detector_alone = entry.detector and not (
            entry.features or entry.classifier or entry.does_the_whole_job
        )
        return Detection.name if detector_alone else cls.name

    @classmethod
    def options_for(cls, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        if not entry.does_the_whole_job:
            return super().options_for(entry)
        own = {"labeller", "augment", "filter"} if entry.labeller else {"annotations"}
        every = ("detector", "delineator", "filter", *LEARNING_OPTIONS)
        return (), [option for option in every if option not in own]

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        self.read(self.sides.records)
        self.sides = without_paced(suite, corpus, self.sides, self.records)
        self.records = {id: self.records[id] for id in self.sides.records}
        self._check_symbols()
        labels = {}
        for id, record in self.records.items():
            assert record.annotations
            labels[id] = classes_of(record.annotations.beat_symbols, suite.classes)
            labels[id][record.annotations.beats < round(suite.start * record.header.fs)] = ""
        self.split(labels, list(suite.classes))
        self.class_map = suite.classes

    def check(self, method: Method) -> None:
        if method.entry.does_the_whole_job:
            Task.check(self, method)
            if method.entry.annotations:
                method.answers.update(whole_jobs.answer_files(self, method))
            return
        super().check(method)
        for plugin, facts in zip(method.plugins["features"], method.facts["features"], strict=True):
            if facts.per_segment:
                message = f"{plugin} gives one row per segment, and this task needs one per beat."
                raise self.suite.error(message, "entries", method.position, "features")

    def tables(self, method: Method, signals: PerRecord, testing: bool) -> list[PerRecord]:
        beats = self.found(method, testing)
        return [
            for_each(extract, signals, beats, plugin, about=f"{plugin} on")
            for plugin in method.plugins["features"]
        ]

    def labelled_rows(
        self, method: Method, chosen: Chosen, testing: bool
    ) -> tuple[PerRecord, PerRecord]:
        if "detector" not in method.plugins:
            return super().labelled_rows(method, chosen, testing)
        matches = self._matches(method, chosen, testing)
        return (
            for_each(matching.paired_detections, matches, about="labelling"),
            for_each(matching.paired_labels, matches, self._labels, about="labelling"),
        )

    def test_rows(self, method: Method, chosen: Chosen) -> PerRecord:
        if "detector" not in method.plugins:
            return super().test_rows(method, chosen)
        matches = self._matches(method, chosen, testing=True)
        return for_each(matching.detections_to_classify, matches, about="matching")

    def summary(self, method: Method, seed: int) -> Job | None:
        return None if method.entry.does_the_whole_job else super().summary(method, seed)

    def assessment(self, method: Method, seed: int) -> Job:
        folds = []
        for fold in self.folds:
            ids = tuple(fold.test)
            if method.entry.does_the_whole_job:
                answers, fitted = whole_jobs.answers(self, method, seed, fold)
                found = for_each(samples_of, answers, about="matching")
                matches = self.matched(found, self.items(fold.test)).of(ids)
                inputs = answers.of(ids), matches, fitted
                predicted = Job(whole_jobs.as_predicted, *inputs, about="matching")
            else:
                matches = self._matches(method, fold.test, testing=True).of(ids)
                predicted = self.predicted(method, seed, fold)
            folds.append((self.names(ids), matches, self._labels.of(ids), predicted))
        return Job(score_beats, self.scorer, folds, seed, self._runs, about="scoring")

    @property
    def _labels(self) -> PerRecord:
        return self.per_record("labels", self.labels.__getitem__)

    @cached_property
    def _runs(self) -> Job:
        return Bundle(RunsReference.of(self))

    def _check_symbols(self) -> None:
        """A file's own symbol `n` is not the standard one, so only the suite can say its class."""
        suite = self.suite
        own = {
            s: id for id, r in self.records.items() for s in (r.annotations or NO_MARKS).own_beats
        }
        mapped = {symbol: name for name, symbols in suite.classes.items() for symbol in symbols}
        for symbol in sorted(mapped.keys() - {*BEAT_SYMBOLS, *own}):
            message = f"'{symbol}' is not a beat: {' '.join([*BEAT_SYMBOLS, *own])}."
            raise suite.error(message, "classes", mapped[symbol])
        if own and (suite.classes in STANDARD_MAPS or not own.keys() & mapped.keys()):
            raise suite.error(
                f"{next(iter(own.values()))} labels beats with symbols of its own: {listed(own)}. "
                f"Say what they mean, as in `classes: {{N: [{next(iter(own))}], V: [...]}}`.",
                "classes",
            )
        if unmapped := own.keys() - mapped.keys():
            self.corpus.notes[f"Beats labelled {listed(sorted(unmapped))} are left out."] = None

    def _matches(self, method: Method, chosen: Chosen, testing: bool) -> PerRecord:
        if "detector" in method.plugins:
            return self.matched(self.found(method, testing), self.items(chosen))
        return self.of_side(
            "matches", chosen, lambda id: matching.annotated(self.annotated_beats(id), chosen[id])
        )


def score_beats(
    scorer: BeatScorer,
    folds: list[tuple[list[str], list[matching.Match], list[Labels], Predicted]],
    seed: int,
    runs: RunsReference,
) -> Assessment:
    verdicts: dict[str, Verdicts] = {}
    answers = {}
    for *references, predicted in folds:
        for at, (id, match, labels) in enumerate(zip(*references, strict=True)):
            classes, chances = predicted.of_part(at)
            verdicts[id] = match.verdicts(
                labels, match.spread(classes), None if chances is None else match.spread(chances)
            )
            answers[id] = match.detections[match.rows], classes
    assessment = assess_classes(
        scorer, dict(sorted(verdicts.items())), seed, [each.finding for *_, each in folds]
    )
    return replace(assessment, runs=runs.gross(answers))
