"""PTB-XL's six tasks and the second hospital, on whatever part of them is at hand."""

import ast
import csv
import shutil

import numpy as np
import pytest
from resting_ecgs import signal_of, write_record

import arena
from arena.board.official import official_board, official_protocol
from arena.board.rescoring import Rescorers
from arena.data import copies
from arena.data.catalog.ptb_xl import WITHDRAWN
from arena.data.suite.loading import load_suite

# Labels; training, validation and test records; and test people, in version 1.0.3.
WHOLE = {
    "all": (71, 17_418, 2_183, 2_198, 1_904),
    "diagnostic": (44, 17_084, 2_146, 2_158, 1_877),
    "sub": (23, 17_084, 2_146, 2_158, 1_877),
    "super": (5, 17_084, 2_146, 2_158, 1_877),
    "form": (19, 7_197, 901, 880, 797),
    "rhythm": (12, 16_832, 2_100, 2_098, 1_823),
}
NAMING = {"sub": "diagnostic_subclass", "super": "diagnostic_class"}
PREVALENCE = {"name": "mine", "classifier": "majority"}


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def task_of(suite, data):
    return Rescorers(data, offline=True).of(load_suite(suite)).task("multilabel", None)


@pytest.mark.parametrize("name", WHOLE)
def test_a_task_has_the_labels_and_folds_of_the_databases_tables(database, name):
    folder, needed = database("ptb-xl"), "diagnostic" if name in NAMING else name
    label_of = {
        row[""]: row[NAMING.get(name, "")]
        for row in rows_of(folder / "scp_statements.csv")
        if name == "all" or row[needed]
    }
    sides = {"train": {}, "valid": {}, "test": {}}
    for row in rows_of(folder / "ptbxl_database.csv"):
        if int(row["ecg_id"]) in WITHDRAWN:
            continue
        if own := {label_of[c] for c in ast.literal_eval(row["scp_codes"]) if c in label_of}:
            side = {"9": "valid", "10": "test"}.get(row["strat_fold"], "train")
            sides[side][f"ptb-xl/{row['filename_lr']}"] = own
    task = task_of(f"ptbxl-{name}", folder.parent)
    classes = np.array(task.scorer.classes)
    assert len(classes) == WHOLE[name][0]
    for side, right in sides.items():
        ids = getattr(task.folds[0], side)
        assert {id: {*classes[task.labels[id][0] == 1]} for id in ids} == right
    if len(task.corpus.databases["ptb-xl"].records) == 21_799:
        people = len({task.patients[id] for id in task.tested})
        assert (*map(len, sides.values()), people) == WHOLE[name][1:]


@pytest.mark.parametrize("name", ["all", "super"])
def test_an_official_board_has_the_benchmarks_counts(name):
    board = official_board(f"ptbxl-{name}")
    (own,) = board.conditions
    sides = own.train_records, own.valid_records, own.test_records
    people = {*official_protocol(board.suite).conditions[""].tested.values()}
    assert (len(board.classes), *map(len, sides), len(people)) == WHOLE[name]


def test_official_rows_are_scored_on_the_test_records_at_hand(bench, database):
    folder = database("ptb-xl").parent
    tested = bench.run("ptbxl-super", entries=[PREVALENCE], data=folder)["conditions"][0]
    table = arena.leaderboard(out=bench.out)
    assert table.index[0] == "house" and table.loc["house", "official"]
    assert table.loc["mine", "macro_auroc"] == 0.5 < table.loc["house", "norm_auroc"]
    difference = arena.compare("house", "mine", out=bench.out)
    assert difference.patients == len({tested["patients"][id] for id in tested["test_records"]})
    assert difference.interval[0] > 0.2


def test_another_programs_table_may_name_records_by_ecg_id(bench, database):
    folder, task = database("ptb-xl"), task_of("ptbxl-super", database("ptb-xl").parent)
    table = [["ecg_id", *task.scorer.classes]]
    table += [[int(id[-8:-3]), *task.labels[id][0]] for id in task.tested]
    file = bench.write("theirs.csv", "\n".join(",".join(map(str, row)) for row in table))
    theirs = {"name": "theirs", "probabilities": str(file), "trained_on": ["ptb-xl/train"]}
    (entry,) = bench.run("ptbxl-super", entries=[theirs], data=folder.parent)["entries"]
    assert entry["metrics"]["macro_auroc"] == 1


def test_a_model_that_saw_a_challenge_saw_the_test_fold(bench, database):
    entry = PREVALENCE | {"trained_on": ["CinC2021"]}
    with pytest.raises(arena.ArenaError, match="on both sides"):
        bench.run("ptbxl-form", entries=[entry], data=database("ptb-xl").parent)


def test_chapman_is_tested_whole_but_for_its_broken_header(database):
    folder, _ = database("ecg-arrhythmia"), database("ptb-xl")
    task = task_of("ptbxl-to-chapman", folder.parent)
    headers = {path.stem: path.read_text() for path in folder.rglob("*.hea")}
    assert {id[-7:] for id in task.tested} == headers.keys() - {"JS01052"}
    for id, own in task.test_labels().items():
        assert ("SBRAD" in own) == ("426177001" in headers[id[-7:]])
    assert task.leads.fs == 100 and len(task.leads.names) == 12
    assert task.records[task.tested[0]].sex and task.records[task.tested[0]].age


def test_an_unzipped_copy_gives_500_hz_and_is_not_searched(tmp_path, database, monkeypatch):
    folder = tmp_path / "ptb-xl-a-large-publicly-available-electrocardiography-dataset-1.0.3"
    for number, row in enumerate(rows_of(database("ptb-xl") / "ptbxl_database.csv")[:120]):
        path = folder / row["filename_hr"]
        write_record(path.parent, path.name, signal_of(number, 500), fs=500)
    for table in database("ptb-xl").glob("*.csv"):
        shutil.copy(table, folder)
    monkeypatch.setattr(copies, "signature", None)
    (suite := tmp_path / "fine.yaml").write_text(
        "extends: ptbxl-all\ndata: {name: ptb-xl, fs: 500}"
    )
    task = task_of(suite, tmp_path)
    assert task.leads.fs == 500 and len(task.records) == 120
    assert all(id.endswith("_hr") for id in task.tested)
    with pytest.raises(arena.ArenaError, match="arena data fetch ptb-xl --fs 500"):
        task_of(suite, database("ptb-xl").parent)
