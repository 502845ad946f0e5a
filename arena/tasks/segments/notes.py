"""What a reader of a segment result must be told of the data behind it."""

from collections import Counter
from collections.abc import Mapping, Sequence

from arena.contracts import Labels
from arena.data.survey import RecordInfo
from arena.errors import listed

ONE_SOURCE_SHARE = 0.9


def census(
    classes: Sequence[str], labels: Mapping[str, Labels], records: Mapping[str, RecordInfo]
) -> list[str]:
    """How many segments and patients each class has."""
    counts: Counter[str] = Counter()
    people: dict[str, set[str]] = {name: set() for name in classes}
    for id, each in labels.items():
        counts.update(each[each != ""].tolist())
        for name in set(each.tolist()) - {""}:
            people[name].add(records[id].patient)
    sizes = ", ".join(f"{name} {counts[name]:,} ({len(people[name]):,})" for name in classes)
    absent = [name for name in classes if not counts[name]]
    return [f"Segments (and patients): {sizes}."] + (
        [f"No segment fits {listed(absent)}: no average includes it."] if absent else []
    )


def confounding(
    classes: Sequence[str], labels: Mapping[str, Labels], records: Mapping[str, RecordInfo]
) -> list[str]:
    """Where a class goes with a database, and how far the database alone would get a method."""
    by_database: dict[str, Counter[str]] = {}
    for id, each in labels.items():
        if named := each[each != ""].tolist():
            by_database.setdefault(records[id].database.label, Counter()).update(named)
    if len(by_database) < 2:
        return []
    overall = sum(by_database.values(), Counter[str]())
    tied = [
        f"{name} ({counts[name] / overall[name]:.0%} from {database})"
        for name in classes
        for database, counts in by_database.items()
        if counts[name] >= ONE_SOURCE_SHARE * overall[name] > 0
    ]
    by_source = sum(max(counts.values()) for counts in by_database.values()) / overall.total()
    by_majority = max(overall.values()) / overall.total()
    coincide = f"Class and database coincide for {', '.join(tied)}. " if tied else ""
    return [
        f"{coincide}A method may learn the recorder instead of the heart: the database alone "
        f"gives {by_source:.0%} accuracy, and the commonest class {by_majority:.0%}."
    ]


def beat_sources(records: Mapping[str, RecordInfo], clock: float) -> list[str]:
    """What differs between records in how their beat times are had."""
    without = [each for each in records.values() if not each.header.lead_names]
    notes = []
    if 0 < len(without) < len(records):
        databases = listed(sorted({each.database.label for each in without}))
        notes.append(
            "A detector finds the beats wherever there is a signal, whatever the class. "
            f"{len(without):,} records of {databases} have none, and keep their own beat times."
        )
    if any(each.header.fs != clock for each in records.values()):
        notes.append(
            f"Sampling rates differ. Features of beat times alone get them all at {clock:g} Hz."
        )
    return notes
