"""An entry with its plugins found."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from arena.data.suite.entries import Entry
from arena.data.suite.training import Training
from arena.formats.files.sums import Files
from arena.runner.registry.building import Plugin
from arena.runner.registry.facts import Facts

SIGNAL_STAGES = {
    "detector": "detect",
    "delineator": "delineate",
    "features": "features",
    "labeller": "label",
    "quality": "quality",
}


@dataclass(frozen=True)
class Method:
    """`position` is its place among the suite's entries."""

    entry: Entry
    position: int
    # By kind. No detector means the annotated positions; several classifiers, a search among them.
    plugins: dict[str, list[Plugin]]
    facts: dict[str, list[Facts]]
    answers: dict[str, Files] = field(default_factory=dict)  # another program's files
    weights: dict[str, Files] = field(default_factory=dict)  # to start from, by part of a network
    reads_beats: bool = True
    given_seeds: int = 0  # of another program's table, whose seeds stand for the run's

    def one(self, kind: str) -> Plugin:
        return self.plugins[kind][0]

    @property
    def training(self) -> Training:
        return self.entry.training or Training()

    @property
    def feature_sets(self) -> list[tuple[Plugin, Facts]]:
        both = self.plugins.get("features", ()), self.facts.get("features", ())
        return list(zip(*both, strict=True))

    @property
    def encoders(self) -> dict[int, int]:
        """By place among its features, the set that each reads: the last one without `columns`."""
        facts = list(enumerate(self.facts.get("features", ())))
        signals = [at for at, each in facts if not (each.network or each.columns)] or [len(facts)]
        encoders = (at for at, each in facts if each.network)
        return {at: max((s for s in signals if s < at), default=signals[0]) for at in encoders}

    @property
    def takes_a_seed(self) -> bool:
        """Whether any part is handed the seed. A run shows whether one draws random numbers."""
        seeded = (facts.seeded for of_kind in self.facts.values() for facts in of_kind)
        return any(seeded) or self.entry.balance is not None or self.given_seeds > 1

    @property
    def fixes_its_seed(self) -> bool:
        """Whether a part has a seed of its own, so that its figures are of one fit."""
        return any(
            name.endswith(("random_state", "seed")) and type(value) is int
            for of_kind in self.facts.values()
            for facts in of_kind
            for name, value in facts.parameters.items()
            if not facts.seeded
        )

    @property
    def is_a_network(self) -> bool:
        return any(facts.network for facts in self.facts.get("classifier", ()))

    @property
    def in_training(self) -> "Method":
        """An entry that checks signal quality learns from the annotated beats, like a labeller."""
        unused = ("detector", "quality") if self.entry.quality else ()
        return replace(self, plugins={k: v for k, v in self.plugins.items() if k not in unused})

    def seeded(self, seed: int, stages: Collection[str] = ()) -> "Method":
        """With that seed for the plugins that ask for one, and for the plugins of these stages.

        The others keep their seed, so that repeats share their work. A learner has its own.
        """
        plugins = dict(self.plugins)
        for kind, stage in SIGNAL_STAGES.items():
            if kind in plugins:
                plugins[kind] = [
                    replace(plugin, seed=seed) if facts.seeded or stage in stages else plugin
                    for plugin, facts in zip(plugins[kind], self.facts[kind], strict=True)
                ]
        return replace(self, plugins=plugins)


@dataclass(frozen=True)
class TrainingSet:
    """What an entry learned from by its own choice, apart from the suite's split."""

    folds: list[tuple[list[str], list[str]]] = field(default_factory=list)  # training, test
    notes: list[str] = field(default_factory=list)
    citations: dict[str, str] = field(default_factory=dict)  # by database
