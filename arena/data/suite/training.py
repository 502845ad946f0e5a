"""The `training` block of an entry: how the arena trains a network."""

from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from arena.data.suite.options import Choice, Listed, Name, Options, name_and_options, problem

USUALLY_HELD_OUT, SGD_MOMENTUM = 0.2, 0.9
# The kinds of plugin in the block, and how many arguments each is called with.
TRAINING_PARTS = {"loss": 2, "augment": 1, "sampler": 1}
OF_ANY_METHOD = {"device", "threads"}  # the others are of the arena's own loop


class Schedule(Options):
    """The rate falls by `factor` after so many `epochs`; for `plateau`, ones without gain."""

    kind: Literal["cosine", "one-cycle", "step", "plateau"]
    epochs: PositiveInt = 5
    factor: Annotated[float, Field(gt=0, lt=1)] = 0.1

    @classmethod
    def spelled_out(cls, given: Any) -> Any:
        if (read := name_and_options(given)) is None:
            raise problem("a schedule is cosine, one-cycle, step, plateau or {step: {epochs: 5}}.")
        return {**read[1], "kind": read[0]}


class Training(Options):
    epochs: PositiveInt = 10
    batch_size: PositiveInt = 256
    learning_rate: PositiveFloat = 0.001
    optimizer: Literal["adam", "adamw", "sgd"] = "adam"
    beta2: Annotated[float, Field(gt=0, lt=1)] = 0.999  # Adam's
    weight_decay: NonNegativeFloat = 0.0
    clip_gradients: PositiveFloat | None = None
    class_weight: Literal["balanced", "sqrt"] | dict[str, PositiveFloat] | None = None
    label_smoothing: Annotated[float, Field(ge=0, lt=1)] = 0.0
    loss: Choice | None = None
    augment: Choice | None = None
    sampler: Choice | None = None
    crop: PositiveFloat | None = None
    join: Literal["mean", "max"] = "mean"
    weights: str | dict[str, str] | None = None
    freeze: Listed[Name] = Field(default_factory=list)
    learning_rates: dict[Name, NonNegativeFloat] = Field(default_factory=dict)
    schedule: Schedule | None = None
    patience: PositiveInt | None = None
    monitor: Name | None = None
    held_out: Annotated[float, Field(gt=0, lt=1)] | None = None
    standardize: bool = True
    mixed_precision: bool = False
    device: Annotated[str, Field(pattern=r"^(cpu|auto|mps|cuda(:\d{1,3})?)$")] = "cpu"
    threads: PositiveInt = 1

    @property
    def watches(self) -> bool:
        """Whether it needs validation rows."""
        on_plateau = self.schedule and self.schedule.kind == "plateau"
        return bool(self.patience or self.monitor or on_plateau)
