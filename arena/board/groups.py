"""Parts of a test set: by database, lead, sex or age, and the patients who guided no entry."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from arena.board.figures import figures_of
from arena.board.model import ConditionUsed, EntryResult, Ranking
from arena.board.resampling import Patients
from arena.tasks.scoring.metric import Metric

UNGUIDED, NOT_STATED = "unguided", "not stated"
AGES = {0: "under 40", 40: "40 to 59", 60: "60 to 74", 75: "75 and over"}


def _age(condition: ConditionUsed, record: str) -> str | None:
    age = condition.ages.get(record)
    return None if age is None else list(AGES.values())[bisect_right(list(AGES), age) - 1]


TRAITS: dict[str, Callable[[ConditionUsed, str], str | None]] = {
    "database": lambda _, record: record.partition("/")[0] if "/" in record else None,
    "sex": lambda condition, record: condition.sexes.get(record),
    "age": _age,
    "lead": lambda condition, record: condition.leads.get(record),
}


def subgroups(ranking: Ranking, trait: str) -> dict[str, Patients]:
    """The records that share each value of a trait. There are none if the data never states it."""
    found: dict[str, dict[str, str]] = {}
    for record, patient in ranking.patients.items():
        name = TRAITS[trait](ranking.condition, record) or NOT_STATED
        found.setdefault(name, {})[record] = patient
    order = dict.fromkeys([*AGES.values(), *sorted(found.keys() - {NOT_STATED}), NOT_STATED])
    return {name: found[name] for name in order if name in found} if {*found} - {NOT_STATED} else {}


def databases(ranking: Ranking) -> dict[str, Patients]:
    """The records of each test database, if there are several."""
    found = subgroups(ranking, "database")
    return found if len(found) > 1 else {}


def unguided(patients: Patients, entries: Iterable[EntryResult]) -> Patients:
    """Those who guided none of these entries. There are none unless one names its guides."""
    named = [each.guided_patients for each in entries if each.guided_patients is not None]
    guides = {patient for each in named for patient in each}
    return {id: who for id, who in patients.items() if who not in guides} if named else {}


def fill_in_groups(ranking: Ranking) -> None:
    """Score every entry on each database, and on the same unguided patients."""
    patients, by_database = ranking.patients, databases(ranking)
    # From the most guided entry down. One whose guides would leave nobody is passed over.
    heeded: list[EntryResult] = []
    for entry in sorted(ranking.scored, key=lambda e: (-len(e.guided_patients or ()), e.name)):
        if unguided(patients, [entry]) and unguided(patients, [*heeded, entry]):
            heeded.append(entry)
    others = unguided(patients, heeded)
    for entry in ranking.scored:
        few = [ranking.metric] if entry.official else []  # they must not slow a newcomer's run
        _score(ranking, entry, by_database | ({UNGUIDED: others} if others else {}), few)
        if others and entry.guided:
            entry.groups[UNGUIDED].guided = unguided(others, [entry]) != others


def regrouped(ranking: Ranking, trait: str, metrics: Sequence[Metric] = ()) -> Ranking:
    """A copy whose entries' `groups` are those of that trait, by default with every metric."""
    copy = replace(ranking, entries=[entry.model_copy() for entry in ranking.entries])
    groups = subgroups(ranking, trait)
    for entry in copy.scored:
        _score(ranking, entry, groups, metrics)
    return copy


def _score(
    ranking: Ranking, entry: EntryResult, groups: dict[str, Patients], metrics: Sequence[Metric]
) -> None:
    entry.groups = {
        name: figures_of(ranking.bootstrap(entry, patients), metrics or ranking.derived)
        for name, patients in groups.items()
    }
