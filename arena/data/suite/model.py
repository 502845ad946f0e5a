"""A suite: the data, how it is split and scored, and the entries."""

import copy
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    PrivateAttr,
    field_validator,
)

from arena.data.classes import CLASS_MAPS, metric_prefix
from arena.data.suite.claims import Claim, Published
from arena.data.suite.document import Document, Texts
from arena.data.suite.entries import Choice, Entry, Noise
from arena.data.suite.options import Listed, Name, OneOrMore, Options, name_and_options, problem
from arena.errors import ArenaError, unknown
from arena.formats.annotations import BEAT_SYMBOLS

Seed = Annotated[int, Field(ge=0, lt=2**31)]

SIDES = ("train", "valid", "test")
# Each kind of split, and the options that it takes.
SPLITS = {
    "ds1-ds2": ("seed",),
    "patient-folds": ("folds", "seed"),
    "leave-one-patient-out": (),
    "leave-one-database-out": (),
    "random-beats": ("test_share", "seed"),
}


class Data(Options):
    """A catalog name, or the `path` of a folder with an optional table of `patients`."""

    name: Name | None = None
    path: str | None = None
    patients: str | None = None
    annotator: str | None = None
    labels: str | None = None
    fs: PositiveFloat | None = None
    units: str | None = None
    signals: bool | None = None

    @classmethod
    def spelled_out(cls, given: Any) -> Any:
        if isinstance(given, dict) and not given.keys() & {"name", "path"}:
            raise problem("give a catalog name, or {path: FOLDER}.")
        return {"name": given} if isinstance(given, str) else given


class Split(Options):
    kind: str
    train: Listed[str] = Field(default_factory=list)
    valid: Listed[str] | None = None
    test: Listed[str] = Field(default_factory=list)
    folds: Annotated[int, Field(ge=2)] = 5
    test_share: Annotated[float, Field(gt=0, lt=1)] = 0.5
    seed: Seed = 0

    @classmethod
    def spelled_out(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.keys() & {*SIDES}:
            kind, options, allowed = "lists", given, [*SIDES, "seed"]
        elif read := name_and_options(given):
            kind, options = read
            if kind not in SPLITS:
                raise problem(unknown("split", kind, SPLITS))
            allowed = list(SPLITS[kind])
        else:
            raise problem(
                f"a split is {', '.join(SPLITS)} or {{train: [...], test: [...]}}. "
                "Options are written as in {patient-folds: {folds: 3}}."
            )
        if option := next((each for each in options if each not in allowed), None):
            raise problem(unknown("option of this split,", option, allowed), kind, option)
        return {"kind": kind, **options}


class Selection(Options):
    """Which beats or segments take part. What is left out is neither trained on nor scored."""

    by_class: dict[str, Listed[str]] = Field(default_factory=dict)
    train_per_class: PositiveInt | dict[str, PositiveInt] | None = None
    test_per_class: PositiveInt | dict[str, PositiveInt] | None = None
    test_per_record: PositiveInt | None = None


class Condition(Options):
    """The options of a suite that a condition may override."""

    records: Listed[str] = Field(default_factory=list)
    split: Split | None = None
    allow_shared_patients: bool = False
    train_patients: PositiveInt | None = None
    adapt: PositiveFloat | None = None  # seconds of each test record that come with their labels
    detector: Choice | None = None
    noise: Noise | None = None
    leads: Listed[Name] | None = Field(None, min_length=1)  # the only ones that entries are given


class Suite(Condition):
    name: Name
    description: str = ""
    task: Name = "beats"
    data: Annotated[Listed[Data], Field(min_length=1)]
    lead: OneOrMore[int | str] = Field(default_factory=list)
    classes: dict[str, list[str]] = Field(default="aami5", validate_default=True)
    start: NonNegativeFloat = 0.0
    select: Selection = Field(default_factory=Selection)
    conditions: dict[Name, Condition] = Field(default_factory=dict)
    seed: Seed = 0
    repeats: Annotated[int, Field(ge=1, le=100)] | None = None
    rank_by: str | None = None
    plugins: OneOrMore[str] = Field(default_factory=list)
    entries: Annotated[list[Entry], Field(min_length=1)]
    guided: dict[str, Listed[str]] | Listed[str] = Field(default_factory=list)
    claims: list[Claim] = Field(default_factory=list)
    published: list[Published] = Field(default_factory=list)
    notes: OneOrMore[str] = Field(default_factory=list)

    _document: Document = PrivateAttr()
    _texts: Texts = PrivateAttr(default_factory=dict)
    _task_options: Any = PrivateAttr(None)
    _from_python: tuple[str, list[Any]] | None = PrivateAttr(None)

    @field_validator("classes", mode="before")
    @classmethod
    def _class_map(cls, given: Any) -> Any:
        if isinstance(given, str):
            if given not in CLASS_MAPS:
                raise problem(unknown("class map", given, CLASS_MAPS))
            given = CLASS_MAPS[given]
        if not isinstance(given, dict) or len(given) < 2:
            raise problem("name a class map, or give two or more classes with their symbols.")
        check_class_names(list(given))
        class_of: dict[str, str] = {}
        for name, symbols in given.items():
            if not symbols or not isinstance(symbols, str | list):
                raise problem(f"class '{name}' needs a list of beat symbols.", name)
            for symbol in _symbols(symbols):
                if class_of.setdefault(symbol, name) != name:
                    raise problem(f"'{symbol}' is in class '{class_of[symbol]}' already.", name)
        return {name: [s for s, owner in class_of.items() if owner == name] for name in given}

    @field_validator("conditions", mode="before")
    @classmethod
    def _empty_means_unchanged(cls, given: Any) -> Any:
        return {k: v or {} for k, v in given.items()} if isinstance(given, dict) else given

    @property
    def file(self) -> Path:
        return self._document.place()[0]

    @property
    def texts(self) -> Texts:
        """Its own file's, and those of the suites that it draws on."""
        return self._texts

    @property
    def task_options(self) -> Any:
        """The block that has its task's name, as it was written. The task checks it."""
        return self._task_options

    @property
    def as_written(self) -> dict[str, Any]:
        """A copy of its options, with those that it inherits, and a row for each of a grid's."""
        of_task = {} if self._task_options is None else {self.task: self._task_options}
        return copy.deepcopy(self._document.values | of_task)

    @property
    def from_python(self) -> tuple[str, list[Any]] | None:
        """The suite file and the entries as they were given, if it has no file of its own."""
        return self._from_python

    @property
    def named_in(self) -> Path:
        """The file that names it, and so its leaderboard: its own, or one that it extends."""
        return self._document.place("name")[0]

    def error(self, message: str, *keys: str | int) -> ArenaError:
        """An error that gives the file and line of the option at `keys`."""
        return self._document.error(message, *keys)

    def path(self, written: str, *keys: str | int) -> Path:
        """A path written in the option at `keys`, relative to the file that it stands in."""
        return (self._document.place(*keys)[0].parent / Path(written).expanduser()).resolve()

    def under_each_condition(self) -> dict[str | None, "Suite"]:
        """The suite as each condition changes it. Without conditions, itself under None."""
        changed: dict[str | None, Suite] = {}
        for name, condition in self.conditions.items():
            overrides = {key: getattr(condition, key) for key in condition.model_fields_set}
            changed[name] = self.model_copy(update=overrides)
            places = {
                keys[2:]: place
                for keys, place in self._document.places.items()
                if keys[:2] == ("conditions", name) and keys[2:]
            }
            changed[name]._document = Document({}, self._document.places | places)
        return changed or {None: self}


def _symbols(written: str | list[Any]) -> list[str]:
    """`NLR` is three standard symbols. Any other word may be a label of the files' own."""
    items = written.split(",") if isinstance(written, str) else map(str, written)
    symbols = []
    for item in filter(None, map(str.strip, items)):
        letters = [letter for letter in item if letter not in " ,"]
        symbols += letters if set(letters) <= set(BEAT_SYMBOLS) else [item]
    return symbols


def check_class_names(names: list[str]) -> None:
    """Class names become metric names and confusion keys, so they must stay apart there."""
    prefixes = [metric_prefix(name) for name in names]
    for name, prefix in zip(names, prefixes, strict=True):
        if ">" in name or name.startswith("(") or prefix in ("", "qrs", "macro"):
            raise problem(f"'{name}' cannot name a class.", name)
        if prefixes.count(prefix) > 1:
            raise problem(f"class '{name}' differs from another only in case or signs.", name)
