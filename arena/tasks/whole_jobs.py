"""Entries of a beats suite that do the whole job: labellers, and other programs' files."""

from collections.abc import Iterator
from dataclasses import replace

from arena.contracts import Indices, Labels
from arena.data.splits import Fold
from arena.errors import ArenaError, listed
from arena.formats.files.sums import Files
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.jobs.process import JobFailed
from arena.runner.steps import labellers
from arena.runner.steps.learning import Finding, Fitted, Predicted
from arena.tasks.classification import Classification
from arena.tasks.scoring.matching import Match
from arena.tasks.task import Method


def answer_files(study: Classification, method: Method) -> Iterator[tuple[str, Files]]:
    """Each test record's file: `PATH/DATABASE/NAME.EXT`, or where that is plain `PATH/NAME.EXT`."""
    given, suite = method.entry.annotations, study.suite
    assert given
    if suite.noise:
        raise JobFailed("its files were made without this condition's noise.")
    folder, ending = suite.path(given.path, "entries", method.position), given.extension.lstrip(".")
    names = [study.records[id].name for id in study.tested]
    missing = []
    for id, name in zip(study.tested, names, strict=True):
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


def taught(study: Classification, method: Method, seed: int, fold: Fold) -> Job | None:
    """The job that fits the labeller, if it learns."""
    if not method.facts["labeller"][0].learns:
        return None
    numbers, copies, lessons = study.patient_numbers(fold), study.copies(method, testing=False), []
    for id, items in fold.train.items():
        beats, labels = study.annotated_beats(id)[items], study.labels[id][items]
        lessons += [labellers.Lesson(each.at(id), beats, labels, numbers.at(id)) for each in copies]
    labeller = replace(method.one("labeller"), seed=seed)
    return Job(labellers.teach, labeller, lessons, about=f"fitting {labeller}")


def answers(
    study: Classification, method: Method, seed: int, fold: Fold
) -> tuple[PerRecord, Job | None]:
    """Each test record's beats and classes, and the fit behind them."""
    classes = study.class_map
    if method.entry.annotations:
        arguments = PerRecord(method.answers.__getitem__), study.headers, classes
        return for_each(labellers.read_answers, *arguments, about="the file of"), None
    labeller, fitted = method.one("labeller"), taught(study, method, seed, fold)
    labeller = replace(labeller, seed=seed) if fitted else labeller
    signals, about = study.signals(method.entry, testing=True), f"{labeller} on"
    return for_each(labellers.label, signals, labeller, fitted, classes, about=about), fitted


def as_predicted(
    answered: list[tuple[Indices, Labels]], matches: list[Match], fitted: Fitted | None
) -> Predicted:
    classes = [labels[match.rows] for (_, labels), match in zip(answered, matches, strict=True)]
    return Predicted(classes, None, fitted.finding if fitted else Finding())
