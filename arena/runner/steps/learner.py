"""All of an entry that comes after its features."""

from dataclasses import dataclass, field

from arena.data.suite.training import Training
from arena.formats.files.sums import Files
from arena.runner.registry.building import Plugin
from arena.runner.steps.epochs import Monitor


@dataclass(frozen=True)
class Learner:
    """`search` gives it several `candidates`. `training` names the three fields after it."""

    candidates: list[Plugin]
    transforms: list[Plugin]
    columns: list[str]
    balance: str | int | None
    classes: tuple[str, ...]
    seed: int
    training: Training = field(default_factory=Training)
    parts: list[Plugin] = field(default_factory=list)
    weights: dict[str, Files] = field(default_factory=dict)  # by part of the network
    monitor: Monitor | None = None
    multilabel: bool = False

    @property
    def classifier(self) -> Plugin:
        return self.candidates[0]
