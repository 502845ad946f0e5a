"""The task `beats`: a class for every heartbeat, at annotated or detected positions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arena.contracts import Indices, Labels
from arena.data.classes import CLASS_MAPS, classes_of
from arena.data.corpus import Corpus
from arena.data.paced import without_paced
from arena.data.splits import Chosen, Spans
from arena.data.suite.entries import Entry
from arena.data.suite.model import Suite
from arena.errors import listed
from arena.formats.annotations import BEAT_SYMBOLS, NO_MARKS, Annotations
from arena.tasks.beats.metrics import AAMI_CLASSES, BeatScorer
from arena.tasks.classification import Classification, ClassReference
from arena.tasks.detection import Detection
from arena.tasks.scoring import ec57
from arena.tasks.scoring.episodes import Tallies, merged
from arena.tasks.scoring.matching import Verdicts, match_detections
from arena.tasks.scoring.predictions import EXTRA, Answers, Assessment, Sheet
from arena.tasks.scoring.runs import KINDS, compare_runs
from arena.tasks.task import MarkedRecords

STANDARD_MAPS = [{name: list(s) for name, s in each.items()} for each in CLASS_MAPS.values()]


class Beats(Classification):
    name = "beats"
    predicts = "beat classes"
    scorer_type = BeatScorer
    default_metric = "f1_sv"
    standard = ec57.CITATION

    scorer: BeatScorer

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

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        self.read_annotated(self.sides.records)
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

    def spans(self, id: str) -> Spans:
        beats, fs = self.annotated_beats(id), self.records[id].header.fs
        return beats / fs, (beats + 1) / fs

    def reference(self) -> "BeatReference":
        items, start = self.test_items, self.suite.start
        labels = {id: self.labels[id] for id in items}
        return BeatReference(
            self.scorer, self.marked_records(), labels, items, self.class_map, start
        )

    def _check_symbols(self) -> None:
        """A file's own symbol `n` is not the standard one, so only the suite can say its class."""
        suite = self.suite
        own = {
            s: id for id, r in self.records.items() for s in (r.annotations or NO_MARKS).own_beats
        }
        mapped = {symbol: name for name, symbols in suite.classes.items() for symbol in symbols}
        if wrong := sorted(mapped.keys() - {*BEAT_SYMBOLS, *own}):
            message = f"'{wrong[0]}' is not a beat: {' '.join([*BEAT_SYMBOLS, *own])}."
            raise suite.error(message, "classes", mapped[wrong[0]])
        if own and (suite.classes in STANDARD_MAPS or not own.keys() & mapped.keys()):
            raise suite.error(
                f"{next(iter(own.values()))} labels beats with symbols of its own: {listed(own)}. "
                f"Say what they mean, as in `classes: {{N: [{next(iter(own))}], V: [...]}}`.",
                "classes",
            )
        if unmapped := own.keys() - mapped.keys():
            self.corpus.notes[f"Beats labelled {listed(sorted(unmapped))} are left out."] = None


@dataclass(frozen=True)
class BeatReference(ClassReference):
    """`labels` has the class of each annotated beat, and `tested` those beats that count."""

    records: MarkedRecords
    labels: dict[str, Labels]
    tested: Chosen
    class_map: dict[str, list[str]]
    start: float

    def given_samples(self, id: str) -> Indices:
        return self.records[id][0].beats[self.tested[id]]

    def assess(self, answers: Mapping[str, Answers], seed: int, detected: bool) -> Assessment:
        verdicts: dict[str, Verdicts] = {}
        extra: list[tuple[Any, ...]] = []
        for id, (marks, header) in self.records.items():
            given, labels, tested = answers[id], self.labels[id], self.tested[id]
            assert given.classes is not None
            if not detected:
                verdicts[id] = self.at_given_samples(id, marks.beats[tested], labels[tested], given)
                continue
            match = match_detections(marks, header, self.start, given.samples, tested)
            verdicts[id] = match.verdicts(labels, given.classes, given.probabilities)
            extra += [(id, given.samples[at], given.classes[at]) for at in match.unscored]
        assessment = self.assessment(verdicts, seed)
        if detected:
            assessment.sheets[EXTRA] = Sheet.of(("record", "sample", "predicted"), extra)
        return replace(assessment, runs=self._runs(answers))

    def _runs(self, answers: Mapping[str, Answers]) -> dict[str, Tallies]:
        """Couplets and runs, as `arena score` would count them in the entry's files.

        There are none unless every beat of every test record is tested, under EC57's classes.
        """
        classes, found = self.class_map, []
        for id, (marks, header) in self.records.items():
            is_whole = len(self.tested[id]) == (marks.beats >= round(self.start * header.fs)).sum()
            if not is_whole or not {*classes, *marks.own_beats} <= {*AAMI_CLASSES}:
                return {}
            # The name of an AAMI class is also the symbol of a beat of that class.
            test = Annotations(answers[id].samples, np.asarray(answers[id].classes))
            found.append(compare_runs(marks, test, header.fs, header.length, self.start))
        standard = {name for name in classes if {*classes[name]} & {*CLASS_MAPS["ec57"][name]}}
        gross = merged(found)
        return {name: gross[name] for name, kind in KINDS.items() if kind.members[0] in standard}
