"""One person is never on both sides, whatever a suite's tables, names and folders say."""

import shutil

import numpy as np
import pytest
import wfdb
from workbench import entry

from arena import ArenaError, dsp, load_record
from arena.data import copies
from arena.data.catalog import database_at
from arena.formats.reading import Stored, files_of, read_header
from arena.formats.recording import Hints
from arena.plugins.simulators.cohorts import write_beat_cohort

BOTH_SIDES = "one person on both sides"


@pytest.fixture
def catalog(bench):
    write_beat_cohort(bench.folder / "data/mitdb", ["100", "201", "202", "221"], 30, seed=3)
    write_beat_cohort(bench.folder / "data/qtdb", ["sel221", "sel30"], 30, seed=4)
    bench.write("who.csv", "record,patient\n100,a\n201,b\n202,c\n221,d\n")
    return lambda **options: bench.run(bench.suite(**options), data=bench.folder / "data")


@pytest.mark.parametrize(("train", "test"), [("221", "qtdb/sel221"), ("201", "202")])
@pytest.mark.parametrize(
    "mitdb",
    [
        {"name": "mitdb", "patients": "who.csv"},
        {"name": "renamed", "path": "data/mitdb"},
        {"name": "renamed", "path": "data/mitdb", "patients": "who.csv"},
    ],
)
def test_a_table_or_a_new_name_parts_nobody(catalog, mitdb, train, test):
    with pytest.raises(ArenaError, match=BOTH_SIDES):
        data = [mitdb, {"name": "qtdb", "annotator": "atr"}]
        catalog(data=data, split={"train": train, "test": test})


def test_a_table_joins_people(bench, catalog):
    bench.write("who.csv", "record,patient\n100,a\n201,b\n202,c\n221,a\n")
    data = [{"name": "mitdb", "patients": "who.csv"}, {"name": "qtdb", "annotator": "atr"}]
    with pytest.raises(ArenaError, match=BOTH_SIDES):
        catalog(data=data, split={"train": "100", "test": "qtdb/sel221"})
    results = catalog(data=data, split={"train": "100", "test": ["201", "202", "qtdb/sel30"]})
    assert len(set(results["conditions"][0]["patients"].values())) == 3


@pytest.mark.parametrize("pair", [("0121", "0122"), ("0124", "0126"), ("0129", "0133")])
def test_three_people_have_two_records_in_qtdb(tmp_path, pair):
    person = database_at("qtdb", tmp_path).person
    assert person(f"sele{pair[0]}") == person(f"sele{pair[1]}") != person("sele0104")


def save(path, leads, fs, beats, symbols):
    path.parent.mkdir(exist_ok=True)
    n, where = leads.shape[1], {"write_dir": str(path.parent)}
    wfdb.wrsamp(path.name, fs, ["mV"] * n, ["MLII", "V1"][:n], leads, fmt=["16"] * n, **where)
    wfdb.wrann(path.name, "atr", beats, list(symbols), **where)


def copy_of(record, how):
    leads, beats, symbols = record.ecg.leads, record.beats, record.labels
    if how == "resampled":
        leads = np.column_stack([dsp.resample(lead, 360, 250) for lead in leads.T])
        return leads, 250, np.rint(beats * 250 / 360).astype(int), symbols
    if how == "cut":
        kept = (beats > 5000) & (beats < 12000)
        return leads[5000:12000, :1], 360, beats[kept] - 5000, symbols[kept]
    return -2.5 * leads + 1, 360, beats[::2], symbols[::2]


@pytest.mark.parametrize("how", ["bytes", "scaled", "cut", "resampled"])
def test_a_copy_in_another_folder_is_no_stranger(bench, cohort, how):
    if how == "bytes":
        shutil.copytree(cohort, bench.folder / "new")
    else:
        save(bench.folder / "new/p0", *copy_of(load_record(cohort / "p0"), how))
    options = {"data": [{"path": str(cohort)}, {"path": "new"}]}
    options["split"] = {"train": ["p0", "p1"], "test": ["new/p0", "p2"]}
    with pytest.raises(ArenaError, match=f"{BOTH_SIDES}.*same recording: cohort/p0 and new/p0"):
        bench.run(bench.suite(**options))
    allowed = bench.run(bench.suite(**options, allow_shared_patients=True))
    assert allowed["conditions"][0]["shared_patients"]


def test_a_databases_own_duplicate_is_not_trained_on(bench, cohort):
    folder = shutil.copytree(cohort, bench.folder / "own", ignore=lambda *_: ["RECORDS"])
    save(folder / "again", *copy_of(load_record(cohort / "p4"), "cut"))
    split = {"train": ["p0", "again"], "test": ["p4"]}
    results = bench.run(bench.suite(entry(), data={"path": "own"}, split=split))
    assert results["conditions"][0]["train_records"] == ["own/p0"]
    assert "Not trained on, as copies of test records: own/again." in results["notes"]


def test_real_strangers_are_not_taken_for_copies_and_real_excerpts_are(database):
    headers = [path for name in ("mitdb", "qtdb") for path in database(name).glob("*1?.hea")]
    headers += sorted(database("challenge-2017").glob("training/A00/*.hea"))[:150]
    hints = Hints(as_stored=True)
    stored = {p.stem: Stored(files_of(p), hints, read_header(p, hints)) for p in headers}
    assert not list(copies.same_signals({id: copies.signature(s) for id, s in stored.items()}))

    def times(name):
        records = (p.with_suffix("") for p in database(name).glob("*1[01]?.atr"))
        return {each.name: (r := load_record(each)).beats / r.ecg.fs for each in records}

    found = set(copies.same_beats(times("qtdb"), times("mitdb")))
    assert len(found) > 2 and all(ours == f"sel{theirs}" for ours, theirs in found)
