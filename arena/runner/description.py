"""What a result says of the method that gave it: its parts, parameters, marks and sources."""

import contextlib
import importlib.metadata
import platform
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from pydantic_core import to_json

from arena.board.model import Credit, EntryResult, Fit, Search
from arena.data.suite.entries import ABOUT_AN_ENTRY, REFERENCE
from arena.data.suite.training import TRAINING_PARTS
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.job import files_in
from arena.runner.jobs.origins import is_the_arena
from arena.runner.marks import Exposure
from arena.runner.methods import Trial
from arena.runner.pipelines.method import Method
from arena.runner.registry.building import METHODS
from arena.runner.registry.sources import BUILT_IN
from arena.runner.steps.learning import FitReport

LIBRARIES = (
    "ecg-arena",
    "numpy",
    "scipy",
    "scikit-learn",
    "scikit-fuzzy",
    "torch",
    "numba",
    "wfdb",
)


def described(trial: Trial, seed: int) -> EntryResult:
    method, entry = trial.method, trial.method.entry
    facts = [each for of_kind in method.facts.values() for each in of_kind]
    plugins = [each for of_kind in method.plugins.values() for each in of_kind]
    packages = {p.source.origin for p in plugins if not p.source.files} - {BUILT_IN}
    libraries = (*LIBRARIES, *sorted(packages.union(*(each.requires for each in facts))))
    credits = list({each.model_dump_json(): each for each in _credits(trial)}.values())
    training_set = trial.pipeline.training_set(method)
    credits += [
        Credit(part="training set", name=name, citation=citation)
        for name, citation in training_set.citations.items()
    ]
    result = EntryResult(
        name=entry.name,
        condition=trial.condition,
        task=trial.task.name,
        status="ok",
        notes=[*entry.notes, *training_set.notes],
        fits=[Fit(train=train, test=test) for train, test in training_set.folds],
        seed=seed,
        parameters=spelled_out(method) | trial.task.method_options(),
        transductive=not trial.failure and trial.pipeline.is_transductive(method),
        adapted=entry.adapted,
        own_beats=entry.finds_its_own_beats,
        citations=list(dict.fromkeys(each.citation for each in credits if each.citation)),
        credits=credits,
        versions={"python": platform.python_version()} | _versions(libraries),
    )
    add_exposure(result, trial.exposure)
    return result


def add_exposure(result: EntryResult, exposure: Exposure) -> None:
    notes = list(dict.fromkeys([*result.notes, *exposure.notes]))
    for name, value in (vars(exposure) | {"notes": notes}).items():
        setattr(result, name, value)


def add_fit_reports(
    result: EntryResult, method: Method, by_seed: Mapping[int, list[FitReport]]
) -> None:
    """What only fitting shows: the winners of a search, and a part that a wrapper made itself."""
    result.transductive |= any(each.transductive for fits in by_seed.values() for each in fits)
    if (first := next(iter(by_seed.values()))[:1]) and first[0].losses:
        result.losses, result.parameter_count = first[0].losses, first[0].parameter_count
    if not (searched := method.entry.search):
        return
    tried = [
        {name: facts.parameters[name] for name in searched} for facts in method.facts["classifier"]
    ]
    result.searches = [
        Search(seed=seed, fold=fold, chosen=tried[each.chosen])
        for seed, fits in by_seed.items()
        for fold, each in enumerate(fits)
    ]
    (parameters,) = result.parameters["classifier"].values()
    for name in searched:
        values = [each.chosen[name] for each in result.searches]
        parameters[name] = (
            values[0] if values.count(values[0]) == len(values) else {"by fit": values}
        )


def version_of(trial: Trial, seed: int, reads: Mapping[str, str]) -> str:
    """Changes with whatever a person could tune, and not with the entry's name or the libraries."""
    method = trial.method
    written = method.entry.model_dump(mode="json", exclude_defaults=True, exclude=ABOUT_AN_ENTRY)
    spelled = to_json(_in_one_order(written)).decode()
    # The arena's own code changes with a release, which is nobody's try.
    named = files_in([method.plugins, method.answers, method.weights])
    files = [each for each in named if not is_the_arena(each.folder)]
    return digest(spelled, trial.task.method_options(), seed, files, sorted(reads.values()))[:16]


def _in_one_order(value: Any, is_users: bool = False) -> Any:
    """Options come in the order of their fields, and parameters in that of the user's writing."""
    if isinstance(value, dict):
        keys = sorted(value) if is_users else value
        return {k: _in_one_order(value[k], is_users or k in ("parameters", "search")) for k in keys}
    return [_in_one_order(each, is_users) for each in value] if isinstance(value, list) else value


def _credits(trial: Trial) -> Iterator[Credit]:
    """The method is its last step's, unless the entry names its own source."""
    method = trial.method
    main = "labeller" if "labeller" in method.plugins else trial.pipeline.required[-1]
    for kind, plugins in method.plugins.items():
        for plugin, facts in zip(plugins, method.facts[kind], strict=True):
            part = "method" if kind == main and not method.entry.citation else kind
            yield Credit(part=part, name=plugin.name, citation=facts.citation)
    if method.entry.citation:
        yield Credit(part="method", name=method.entry.name, citation=method.entry.citation)


def spelled_out(method: Method) -> dict[str, Any]:
    """The entry as a suite would spell it, with every plugin's defaults written out."""
    written = method.entry.model_dump(exclude_defaults=True, exclude=ABOUT_AN_ENTRY | set(METHODS))
    if "labeller" not in method.plugins and method.reads_beats and not method.entry.is_files:
        written["detector"] = REFERENCE
    if method.is_a_network or method.plugins.keys() & TRAINING_PARTS:
        written["training"] = method.training.model_dump()
    for kind, plugins in method.plugins.items():
        pairs = zip(plugins, method.facts[kind], strict=True)
        spelled = [{plugin.name: dict(facts.parameters)} for plugin, facts in pairs]
        block = written["training"] if kind in TRAINING_PARTS else written
        block[kind] = spelled if kind in ("features", "transform") else spelled[0]
    return written


@cache
def _versions(libraries: tuple[str, ...]) -> dict[str, str]:
    versions = {}
    for library in libraries:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[library] = importlib.metadata.version(library)
    return versions
