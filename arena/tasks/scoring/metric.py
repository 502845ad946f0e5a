"""What a metric is: its direction, range and wording, and its value under weights of patients."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

UNDEFINED = "-"

Counts = Mapping[str, Any]
# Takes a value for each patient, on the last axis, and gives their sum under each set of weights.
Weigh = Callable[[Any], Any]
Derived = TypeVar("Derived")


class Unit(NamedTuple):
    factor: int
    decimals: int
    symbol: str


PERCENT, FINE_PERCENT = Unit(100, 1, "%"), Unit(100, 2, "%")
INDEX, MILLISECONDS, TIMES = Unit(1, 3, ""), Unit(1, 1, " ms"), Unit(1, 0, "")


class Cases(NamedTuple):
    """A row for each beat or segment: whose it is, and for each class its truth and probability."""

    owners: Sequence[Any]  # records, or once in `Weighted` patients
    owner: np.ndarray  # which of them
    truth: np.ndarray
    probabilities: np.ndarray
    decisions: np.ndarray | None = None  # where a case may be given several classes


@dataclass(frozen=True)
class Metric:
    """`value` is NaN where it is undefined. Without a `value`, only the run can measure it."""

    name: str
    heading: str
    value: Callable[["Weighted"], Any] | None = field(compare=False)
    unit: Unit = PERCENT
    best: Literal["highest", "lowest", "zero"] = "highest"
    range: tuple[float, float] = (0.0, 1.0)
    of_cases: bool = False  # it needs every case, where most need only counts that add up
    gross: bool = True  # or else it is a mean over patients
    classes: tuple[str, ...] = ()  # that it is about
    # In place of `value` in a ranking, where giving no answer would escape judgement.
    charged: Callable[["Weighted"], Any] | None = field(default=None, compare=False)
    ranked_as: str = ""  # the metric that ranks in its place
    remark: str = ""  # under a table that it ranks
    legend: str = ""  # under a table that shows it
    words: str = ""  # in a methods paragraph

    def loss(self, value: float) -> float:
        """Lowest for the best. Rounding errors part no equals."""
        return round(-value if self.best == "highest" else abs(value), 12)

    def text(self, value: float | None, sign: str = "") -> str:
        if value is None or not isfinite(value):
            return UNDEFINED
        return f"{self.unit.factor * value:{sign}z,.{self.unit.decimals}f}"

    def span(self, bounds: tuple[float, float] | None, sign: str = "") -> str:
        if bounds is None:
            return UNDEFINED
        low, high = (self.text(bound, sign) for bound in bounds)
        return f"{low} to {high}" if sign or low.startswith("-") else f"{low}–{high}"


def each_alone(by_patient: Any) -> Any:
    return by_patient


class Weighted:
    """One seed's answers under several sets of weights. A figure is an array, one for each set.

    `is_test_set` lets a summary leave out the classes that are absent, as one patient's does not.
    """

    def __init__(
        self,
        metrics: Mapping[str, Metric],
        by_patient: Counts,
        weigh: Weigh = each_alone,
        cases: Cases | None = None,
        is_test_set: bool = False,
    ) -> None:
        self.by_patient, self.weigh, self.cases = by_patient, weigh, cases
        self.counts = {key: weigh(each) for key, each in by_patient.items()}
        self.is_test_set, self._metrics = is_test_set, metrics
        self._derived: dict[Any, Any] = {}

    def __getitem__(self, metric: str) -> Any:
        value = self._metrics[metric].value
        assert value
        return self.once(value)

    def charged(self, metric: str) -> Any:
        charged = self._metrics[metric].charged
        return self.once(charged) if charged else self[metric]

    def count(self, key: str) -> Any:
        return self.counts.get(key, 0)

    def once(self, derive: Callable[["Weighted"], Derived]) -> Derived:
        """What several metrics share is computed for the first."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return self._derived[derive]
