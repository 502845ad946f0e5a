"""The `training` block of an entry: how the arena trains a network."""

from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from arena.data.suite.options import Options, name_and_options, problem

USUALLY_HELD_OUT = 0.2


class Schedule(Options):
    """The rate falls by `factor` after so many `epochs`; for `plateau`, ones without gain."""

    kind: Literal["cosine", "step", "plateau"]
    epochs: PositiveInt = 5
    factor: Annotated[float, Field(gt=0, lt=1)] = 0.1

    @classmethod
    def spelled_out(cls, given: Any) -> Any:
        if (read := name_and_options(given)) is None:
            raise problem(
                "a schedule is cosine, step, plateau, or {step: {epochs: 5, factor: 0.1}}."
            )
        return {**read[1], "kind": read[0]}


class Training(Options):
    epochs: PositiveInt = 10
    batch_size: PositiveInt = 256
    learning_rate: PositiveFloat = 0.001
    optimizer: Literal["adam", "adamw", "sgd"] = "adam"
    weight_decay: NonNegativeFloat = 0.0
    clip_gradients: PositiveFloat | None = None
    class_weight: Literal["balanced", "sqrt"] | dict[str, PositiveFloat] | None = None
    schedule: Schedule | None = None
    patience: PositiveInt | None = None
    held_out: Annotated[float, Field(gt=0, lt=1)] | None = None
    standardize: bool = True
    device: Annotated[str, Field(pattern=r"^(cpu|auto|mps|cuda(:\d+)?)$")] = "cpu"

    @property
    def share_held_out(self) -> float:
        """Of the training patients."""
        watches = self.patience or (self.schedule and self.schedule.kind == "plateau")
        return self.held_out or (USUALLY_HELD_OUT if watches else 0)
