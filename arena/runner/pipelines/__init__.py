"""How an entry is run, as jobs. There is a pipeline for each kind of output that a task wants."""

from arena.runner.pipelines.beats import BeatPipeline
from arena.runner.pipelines.delineators import WavePipeline
from arena.runner.pipelines.multilabel import MultilabelPipeline
from arena.runner.pipelines.pipeline import DetectorPipeline, Pipeline
from arena.runner.pipelines.segments import SegmentPipeline
from arena.tasks.task import Output

PIPELINES: dict[Output, type[Pipeline]] = {
    "beats": DetectorPipeline,
    "waves": WavePipeline,
    "beat classes": BeatPipeline,
    "segment classes": SegmentPipeline,
    "labels": MultilabelPipeline,
}
