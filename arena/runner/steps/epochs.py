"""What a fit watches from epoch to epoch, and reports."""

import math
from dataclasses import dataclass, field

import numpy as np

from arena.contracts import Floats, Indices
from arena.runner.jobs.progress import tell
from arena.runner.steps.outputs import BrokenContract
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.metric import Cases, Metric, Weighted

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

    scorer: ClassScorer
    metric: str

    def of(self, codes: Indices, probabilities: Floats, groups: Indices) -> tuple[Metric, float]:
        scorer, classes = self.scorer, self.scorer.classes
        people, owner = np.unique(groups, return_inverse=True)
        cells = np.zeros((len(classes), len(classes), len(people)))
        np.add.at(cells, (codes, probabilities.argmax(axis=1), owner), 1)
        pairs = np.ndindex(cells.shape[:2])
        counts = {
            scorer.cell(classes[true], classes[said]): cells[true, said] for true, said in pairs
        }
        total = {cell: each.sum() for cell, each in counts.items()}
        metric = scorer.basis(scorer.metrics[self.metric], total).metric
        cases = Cases(
            people.tolist(), owner, np.eye(len(classes), dtype=bool)[codes], probabilities
        )
        once_each = np.ones((len(people), 1))
        weighted = Weighted(scorer.metrics, counts, lambda each: each @ once_each, cases, True)
        return metric, weighted.charged(metric.name).item()
