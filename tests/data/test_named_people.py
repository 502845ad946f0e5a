import re

import pytest
from workbench import by_name, entry

from arena import ArenaError
from arena.data.catalog import CATALOG, database_at
from arena.plugins.simulators.cohorts import write_beat_cohort

MISSPELT = [
    *("mitdb/1.0.0", "mitdb/200.dat", "mitdb/200-234", "mitdb/199", "mitdb/test", "mitdb/*"),
    *("physionet/mitdb", "https://physionet.org/content/mitdb/1.0.0/", "mitdb-1.0.0", "mitdb200"),
    *("mitdb\\200", "MIT-BIH Arrhythmia", "mitbd", "DS2 of the benchmark", "ds-2", "200-234"),
    *("svdb/ds2", "qtdb/100", "sel100", "QT Database", "ptbxl", "incart", "copy/200.dat"),
]


@pytest.fixture
def run(bench):
    """On a copy of MIT-BIH records that the suite gives another name."""
    write_beat_cohort(bench.folder / "mitdb", ["106", "200", "232"], 10, seed=1)
    data, split = {"name": "copy", "path": "mitdb"}, {"train": "106", "test": ["200", "232"]}
    return lambda *entries: by_name(bench.run(bench.suite(*entries, data=data, split=split)))


def test_a_name_that_only_looks_like_the_catalogs_is_refused(run):
    for at, name in enumerate(MISSPELT):
        with pytest.raises(ArenaError, match="unknown record or database") as refusal:
            run(entry(**{("guided", "trained_on")[at % 2]: [name]}))
        assert f"'{name}'" in str(refusal.value)


def test_each_spelling_that_is_taken_means_its_people(run):
    people = {
        **dict.fromkeys(("mitdb", "MITDB/", "copy", "ds2", "mitdb/DS2"), 2),
        **dict.fromkeys(("mitdb/200", "200", "qtdb/sel232", "qtdb"), 1),
        **dict.fromkeys(("mitdb/ds1", "mitdb/107", "svdb/894", "qtdb/independent"), 0),
    }
    others = ["St Mary's Holters", "ltafdb", "ltafdb/100"]
    rows = run(*(entry(name, guided=[name]) for name in [*people, *others]))
    assert {name: len(rows[name]["guided_patients"]) for name in people} == people
    noted = [name for name, row in rows.items() if "does not know" in " ".join(row["notes"])]
    assert sorted(noted) == sorted(others)


def test_a_half_of_svdb_means_its_people_in_a_suite_without_svdb(bench):
    write_beat_cohort(bench.folder / "qtdb", ["sel30", "sel803", "sel808", "sel821"], 10, seed=1)
    split = {"train": "sel30", "test": ["sel803", "sel808", "sel821"]}
    entries = (entry(half, guided=[f"svdb/{half}"]) for half in ("sealed", "development"))
    suite = bench.suite(*entries, data={"path": "qtdb", "annotator": "atr"}, split=split)
    rows = by_name(bench.run(suite))
    assert rows["sealed"]["guided_patients"] == ["svdb/803"]
    assert rows["development"]["guided_patients"] == ["svdb/808", "svdb/821"]


@pytest.mark.parametrize("name", CATALOG)
def test_the_catalog_knows_the_names_of_its_records(database, name):
    real = database_at(name, database(name))
    names = [*real.published_records(), *real.sets()]
    assert [each for each in names if not re.fullmatch(real.record_names, each)] == []
