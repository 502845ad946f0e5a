"""The task `delineation`: wave boundaries, against the beats that an expert marked."""

from collections.abc import Mapping, Sequence

from arena.data.corpus import Corpus
from arena.data.suite.model import Suite
from arena.tasks.delineation.metrics import DelineationScorer
from arena.tasks.delineation.reference import WaveReference
from arena.tasks.task import Task


class Delineation(Task):
    name = "delineation"
    predicts = "waves"
    scorer_type = DelineationScorer
    default_metric = "t_end_strict_sd_ms"
    default_lead = (0,)
    entrants, unit, failure = "delineators", "marks", "missed"

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        return "Wave boundaries were compared with the annotated marks, within 150 ms."

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        self.read_annotated(self.sides.test)
        for id, record in self.records.items():
            leads, marked = record.header.lead_names, record.database.dataset.annotator
            if marked in leads and marked != (lead := leads[record.header.lead]):
                raise suite.error(
                    f"{id} would be read on lead {lead} and scored by the marks of lead {marked}. "
                    f"Set `lead: {marked}`, or `annotator: {lead}` in `data`.",
                    "lead",
                )

    def reference(self) -> WaveReference:
        return WaveReference(self.marked_records(), self.suite.start)
