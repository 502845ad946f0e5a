"""What is to be said of a result, and of all those that it rests on."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from arena.jobs.reads import Reads

MOST_WARNINGS = 3


class History(NamedTuple):
    costs: dict[str, dict[str, float]]  # CPU seconds by stage and job, so that each counts once
    warnings: tuple[str, ...]  # raised by plugins
    by_chance: frozenset[str]  # the stages that drew from a shared generator
    reads: Reads  # what plugins opened that the key does not cover
    places: frozenset[Path] = frozenset()  # where they were then, which decides what a name means

    @property
    def seconds(self) -> dict[str, float]:
        return {stage: sum(by_job.values()) for stage, by_job in self.costs.items()}


def joined(histories: Sequence[History]) -> History:
    costs: dict[str, dict[str, float]] = {}
    for each in histories:
        for stage, by_job in each.costs.items():
            costs.setdefault(stage, {}).update(by_job)
    warnings = dict.fromkeys(warning for each in histories for warning in each.warnings)
    return History(
        costs,
        tuple(warnings)[:MOST_WARNINGS],
        frozenset(stage for each in histories for stage in each.by_chance),
        {path: state for each in histories for path, state in each.reads.items()},
    )
