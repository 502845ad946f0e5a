"""A method's beats and their classes, set against the annotated ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arena.contracts import Indices, Labels
from arena.data.classes import CLASS_MAPS
from arena.data.splits import Chosen
from arena.formats.annotations import Annotations
from arena.tasks.beats.metrics import AAMI_CLASSES
from arena.tasks.classification import ClassReference
from arena.tasks.scoring.episodes import Tallies, merged
from arena.tasks.scoring.matching import Verdicts, match_detections
from arena.tasks.scoring.predictions import EXTRA, Answers, Assessment, Sheet
from arena.tasks.scoring.runs import KINDS, compare_runs
from arena.tasks.task import MarkedRecords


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
