"""An entry: the plugins that make up one method, and how it is trained."""

from typing import Annotated, Any, Literal

from pydantic import Field, PositiveFloat, PositiveInt, PrivateAttr, model_validator

from arena.data.suite.options import Choice, Listed, Name, OneOrMore, Options, problem
from arena.data.suite.training import Training

REFERENCE = "reference"  # the detector that gives the annotated positions
# Options that describe an entry, and change nothing that it does.
ABOUT_AN_ENTRY = {"name", "adapted", "guided", "citation", "notes"}


class Filter(Options):
    """Edges and the notch in Hz; `baseline` subtracts a running median."""

    highpass: PositiveFloat | None = None
    lowpass: PositiveFloat | None = None
    notch: PositiveFloat | None = None
    baseline: bool = False

    @model_validator(mode="after")
    def _passes_something(self) -> "Filter":
        if self.highpass and self.lowpass and self.highpass >= self.lowpass:
            raise problem("highpass must lie below lowpass.", "highpass")
        return self


class Noise(Options):
    kind: Literal["em", "ma", "bw", "50hz", "60hz"]
    snr_db: Annotated[float, Field(ge=-60, le=200)]


class Alteration(Options):
    """One altered copy of each training record. A `rate` of 1.2 plays it a fifth faster."""

    rate: Annotated[float, Field(ge=0.25, le=4)] = 1.0
    gain: float = 1.0
    noise: Noise | None = None


class AnnotationFiles(Options):
    """Another program's answers: `path/RECORD.extension` for each test record."""

    path: str
    extension: Name


class Entry(Options):
    name: Name
    filter: Filter | None = None
    detector: Choice | None = None
    quality: Choice | None = None
    delineator: Choice | None = None
    learn_from: Listed[str] = Field(default_factory=list)
    features: Listed[Choice] = Field(default_factory=list)
    columns: Listed[str] = Field(default_factory=list)
    transform: Listed[Choice] = Field(default_factory=list)
    classifier: Choice | None = None
    training: Training | None = None
    labeller: Choice | None = None
    annotations: AnnotationFiles | None = None
    probabilities: str | None = None  # another program's table of them
    trained_on: Listed[str] | None = None
    balance: Literal["undersample", "oversample"] | PositiveInt | None = None
    augment: OneOrMore[Alteration] = Field(default_factory=list)
    search: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    adapted: bool = False
    guided: Annotated[bool | Listed[str], Field(union_mode="left_to_right")] = False
    citation: str = ""
    notes: OneOrMore[str] = Field(default_factory=list)

    _grid: str = PrivateAttr("")

    @property
    def does_the_whole_job(self) -> bool:
        """It has no detector, features or classifier."""
        return bool(self.labeller or self.is_files)

    @property
    def is_files(self) -> bool:
        """It is another program's answers, and nothing of it runs here."""
        return bool(self.annotations or self.probabilities)

    @property
    def finds_its_own_beats(self) -> bool:
        """No suite or condition chooses its detector, or gives it the annotated test beats."""
        return bool(self.labeller or self.annotations or self.quality)

    @property
    def family(self) -> str:
        """The name as the suite wrote it, which the rows of one grid share."""
        return self._grid or self.name
