"""A job: one call whose result depends on nothing but its arguments and its code.

Arguments may hold other jobs, which stand for their results. Tasks describe their work this way,
and the engine decides what is already cached and where the rest runs.
"""

import dataclasses
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from arena.formats.files.common import Common
from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code, code_of, environment
from arena.runner.jobs.hashing import SCALARS, Keyed, compared_fields, digest

_PLAIN = (*SCALARS, Common, np.ndarray)


class Job(Keyed):
    """`about` names the work in progress and error messages. A `local` job keeps off a cluster."""

    def __init__(
        self, function: Callable[..., Any], *arguments: Any, about: str, local: bool = False
    ) -> None:
        self.function, self.arguments = function, arguments
        self.about, self.local = about, local

    @cached_property
    def key(self) -> str:
        code = code_of(self.function.__module__)
        return digest(environment(), code, self.function.__qualname__, self.arguments)

    @property
    def shelf(self) -> str:
        """Jobs of one shelf are cached in one file, and go to a worker in groups."""
        return self.key

    @property
    def shared(self) -> "Job":
        """What it has in common with the others of its shelf: the function and any plugin."""
        return self

    @cached_property
    def needs(self) -> list["Job"]:
        return jobs_in(self.arguments)

    @cached_property
    def runs_a_plugin(self) -> bool:
        return any(isinstance(part, Code) for part in _parts(self.arguments))

    @cached_property
    def has_code_without_a_file(self) -> bool:
        return any(isinstance(part, Code) and part.in_memory for part in _parts(self.arguments))

    @cached_property
    def homes(self) -> frozenset[Path]:
        """The folders of the plugin files that it rests on."""
        own = (files.folder for files in self.shared.files if files.imported)
        return frozenset(own).union(*(need.homes for need in self.needs))

    @property
    def places(self) -> tuple[Path, ...]:
        return tuple(sorted(self.homes | {Path.cwd()}))

    @cached_property
    def files(self) -> tuple[Files, ...]:
        """The data and code that this job itself reads."""
        return (*files_in(self.arguments), *code_of(self.function.__module__).files)

    @property
    def own_files(self) -> list[Files]:
        """What it reads beside the `files` that it shares."""
        return []

    def given(self, result_of: Callable[["Job"], Any]) -> tuple[Any, ...]:
        """The arguments to call its function with."""
        return with_results(self.arguments, result_of)


def with_results(value: Any, result_of: Callable[[Job], Any]) -> Any:
    """`value` with each job that it holds replaced by the job's result."""
    if isinstance(value, Job):
        return result_of(value)
    if isinstance(value, _PLAIN):
        return value
    if type(value) in (list, tuple):
        return type(value)(with_results(item, result_of) for item in value)
    if isinstance(value, dict):
        return {key: with_results(item, result_of) for key, item in value.items()}
    if dataclasses.is_dataclass(value) and not isinstance(value, type) and jobs_in(value):
        return dataclasses.replace(value, **with_results(_identity(value), result_of))
    return value


def jobs_in(value: Any) -> list[Job]:
    return [part for part in _parts(value) if isinstance(part, Job)]


def files_in(value: Any) -> list[Files]:
    found = (part for part in _parts(value) if isinstance(part, Files))
    return list({(each, each.folder, each.imported): each for each in found}.values())


def _parts(value: Any) -> Iterator[Any]:
    """The jobs, files and dataclasses in it, in order."""
    pending = [value]
    while pending:
        if isinstance(value := pending.pop(), _PLAIN):
            continue
        if isinstance(value, (Job, Files)):
            yield value
        elif isinstance(value, (list, tuple, dict)):
            pending += reversed(value.values() if isinstance(value, dict) else value)
        elif (names := compared_fields(value.__class__)) is not None:
            yield value
            pending += [getattr(value, name) for name in reversed(names)]


def _identity(value: Any) -> dict[str, Any]:
    return {name: getattr(value, name) for name in compared_fields(value.__class__) or ()}


# CPU seconds by stage, of the job now running in this worker.
spent: dict[str, float] = {}


@contextmanager
def stopwatch(stage: str) -> Iterator[None]:
    began = time.process_time()
    yield
    spent[stage] = spent.get(stage, 0.0) + time.process_time() - began
