"""One entry minus another, on the patients whom both were tested on."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from arena.board.model import EntryResult, Ranking, Results
from arena.board.pairs import BETTER, NOT_TOLD_APART, verdicts_among
from arena.board.resampling import Bootstrap, Estimate, Patients
from arena.board.uncertainty import difference_interval
from arena.errors import ArenaError, listed, unknown
from arena.tasks import task_named
from arena.tasks.scoring.metric import Metric
from arena.tasks.scoring.scorer import add_up, defined


@dataclass(frozen=True)
class Difference:
    """`difference` is `a` minus `b` in `metric`. Its 95% `interval` covers patients and seeds.

    Either is None where it is undefined. `better` names the entry that wins on the ranking metric
    if this pair was chosen beforehand. It is None if they cannot be told apart, or if either
    depends on its seed and ran with one.
    """

    a: str
    b: str
    metric: str
    difference: float | None
    interval: tuple[float, float] | None
    better: str | None
    patients: int
    simulated: bool


class Side(NamedTuple):
    ranking: Ranking
    entry: EntryResult

    @property
    def results(self) -> Results:
        return self.ranking.results

    @property
    def place(self) -> str:
        board = self.results.name or self.results.suite
        return ", ".join(filter(None, [board, self.ranking.condition.name]))


@dataclass(frozen=True)
class Comparison:
    """The two may be of different conditions or boards. The first one's metric decides."""

    a: Side
    b: Side
    patients: Patients

    @classmethod
    def of(cls, a: Side, b: Side) -> "Comparison":
        theirs, scorer = b.ranking.patients, a.ranking.scorer
        common = {id: who for id, who in a.ranking.patients.items() if id in theirs}
        refusal = f"'{a.entry.name}' in {a.place} and '{b.entry.name}' in {b.place}"
        for option in ("simulated", "classes", "class_map", "start"):
            if getattr(a.results, option) != getattr(b.results, option):
                raise ArenaError(f"{refusal} cannot be compared: they differ in `{option}`.")
        if a.ranking.task != b.ranking.task or not common:
            raise ArenaError(f"{refusal} have no task and test record in common.")
        if a.place == b.place:
            return cls(a, b, common)
        supplies = [{id: scorer.supplied(s.entry.records[id]) for id in common} for s in (a, b)]
        for side, own in zip((a, b), supplies, strict=True):
            own |= {id: dict.fromkeys(each) for id, each in side.ranking.condition.labels.items()}
        if unlike := [id for id in common if supplies[0][id] != supplies[1][id]]:
            unit = task_named(a.ranking.task).unit
            raise ArenaError(f"{refusal} were not tested on the same {unit} of {listed(unlike)}.")
        return cls(a, b, common)

    @property
    def entries(self) -> list[EntryResult]:
        return [self.a.entry, self.b.entry]

    @property
    def on_one_ranking(self) -> bool:
        return self.a.place == self.b.place

    @property
    def names(self) -> list[str]:
        if self.on_one_ranking:
            return [entry.name for entry in self.entries]
        return [f"{side.entry.name} ({side.place})" for side in (self.a, self.b)]

    @cached_property
    def metric(self) -> Metric:
        counts = add_up(self.a.entry.records[id] for id in self.patients)
        return self.a.ranking.scorer.basis(self.a.ranking.metric, counts).metric

    @cached_property
    def bootstraps(self) -> list[Bootstrap]:
        return [side.ranking.bootstrap(side.entry, self.patients) for side in (self.a, self.b)]

    @cached_property
    def deciding(self) -> list[Estimate]:
        """Both entries' figures in the deciding metric, or none."""
        if not all(each.has(self.metric) for each in self.bootstraps):
            return []
        return [each.deciding(self.metric) for each in self.bootstraps]

    @property
    def one_fit(self) -> list[str]:
        return [name for name, entry in zip(self.names, self.entries, strict=True) if entry.one_fit]

    @cached_property
    def better(self) -> str | None:
        if self.one_fit or not self.deciding:
            return None
        verdict = verdicts_among(self.metric, self.deciding)[0, 1]
        return None if verdict == NOT_TOLD_APART else self.names[0 if verdict == BETTER else 1]

    def values(self, metric: Metric) -> list[float | None]:
        """A figure that only the run can measure is of all its test patients."""
        found = []
        for each, entry in zip(self.bootstraps, self.entries, strict=True):
            stored = entry.metrics if len(entry.records) == len(self.patients) else {}
            has = each.has(metric)
            found.append(defined(each.estimate(metric).value) if has else stored.get(metric.name))
        return found

    def difference(self, name: str | None = None) -> Difference:
        results, known = self.a.results, self.a.ranking.scorer.metrics
        if name and name not in known.keys() & self.b.ranking.scorer.metrics:
            raise ArenaError(f"suite '{results.suite}': {unknown('metric', name, known)}")
        metric, bounds = known[name] if name else self.a.ranking.metric, None
        first, second = self.values(metric)
        if all(each.has(metric) for each in self.bootstraps):
            estimates = (each.estimate(metric) for each in self.bootstraps)
            bounds = difference_interval(metric, *estimates)
        gap = None if first is None or second is None else first - second
        (a, b), patients = self.names, len(set(self.patients.values()))
        return Difference(a, b, metric.name, gap, bounds, self.better, patients, results.simulated)
