"""The `segments` block of a suite: how records are cut, and where each class's labels come from."""

from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt, field_validator, model_validator

from arena.data.suite.options import Listed, Name, OneOrMore, Options, problem
from arena.formats.annotations import BEAT_SYMBOLS

Summary = Literal["median", "mean", "sd", "min", "max"]


class Rule(Options):
    """A segment fits a rule if it meets every option that is set, by any one value of each."""

    data: OneOrMore[Name] = Field(default_factory=list)
    label: OneOrMore[Name] = Field(default_factory=list)
    rhythm: OneOrMore[Name] = Field(default_factory=list)
    minute: OneOrMore[Name] = Field(default_factory=list)
    annotator: Name | None = None
    beats: dict[str, Annotated[float, Field(gt=0, le=1)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _makes_sense(self) -> "Rule":
        if not (self.data or self.label or self.rhythm or self.minute or self.beats):
            raise problem("a rule needs one of data, label, rhythm, minute or beats.")
        if self.rhythm and self.minute:
            raise problem("a rule goes by rhythm or by minute, not by both.", "minute")
        if self.annotator and not (self.rhythm or self.minute):
            raise problem("annotator names the file of a rule's rhythm or minute.", "annotator")
        for symbols in self.beats:
            if wrong := sorted(set(symbols) - set(BEAT_SYMBOLS)):
                raise problem(f"'{wrong[0]}' is not a beat: {' '.join(BEAT_SYMBOLS)}.", "beats")
        return self

    @property
    def timeline(self) -> str | None:
        """The extension of the annotation file that says when the rule holds."""
        return self.annotator or ("atr" if self.rhythm else "apn" if self.minute else None)


class SegmentOptions(Options):
    """Without `seconds`, each labelled stretch is one segment, however long."""

    seconds: Annotated[float, Field(ge=1)] | None = None
    per_patient: PositiveInt | None = None
    summary: Listed[Summary] = Field(default=["median"], min_length=1)
    table: str | None = None
    classes: dict[Name, Annotated[OneOrMore[Rule], Field(min_length=1)]] = Field(
        default_factory=dict
    )

    @field_validator("classes", mode="before")
    @classmethod
    def _two_or_more(cls, given: Any) -> Any:
        if isinstance(given, dict) and len(given) < 2:
            raise problem("give two or more classes.")
        return given

    @model_validator(mode="after")
    def _has_labels(self) -> "SegmentOptions":
        if not (self.classes or self.table):
            raise problem("give `classes`, or a `table` of record, patient and label.")
        return self
