"""Entries of a beats suite that do the whole job: labellers, and other programs' files."""

from collections.abc import Iterator
from dataclasses import replace

from arena.data.splits import Fold
from arena.errors import ArenaError, listed
from arena.formats.files.sums import Files
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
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
        places = [f"{id}.{ending}", *[f"{name}.{ending}"] * (names.count(name) == 1)]
        if path := next((folder / each for each in places if (folder / each).is_file()), None):
            try:
                file = Files.of(path.parent, [path.name])
            except ArenaError as error:
                raise JobFailed(f"{id}: {error}") from None
            yield id, file
        else:
            missing.append(f"{id} ({places[-1]})")
    if missing:
        raise JobFailed(f"{folder} has no annotation file for record {listed(missing)}.")


def fit_job(pipeline: ClassifierPipeline, method: Method, seed: int, fold: Fold) -> Job | None:
    """The job that fits the labeller, if it learns."""
    if not method.facts["labeller"][0].learns:
        return None
    task, numbers = pipeline.task, pipeline.patient_numbers(fold)
    copies, lessons = pipeline.copies(method, testing=False), []
    for id, items in fold.train.items():
        beats, labels = task.annotated_beats(id)[items], task.labels[id][items]
        lessons += [labellers.Lesson(each.at(id), beats, labels, numbers.at(id)) for each in copies]
    labeller = replace(method.one("labeller"), seed=seed)
    return Job(labellers.teach, labeller, lessons, about=f"fitting {labeller}")


def answers(
    pipeline: ClassifierPipeline, method: Method, seed: int, fold: Fold
) -> tuple[Job, Job | None]:
    """Each test record's beats and classes, and the fit behind them."""
    classes = pipeline.task.class_map
    if method.entry.annotations:
        arguments = PerRecord(method.answers.__getitem__), pipeline.headers, classes
        return for_each(labellers.read_answers, *arguments, about="the file of").of(fold.test), None
    labeller, fitted = method.one("labeller"), fit_job(pipeline, method, seed, fold)
    labeller = replace(labeller, seed=seed) if fitted else labeller
    signals, about = pipeline.signals(method.entry, testing=True), f"{labeller} on"
    step = for_each(labellers.label, signals, labeller, fitted, classes, about=about)
    return step.of(fold.test), fitted
