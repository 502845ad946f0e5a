"""What a reader of a segment result must be told of the data behind it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from arena.contracts import Labels
from arena.data.survey import RecordInfo
from arena.errors import listed

ONE_SOURCE_SHARE = 0.9


def data_notes(
    classes: Sequence[str],
    labels: Mapping[str, Labels],
    records: Mapping[str, RecordInfo],
    left_out: int,
    clock: float,
) -> Iterator[str]:
    by_database: dict[str, Counter[str]] = {}
    people: dict[str, set[str]] = {name: set() for name in classes}
    for id, each in labels.items():
        if named := each[each != ""].tolist():
            by_database.setdefault(records[id].database.label, Counter()).update(named)
        for name in set(named):
            people[name].add(records[id].patient)
    counts = sum(by_database.values(), Counter[str]())
    sizes = ", ".join(f"{name} {counts[name]:,} ({len(people[name]):,})" for name in classes)
    yield f"Segments (and patients): {sizes}."
    if absent := [name for name in classes if not counts[name]]:
        yield f"No segment fits {listed(absent)}: no average includes it."
    if left_out:
        yield f"Records that give no segment, and are left out: {left_out:,}."
    if len(by_database) > 1:
        yield _confounding(classes, by_database)
    without = [each for each in records.values() if not each.header.lead_names]
    if 0 < len(without) < len(records):
        databases = listed(sorted({each.database.label for each in without}))
        yield (
            "A detector finds the beats wherever there is a signal, whatever the class. "
            f"{len(without):,} records of {databases} have none, and keep their own beat times."
        )
    if any(each.header.fs != clock for each in records.values()):
        yield f"Sampling rates differ. Features of beat times alone get them all at {clock:g} Hz."


def _confounding(classes: Sequence[str], by_database: Mapping[str, Counter[str]]) -> str:
    """Where a class goes with a database, and how far the database alone would get a method."""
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
    return (
        f"{coincide}A method may learn the recorder instead of the heart: the database alone "
        f"gives {by_source:.0%} accuracy, and the commonest class {by_majority:.0%}."
    )
