"""What is to be said of a result, and of all those that it rests on."""

import os
import pickle
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arena.runner.jobs.reads import ABSENT, THERE, Reads

MOST_WARNINGS = 3

# CPU seconds by "STAGE JOB", so that each job counts once. Bytes are a bundle's own, pickled.
Costs = dict[str, float | bytes]


class History(NamedTuple):
    costs: Costs
    warnings: tuple[str, ...]  # raised by plugins
    drew: tuple[str, ...]  # the stages that drew from a shared generator
    reads: Reads  # what was read that the key does not cover
    doubt: str  # how a plugin took something that cannot be looked at again, if one did
    leads: frozenset[int]  # of a record, that plugins read

    @property
    def files(self) -> Reads:
        """Those of its reads that are of a file's or a folder's content."""
        found = (each for each in self.reads.items() if os.path.isabs(each[0]))  # noqa: PTH117
        return {path: state for path, state in found if state not in (ABSENT, THERE)}

    @property
    def seconds(self) -> dict[str, float]:
        by_stage: dict[str, float] = {}
        for cost, seconds in dict(_opened(self.costs)).items():
            stage = cost.partition(" ")[0]
            by_stage[stage] = by_stage.get(stage, 0.0) + seconds
        return by_stage

    def of_bundle(self, key: str) -> "History":
        """Every job that rests on a bundle would otherwise copy a cost for each of its records."""
        return self._replace(costs={key: pickle.dumps(self.costs)}) if self.costs else self


def _opened(costs: Costs) -> Iterator[tuple[str, float]]:
    for name, cost in costs.items():
        yield from _opened(pickle.loads(cost)) if isinstance(cost, bytes) else [(name, cost)]


def joined(histories: Iterable[History]) -> History:
    costs, warnings, drew, reads = Costs(), dict[str, None](), set[str](), Reads()
    doubt, leads = "", frozenset[int]()
    for each in histories:
        doubt = doubt or each.doubt
        costs |= each.costs
        leads |= each.leads
        warnings |= dict.fromkeys(each.warnings)
        drew.update(each.drew)
        reads |= each.reads
    return History(costs, tuple(warnings)[:MOST_WARNINGS], tuple(drew), reads, doubt, leads)
