"""Couplets and runs in an entry's beat labels, counted as `arena score` would in its files."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from arena.contracts import Indices, Labels
from arena.data.classes import CLASS_MAPS
from arena.formats.annotations import Annotations
from arena.formats.recording import Header
from arena.tasks.classification import Classification
from arena.tasks.scoring.class_metrics import AAMI_CLASSES
from arena.tasks.scoring.episodes import Tallies
from arena.tasks.scoring.runs import KINDS, SHORTEST, compare_runs


@dataclass(frozen=True)
class RunsReference:
    """The test records, and the `kinds` of run that the suite's classes can make."""

    kinds: list[str]
    records: dict[str, tuple[Annotations, Header]]
    start: float

    @classmethod
    def of(cls, study: Classification) -> "RunsReference":
        """With no kinds unless every beat of every test record is tested, under EC57's classes."""
        start, classes = study.suite.start, study.class_map
        nothing, records = cls([], {}, start), {}
        for id, items in (pair for fold in study.folds for pair in fold.test.items()):
            marks, header = study.records[id].annotations, study.records[id].header
            assert marks
            is_whole = len(items) == (marks.beats >= round(start * header.fs)).sum()
            if not is_whole or not {*classes, *marks.own_beats} <= {*AAMI_CLASSES}:
                return nothing
            records[id] = marks, header
        standard = {name for name in classes if {*classes[name]} & {*CLASS_MAPS["ec57"][name]}}
        kinds = [name for name, kind in KINDS.items() if kind.members[0] in standard]
        return cls(kinds, records, start) if kinds else nothing

    def gross(self, answers: Mapping[str, tuple[Indices, Labels]]) -> dict[str, Tallies]:
        """From each record's beats and the classes that they were given."""
        # The name of an AAMI class is also the symbol of a beat of that class.
        found = [
            compare_runs(marks, Annotations(*answers[id]), header.fs, header.length, self.start)
            for id, (marks, header) in self.records.items()
        ]
        return {
            kind: {
                size: {
                    rate: np.sum([each[kind][size][rate] for each in found], axis=0).tolist()
                    for rate in ("se", "ppv")
                }
                for size in SHORTEST
            }
            for kind in self.kinds
        }
