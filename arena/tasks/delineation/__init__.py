"""The task `delineation`: wave boundaries, against the beats that an expert marked."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from arena.data.corpus import Corpus
from arena.data.suite.model import Suite
from arena.tasks.delineation.marks import SCORED_POINTS
from arena.tasks.delineation.metrics import DelineationScorer, strict_name
from arena.tasks.delineation.reference import WaveReference
from arena.tasks.scoring.metrics import Figures
from arena.tasks.task import Task


class Delineation(Task):
    name = "delineation"
    predicts = "waves"
    scorer_type = DelineationScorer
    default_metric = "t_end_strict_sd_ms"
    default_lead = (0,)
    entrants, unit, failure = "delineators", "marks", "missed"
    subjects: ClassVar = (
        SCORED_POINTS
        | {f"{point}_strict": f"{name} strict" for point, name in SCORED_POINTS.items()}
        | {"p": "P"}
    )

    @classmethod
    def columns(cls, rank_by: str, classes: Sequence[str], rows: Sequence[Figures]) -> list[str]:
        usual = [f"{at}_{name}" for at in SCORED_POINTS for name in ("se", "mean_ms", "sd_ms")]
        usual.append("p_sp")
        return [strict, *usual] if (strict := strict_name(rank_by)) else usual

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
