"""Another program's table of probabilities: a row for each record, and a column for each label."""

from math import nan
from pathlib import Path

import numpy as np

from arena.contracts import Floats
from arena.data.classes import metric_prefix
from arena.data.labels import RecordNames
from arena.errors import ArenaError, listed
from arena.formats.files.tables import read_table, record_spelling
from arena.tasks.multilabel import Multilabel

MOST_SEEDS = 100


def read_probabilities(path: Path, task: Multilabel) -> list[dict[str, Floats]]:
    """Each seed's, by record. Rows of records that the suite does not use are passed over."""
    rows = read_table(path, ["record"], as_written=True)
    headings = {
        spell(each): each for spell in (metric_prefix, record_spelling) for each in rows[0][1]
    }
    # `p_NORM` comes first, since a column `NORM` beside it would hold the truth.
    prefix = "p_" if any(each.startswith("p_") for each in headings) else ""
    wanted = {name: record_spelling(prefix + name) for name in task.scorer.classes}
    if absent := [prefix + name for name, spelled in wanted.items() if spelled not in headings]:
        raise ArenaError(f"{path}: has no column for the label {listed(absent)}.")
    columns = [headings[each] for each in wanted.values()]
    names = RecordNames(list(task.corpus.databases.values()))
    ids = {(each.database.name, each.name): id for id, each in task.records.items()}
    by_seed: dict[str, dict[str, Floats]] = {}
    for line, row in rows:
        table = by_seed.setdefault(record_spelling(row.get(headings.get("seed", "seed"), "")), {})
        place = names.find(row["record"], where := f"{path}:{line}")
        if not (place and (id := ids.get(place))):
            continue
        if id in table:
            raise ArenaError(f"{where}: record {row['record']} has a second row.")
        table[id] = np.array([_probability(row[each], each, where) for each in columns])
    if len(by_seed) > MOST_SEEDS:
        raise ArenaError(f"{path}: has {len(by_seed):,} seeds, and the limit is {MOST_SEEDS}.")
    common = set.intersection(*map(set, by_seed.values()))
    if missing := [id for id in task.tested if id not in common]:
        under = " under every seed" if len(by_seed) > 1 else ""
        raise ArenaError(f"{path}: has no row{under} for the test record {listed(missing)}.")
    return [{id: table[id] for id in common} for table in by_seed.values()]


def _probability(cell: str, column: str, where: str) -> float:
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        value = nan
    if not 0 <= value <= 1:
        raise ArenaError(
            f"{where}: the column '{column}' must hold a probability from 0 to 1, not '{cell}'."
        )
    return value
