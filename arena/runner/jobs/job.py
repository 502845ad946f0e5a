"""A job: one call whose result depends on nothing but its arguments and its code.

Arguments may hold other jobs, which stand for their results. Tasks describe their work this way,
and the engine decides what is already cached and where the rest runs.
"""

import dataclasses
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code, environment
from arena.runner.jobs.hashing import SCALARS, Keyed, compared_fields, digest
from arena.runner.jobs.origins import is_users

_PLAIN = (*SCALARS, np.ndarray)


class Job(Keyed):
    """`about` names the work in progress and error messages. A `local` job keeps off a cluster.

    A job that runs a plugin has a process to itself, unless it is said not to be `alone`.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        about: str,
        local: bool = False,
        alone: bool = True,
        threads: int = 1,
    ) -> None:
        self.function, self.arguments = function, arguments
        self.about, self.local, self.alone, self.threads = about, local, alone, threads

    @cached_property
    def key(self) -> str:
        # A copy of a plugin in another folder may find other files beside itself.
        folders = {str(files.folder) for code in self.code for files in code.files}
        name = self.function.__module__, self.function.__qualname__
        return digest(environment(), name, self.arguments, sorted(filter(is_users, folders)))

    @property
    def shard(self) -> str:
        """Jobs of one shard go to a worker in groups."""
        return self.key

    @property
    def family(self) -> str:
        """Jobs of one family may share a process. A job of no family shares with none."""
        if not self.code:
            return "harness"
        return "" if self.alone else "built-in" if self.is_built_in else self.key

    @property
    def shared(self) -> "Job":
        """What it has in common with the others of its shard: the function and any plugin."""
        return self

    @cached_property
    def needs(self) -> list["Job"]:
        return jobs_in(self.arguments)

    @cached_property
    def code(self) -> list[Code]:
        """Of the plugins that it runs."""
        return [part for part in _parts(self.arguments) if isinstance(part, Code)]

    @property
    def is_built_in(self) -> bool:
        return all(code.is_built_in for code in self.code)

    @cached_property
    def files(self) -> list[Files]:
        """The data and code that this job itself reads."""
        return files_in(self.arguments)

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
        return dataclasses.replace(value, **with_results(compared_fields(value), result_of))
    return value


def jobs_in(value: Any) -> list[Job]:
    return [part for part in _parts(value) if isinstance(part, Job)]


def files_in(value: Any) -> list[Files]:
    found = (part for part in _parts(value) if isinstance(part, Files))
    return list({(each, each.folder): each for each in found}.values())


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
        elif dataclasses.is_dataclass(value):
            yield value
            pending += reversed(compared_fields(value).values())


# CPU seconds by stage, of the job now running in this worker.
spent: dict[str, float] = {}
leads_read: set[int] = set()  # by its plugins; 0 is the chosen lead


@contextmanager
def stopwatch(stage: str) -> Iterator[None]:
    began = time.process_time()
    spent.setdefault(stage, 0.0)
    yield
    spent[stage] += time.process_time() - began
