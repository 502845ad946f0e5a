"""Entries of a beats suite that do the whole job: labellers, and other programs' files."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

from arena.contracts import Indices
from arena.data.splits import Chosen, Fold
from arena.errors import ArenaError, listed
from arena.formats.annotations import read_annotations
from arena.formats.files.sums import Files
from arena.formats.recording import Header
from arena.formats.time_base import check_time_base
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord
from arena.runner.jobs.process import JobFailed
from arena.runner.pipelines.classifiers import ClassifierPipeline
from arena.runner.pipelines.method import Method
from arena.runner.steps import labellers
from arena.tasks.classification import Classification


def answer_files(task: Classification, method: Method) -> Iterator[tuple[str, Files]]:
    """Each test record's file: `PATH/DATABASE/NAME.EXT`, or where that is plain `PATH/NAME.EXT`."""
    given, suite = method.entry.annotations, task.suite
    assert given
    if suite.noise:
        raise JobFailed("its files were made without this condition's noise.")
    folder, ending = suite.path(given.path, "entries", method.position), given.extension.lstrip(".")
    names = [task.records[id].name for id in task.tested]
    missing = []
    for id, name in zip(task.tested, names, strict=True):
        places = [f"{id}.{ending}", *([f"{name}.{ending}"] if names.count(name) == 1 else [])]
        if path := next((folder / each for each in places if (folder / each).is_file()), None):
            try:
                file = Files.of(path.parent, [path.name])
                _check_time_base(path, task.records[id].header, task.annotated_beats(id))
            except ArenaError as error:
                raise JobFailed(f"{id}: {error}") from None
            yield id, file
        else:
            missing.append(f"{id} ({places[-1]})")
    if missing:
        raise JobFailed(f"{folder} has no annotation file for record {listed(missing)}.")


def _check_time_base(path: Path, header: Header, reference: Indices) -> None:
    how = header.fs, header.per_frame, header.lead
    marks = read_annotations(path.with_suffix(""), path.suffix[1:], *how)
    check_time_base(path, marks, header.fs, header.length, lambda: reference / header.fs)


def fit_job(pipeline: ClassifierPipeline, method: Method, seed: int, fold: Fold) -> Job | None:
    """The job that fits the labeller, if it learns."""
    if not method.facts["labeller"][0].learns:
        return None
    task, numbers = pipeline.task, pipeline.patient_numbers(fold)
    copies = pipeline.copies(method, testing=False)

    def labelled(side: Chosen, copies: list[PerRecord]) -> Iterator[labellers.LabelledRecord]:
        for (id, items), signals in product(side.items(), copies):
            beats, labels = task.annotated_beats(id)[items], task.labels[id][items]
            yield labellers.LabelledRecord(signals.at(id), beats, labels, numbers.at(id))

    labeller, training = replace(method.one("labeller"), seed=seed), method.training
    sides = list(labelled(fold.train, copies)), list(labelled(fold.valid, copies[:1]))
    about = f"fitting {labeller}"
    return Job(labellers.fit, labeller, *sides, training, about=about, threads=training.threads)
