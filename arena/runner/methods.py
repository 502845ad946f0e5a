"""From a suite's entry to a method whose plugins are found, imported and checked."""

import itertools
from dataclasses import dataclass, field, replace

from arena.data.suite.document import Keys
from arena.data.suite.entries import REFERENCE, Choice
from arena.data.suite.model import Suite
from arena.data.suite.training import TRAINING_PARTS
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.marks import Exposure, exposure_of
from arena.runner.pipelines import PIPELINES
from arena.runner.pipelines.method import Method
from arena.runner.pipelines.pipeline import Pipeline
from arena.runner.registry.building import METHODS, Plugin
from arena.runner.registry.facts import Facts, facts_of
from arena.runner.registry.registry import Registry, UnknownPlugin
from arena.tasks.task import Task


@dataclass
class Trial:
    """One entry under one condition. With a `failure` or `missing` modules, it does not run."""

    condition: str | None
    pipeline: Pipeline
    method: Method
    failure: str | None = None
    missing: list[str] = field(default_factory=list)
    exposure: Exposure = field(default_factory=Exposure)

    @property
    def task(self) -> Task:
        return self.pipeline.task


def prepare(
    condition: str | None,
    pipeline: Pipeline,
    position: int,
    registry: Registry,
    dispatcher: Dispatcher,
) -> Trial:
    """Raises for a mistake in the suite. A fault in a plugin only marks the trial as failed."""
    task, suite, entry = pipeline.task, pipeline.suite, pipeline.suite.entries[position]
    trial = Trial(condition, pipeline, Method(entry, position, {}, {}))
    for kind, choice, keys in _choices(suite, pipeline, position, condition):
        try:
            beside = suite.path(".", *keys)
            plugin = registry.plugin(kind, choice.name, pipeline.parameters(kind, choice), beside)
            plugin = replace(plugin, untrained=entry.trained_on is None)
            facts = _facts(replace(plugin, seed=suite.seed), suite, keys, dispatcher)
        except UnknownPlugin as error:
            if not registry.broken:
                raise suite.error(str(error), *keys) from None
            trial.failure = f"{'; '.join(registry.broken)}. So: {error}"
        except JobFailed as failure:
            trial.failure = str(failure)
        else:
            trial.method.plugins.setdefault(kind, []).append(plugin)
            trial.method.facts.setdefault(kind, []).append(facts)
            trial.missing += facts.missing
    method, sets = trial.method, len(trial.method.feature_sets)
    if sets in method.encoders.values() or (method.is_a_network and not entry.features):
        given = pipeline.parameters("features", Choice.model_validate("signal"))
        signal = registry.plugin("features", "signal", given)  # where none is listed
        method.plugins.setdefault("features", []).append(signal)
        method.facts.setdefault("features", []).append(_facts(signal, suite, (), dispatcher))
    try:
        if not (trial.failure or trial.missing):
            trial.method = pipeline.completed(method)
    except JobFailed as failure:
        trial.failure = str(failure)
    trial.exposure = exposure_of(task, trial.method)
    if not (trial.failure or trial.missing):
        _require_a_statement(trial)
        try:
            pipeline.check(trial.method)
        except JobFailed as failure:
            trial.failure = str(failure)
    return trial


def _require_a_statement(trial: Trial) -> None:
    """What the arena does not train must say what it was trained on."""
    method, entry = trial.method, trial.method.entry
    learns = any(each.learns for of_kind in method.facts.values() for each in of_kind)
    if entry.does_the_whole_job and not (learns or trial.exposure.external):
        raise trial.task.suite.error(
            f"entry '{entry.name}' is not trained here, so it needs `trained_on`: the records or "
            "databases that it was trained on, such as [ds1, svdb], or [].",
            *("entries", method.position, "trained_on"),
        )


def check_options(suite: Suite, task: type[Task], position: int) -> None:
    entry = suite.entries[position]
    required, meaningless = PIPELINES[task.predicts].options_for(entry)
    for option in required:
        given = getattr(entry, option)
        if not given or (option == "detector" and given.name == REFERENCE):
            message = f"entry '{entry.name}' needs `{option}` for the task {task.name}."
            raise suite.error(message, "entries", position)
    where = "beside a labeller or files" if not required else f"in the task {task.name}"
    for option in (*meaningless, *(["learn_from"] if "delineator" not in required else [])):
        if getattr(entry, option):
            message = f"`{option}` means nothing {where}."
            raise suite.error(message, "entries", position, option)


def _choices(
    suite: Suite, pipeline: Pipeline, position: int, condition: str | None
) -> list[tuple[str, Choice, Keys]]:
    """Each plugin that the entry uses or searches among, with its kind and where it was named."""
    entry = suite.entries[position]
    choices: list[tuple[str, Choice, Keys]] = []
    for kind in METHODS:
        written = getattr(entry, kind, None)  # a reader is no part of an entry
        keys: Keys = ("entries", position, kind)
        if kind == "detector" and not (entry.finds_its_own_beats or entry.is_files):
            imposed = condition is not None and bool(suite.conditions[condition].detector)
            written = pipeline.detector(written, imposed)
            keys = keys if written is entry.detector else ("detector",)
        for index, choice in enumerate(written if isinstance(written, list) else [written]):
            if choice and (kind, choice.name) != ("detector", REFERENCE):
                searched = entry.search if kind == "classifier" else {}
                for values in itertools.product(*searched.values()):
                    parameters = choice.parameters | dict(zip(searched, values, strict=True))
                    tried = choice.model_copy(update={"parameters": parameters})
                    choices.append((kind, tried, (*keys, index)))
    for kind in TRAINING_PARTS:
        if choice := getattr(entry.training, kind, None):
            choices.append((kind, choice, ("entries", position, "training", kind)))
    return choices


def _facts(plugin: Plugin, suite: Suite, keys: Keys, dispatcher: Dispatcher) -> Facts:
    for name, nested in plugin.parameters.items():
        if isinstance(nested, Plugin):
            inner = _facts(nested, suite, (*keys, plugin.name, name), dispatcher)
            if inner.missing:
                return inner
    facts: Facts = dispatcher.value(Job(facts_of, plugin, about=f"loading {plugin}", alone=False))
    if facts.refused:
        raise suite.error(facts.refused[1], *keys, plugin.name, facts.refused[0])
    return facts
