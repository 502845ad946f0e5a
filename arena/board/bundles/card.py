"""A bundle's card, `entry.yaml`: what its authors state, as opposed to what can be verified."""

from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeInt, PositiveInt, StringConstraints

from arena.board.model import EntryResult
from arena.data.suite.model import Seed
from arena.data.suite.options import Listed, Name, OneOrMore, Options

LONGEST_TEXT, MOST_ITEMS = 2000, 200
PARTS = ("detector", "quality", "delineator", "features", "transform", "classifier", "labeller")

Text = Annotated[str, StringConstraints(max_length=LONGEST_TEXT)]
Word = Annotated[str, StringConstraints(pattern=r"^\w[\w.:-]{0,199}$")]


class Cost(Options):
    """The CPU seconds of each stage for one seed, on the authors' machine."""

    seconds: dict[Word, Annotated[float, Field(ge=0, le=1e9)]] = Field(default_factory=dict)
    parameter_count: NonNegativeInt | None = None


class Card(Options):
    format: Literal[1]
    name: Name
    method: Text = ""
    authors: Annotated[OneOrMore[Name], Field(max_length=MOST_ITEMS)] = Field(default_factory=list)
    citation: Text = ""
    licence: Text = ""
    suite: Name
    condition: Name | None = None
    protocol: Word
    part_of_the_data: bool = False
    trained_on: Listed[Name] | None = None  # None if the arena saw all of its training
    simulated_training: bool = False
    guided: Annotated[bool | Listed[Name], Field(union_mode="left_to_right")]
    transductive: bool = False
    adapted: bool = False
    tries: Annotated[PositiveInt, Field(le=10**9)]
    seeds: Annotated[OneOrMore[Seed], Field(min_length=1, max_length=100)]
    depends_on_seed: bool
    versions: dict[Word, Name]
    cost: Cost = Field(default_factory=Cost)
    packages: dict[Word, Word] = Field(default_factory=dict)  # each one's entry point
    not_carried: OneOrMore[Text] = Field(default_factory=list)
    notes: Annotated[OneOrMore[Text], Field(max_length=MOST_ITEMS)] = Field(default_factory=list)

    def stated(self) -> dict[str, Any]:
        """As fields of a result."""
        alike = {"simulated_training", "transductive", "adapted", "tries", "versions", "notes"}
        return (
            self.model_dump(include={"name", "condition", *alike})
            | self.cost.model_dump()
            | {
                "external": self.trained_on is not None,
                "trained_on": self.trained_on or [],
                "guided": bool(self.guided),
                "guided_patients": self.guided if isinstance(self.guided, list) else None,
                "seeded": self.depends_on_seed or len(self.seeds) > 1,
            }
        )


def stated_by(entry: EntryResult) -> dict[str, Any]:
    """The fields of a card that a result has."""
    alike = {"simulated_training", "transductive", "adapted", "tries", "versions"}
    cited = (each.citation for each in entry.credits if each.part == "method")
    return entry.model_dump(include={"name", "condition", *alike}) | {
        "method": "; ".join(_parts(entry.parameters))[:LONGEST_TEXT] or "Another program's files",
        "citation": next(cited, "")[:LONGEST_TEXT],
        "trained_on": entry.trained_on if entry.external else None,
        "guided": entry.guided if entry.guided_patients is None else entry.guided_patients,
        "seeds": entry.seed_numbers,
        "depends_on_seed": entry.seeded,
        "cost": entry.model_dump(include={"seconds", "parameter_count"}),
        "notes": [note[:LONGEST_TEXT] for note in entry.notes[:MOST_ITEMS]],
    }


def _parts(parameters: dict[str, Any]) -> list[str]:
    chosen = {kind: parameters.get(kind) for kind in PARTS}
    lists = {kind: each if isinstance(each, list) else [each] for kind, each in chosen.items()}
    names = {k: [n for part in v if isinstance(part, dict) for n in part] for k, v in lists.items()}
    return [f"{kind} {', '.join(each)}" for kind, each in names.items() if each]
