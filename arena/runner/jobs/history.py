"""What is to be said of a result, and of all those that it rests on."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from arena.runner.jobs.reads import Reads

MOST_WARNINGS = 3


class History(NamedTuple):
    """There is one for each record and step, so it has few containers, and those small."""

    costs: dict[str, float]  # CPU seconds by "STAGE JOB", so that each job counts once
    warnings: tuple[str, ...]  # raised by plugins
    by_chance: tuple[str, ...]  # the stages that drew from a shared generator
    reads: Reads  # what plugins opened that the key does not cover
    places: tuple[Path, ...] = ()  # where they were then, which decides what a name means

    @property
    def seconds(self) -> dict[str, float]:
        by_stage: dict[str, float] = {}
        for cost, seconds in self.costs.items():
            stage = cost.partition(" ")[0]
            by_stage[stage] = by_stage.get(stage, 0.0) + seconds
        return by_stage


def joined(histories: Iterable[History]) -> History:
    costs, warnings, by_chance, reads = dict[str, float](), dict[str, None](), set[str](), Reads()
    for each in histories:
        costs |= each.costs
        warnings |= dict.fromkeys(each.warnings)
        by_chance.update(each.by_chance)
        reads |= each.reads
    return History(costs, tuple(warnings)[:MOST_WARNINGS], tuple(by_chance), reads)
