"""What a fit watches from epoch to epoch, and reports."""

import math
from dataclasses import dataclass, field

import numpy as np

from arena.contracts import Floats, Indices
from arena.runner.jobs.progress import tell
from arena.runner.steps.outputs import BrokenContract
from arena.tasks.scoring.metric import Cases, Metric, Weighted
from arena.tasks.scoring.scorer import Scorer

_WORDS = {"train_loss": "loss", "valid_loss": "held out"}


@dataclass
class Curves:
    epochs: int | None = None  # at most, if that is known
    by_name: dict[str, list[float]] = field(default_factory=dict)

    def report_epoch(self, **figures: float) -> None:
        figures = {name: float(each) for name, each in figures.items()}
        for name, value in figures.items():
            if not (name.isidentifier() and math.isfinite(value)):
                raise BrokenContract(f"expected a plain name and a finite figure: {name}={value}.")
            self.by_name.setdefault(name, []).append(value)
        epoch = max(map(len, self.by_name.values()), default=0)
        said = (f", {_WORDS.get(name, name)} {value:.4f}" for name, value in figures.items())
        tell(f"epoch {epoch}{f' of {self.epochs}' if self.epochs else ''}{''.join(said)}")


@dataclass(frozen=True)
class Monitor:
    """A metric of the board, as it would rank an entry that was tested on the validation rows."""

    scorer: Scorer
    metric: str

    def of(
        self, target: np.ndarray, probabilities: Floats, groups: Indices
    ) -> tuple[Metric, float]:
        scorer, (people, owner) = self.scorer, np.unique(groups, return_inverse=True)
        counts, cases = scorer.tallied(Cases(people.tolist(), owner, target, probabilities))
        total = {cell: each.sum() for cell, each in counts.items()}
        metric = scorer.basis(scorer.metrics[self.metric], total).metric
        once_each = np.ones((len(people), 1))
        weighted = Weighted(scorer.metrics, counts, lambda each: each @ once_each, cases, True)
        return metric, weighted.charged(metric.name).item()
