"""The base of every block of options in a suite, and the short forms that they share."""

from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)
from pydantic_core import PydanticCustomError

from arena.errors import unknown

LONGEST_NAME = 200
# Of an entry. A bare parameter in a grid is of the first that the entry has.
PLUGIN_OPTIONS = ("classifier", "labeller", "delineator", "detector", "features", "transform")

Item = TypeVar("Item")

Name = Annotated[
    str, StringConstraints(min_length=1, max_length=LONGEST_NAME, strip_whitespace=True)
]
OneOrMore = Annotated[
    list[Item], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


def _cut_at_commas(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()] or [value]
    return value if isinstance(value, list) else [value]


# Of names, which may also be written `timing, fft`.
Listed = Annotated[list[Item], BeforeValidator(_cut_at_commas)]


class Options(BaseModel):
    model_config = ConfigDict(
        extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _check_names(cls, given: Any) -> Any:
        given, fields = cls.spelled_out(given), cls.model_fields
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in fields:
                raise problem(unknown("option", key, fields), key)
        # An option left empty keeps its default.
        return {k: v for k, v in given.items() if v is not None or fields[k].default is None}

    @classmethod
    def spelled_out(cls, given: Any) -> Any:
        """Turn a short form into the block's options."""
        return given


class Choice(Options):
    """A plugin and its parameters, written `name` or `{name: {parameter: value}}`."""

    name: Name
    parameters: dict[str, Any] = Field(default_factory=dict)

    @classmethod
    def spelled_out(cls, given: Any) -> Any:
        if isinstance(given, dict) and set(given) == {"name", "parameters"}:
            return given
        if (read := name_and_options(given)) is None:
            raise problem("write a plugin as its name, or as {name: {parameter: value}}.")
        return {"name": read[0], "parameters": read[1]}


def problem(message: str, *keys: str | int) -> PydanticCustomError:
    """A validation error about the option at `keys` within the block being checked."""
    return PydanticCustomError("suite", "{message}", {"message": message, "keys": keys})


def name_and_options(given: Any) -> tuple[str, dict[str, Any]] | None:
    """Read `name` or `{name: {option: value}}`; None if it is neither."""
    if isinstance(given, str):
        return given, {}
    if isinstance(given, dict) and len(given) == 1:
        ((name, options),) = given.items()
        if options is None or isinstance(options, dict):
            return name, options or {}
    return None
