"""The boards that ship, and a user's entry among their rows."""

import json
import sqlite3
from contextlib import closing

import pytest
import yaml
from workbench import by_name

import arena
from arena.board import official
from arena.board.bundles.folder import Bundle
from arena.board.checking import checked_bundle
from arena.board.finding import ranked
from arena.board.official import BOARDS, official_board, official_bundles, official_names
from arena.board.rescoring import Rescorers
from arena.board.store import all_boards
from arena.data.suite.loading import load_suite, shipped_suites
from arena.report.html.methods import methods
from arena.report.publish import publish

TRAIN, TEST = ["106", "209"], ["100", "200", "213", "232", "233"]
MINE = {"name": "mine", "features": "timing", "classifier": "sklearn.naive_bayes:GaussianNB"}


def test_every_shipped_entry_has_its_row_as_its_suite_is_now_written():
    assert {"aami5", "aami5-wide", "delineation", "detectors"} <= {*official_names()}
    suites = list(map(load_suite, shipped_suites().values()))
    for name in official_names():
        board, own = official_board(name), load_suite(name)
        assert (board.description, board.published) == (own.description, own.published)
        assert board.notes[: len(own.notes)] == own.notes and board.rank_by == own.rank_by
        for entry in (e for suite in suites if suite.name == name for e in suite.entries):
            (ran,) = load_suite(BOARDS / name / entry.name / "code/suite.yaml").entries
            assert ran.model_dump() == entry.model_dump()


def test_the_sealed_people_guided_no_official_entry():
    board = official_board("aami5-pooled")
    (pooled,) = board.conditions
    people = [
        {pooled.patients[id] for id in side} for side in (pooled.train_records, pooled.test_records)
    ]
    assert list(map(len, people)) == [111, 61] and not set.intersection(*people)
    assert not any(entry.guided_patients for entry in board.entries)


def test_every_bundle_is_fit_for_its_board():
    for name in official_names():
        for bundle in official_bundles(name):
            card = bundle.card
            assert (card.suite, card.name) == (name, bundle.folder.name)
            assert card.method and card.authors and card.licence and not card.part_of_the_data
            assert len(card.seeds) >= 3 or not card.depends_on_seed
            assert (
                bundle.entry.records.keys()
                == official.official_protocol(name).conditions[""].tested.keys()
            )
    assert sum(path.stat().st_size for path in BOARDS.rglob("*")) < 25_000_000


@pytest.mark.parametrize("name", official_names())
def test_every_bundle_verifies_as_far_as_the_data_allows(database, name):
    folders = [database(each.name) for each in load_suite(name).data]
    tested = official.official_protocol(name).conditions[""].tested
    if not (at_hand := {id for id in tested if (folders[0].parent / f"{id}.hea").is_file()}):
        pytest.skip(f"needs the test records of {name} in ARENA_DATA")
    rescorers = Rescorers(folders[0].parent, offline=True)
    for bundle in official_bundles(name):
        checked = checked_bundle(bundle.folder, rescorers)
        assert checked.entry.records.keys() == at_hand and not checked.untested


def test_a_board_needs_no_data_and_no_results(bench, monkeypatch):
    monkeypatch.setenv("ARENA_DATA", str(bench.folder / "nothing"))
    table = arena.leaderboard("aami5-wide", out=bench.out)
    assert len(table) >= 16 and table["official"].all() and table.index[0] == "house"
    stored = json.loads((BOARDS / "aami5-wide/anfis/result.json").read_text())
    assert table.loc["anfis", "score"] == pytest.approx(stored["metrics"]["f1_sv"])
    assert arena.compare("house", "gra", suite="aami5-wide", out=bench.out).patients == 151
    assert bench.command("leaderboard", "aami5", "--no-official").returncode == 2
    assert not bench.out.exists()


@pytest.fixture
def part(bench, database):
    """Seven records of MIT-BIH, whose headers have other comments and line ends."""
    (folder := bench.folder / "data/mitdb").mkdir(parents=True)
    for name in TRAIN + TEST:
        for ending in ("dat", "atr"):
            (folder / f"{name}.{ending}").symlink_to(database("mitdb") / f"{name}.{ending}")
        text = (database("mitdb") / f"{name}.hea").read_text() + "# a later revision\n"
        (folder / f"{name}.hea").write_text(text, newline="\r\n")

    def run(*entries, run_with=None, **options):
        values = {"extends": "aami5", "entries": list(entries) or [MINE]} | options
        suite = bench.write("mine.yaml", yaml.safe_dump(values))
        bench.run(suite, data=folder.parent, **run_with or {})
        return json.loads(all_boards(bench.out)[0].results_file.read_text())

    return run


def test_an_entry_stands_among_the_official_rows_on_the_same_part(bench, part):
    board = part(name="renamed")
    rows = by_name(board)
    assert not rows.pop("mine")["official"] and len(rows) >= 16
    whole = Bundle.read(BOARDS / "aami5/anfis").entry.records
    counts = {id: whole[id] for id in (f"mitdb/{name}" for name in TEST)}
    assert rows["anfis"]["official"] and rows["anfis"]["records"] == counts
    beats = [(cell, n) for each in counts.values() for cell, n in each.items() if cell[0] == "V"]
    found = sum(n for cell, n in beats if cell == "Vv") / sum(n for _, n in beats)
    assert rows["anfis"]["metrics"]["v_se"] == pytest.approx(found)
    assert rows["house"]["guided_patients"] == ["mitdb/232"]
    notes = " ".join(board["notes"])
    assert "on the 5 of their 22 test records" in notes and "trained on 21 records" in notes
    assert arena.compare("mine", "house", out=bench.out).patients == 5
    assert list(arena.leaderboard(out=bench.out, official=False).index) == ["mine"]

    done = bench.command("bundle", "mine", "--to", "b", "--out", bench.out)
    assert "of the suite aami5," in done.stdout
    assert "It ran on a part of the data" in bench.command("verify", "b", "--offline").stdout
    assert "cannot be ranked" in bench.command("add", "b", "--offline").stderr
    card = bench.folder / "b/entry.yaml"
    card.write_text(card.read_text().replace("part_of_the_data: true", "part_of_the_data: false"))
    assert "lacks the official records" in bench.command("verify", "b", "--data", "data").stdout
    checked = bench.command("verify", BOARDS / "aami5/anfis", "--data", "data")
    assert checked.returncode == 0 and "The other 17 were NOT checked" in checked.stdout


def test_a_row_that_is_run_takes_the_official_ones_place(part):
    broken = MINE | {"name": "gra", "classifier": "sklearn.svm:SVR"}
    board = part({"from": "aami5", "only": ["majority"]}, MINE | {"name": "lda"}, broken)
    rows, notes = by_name(board), " ".join(board["notes"])
    assert [rows[name]["official"] for name in ("majority", "lda", "gra")] == [False, False, True]
    assert "majority. The two agree" in notes and "lda. The two differ: f1_sv is" in notes
    assert rows["lda"]["replaces"] and "It failed here" in rows["gra"]["notes"][0]


def test_one_beat_apart_is_not_told_as_two_equal_scores():
    board = official_board("aami5")
    (row,) = (entry for entry in board.entries if entry.name == "anfis")
    other = row.model_copy(deep=True)
    other.records["mitdb/100"]["Nn"] -= 1
    other.records["mitdb/100"]["Nf"] = 1
    assert "differ in some counts, but not in f1_sv" in official.how_near(board, other, row)


def test_the_methods_name_each_release_that_made_a_row():
    board = official_board("aami5")
    rows = [
        row.model_copy(update={"versions": {"ecg-arena": release}})
        for row, release in zip(board.entries, ["0.3.0", "0.2.0", "0.3.0"], strict=False)
    ]
    said = methods(board.model_copy(update={"entries": rows}))
    assert "with ECG Arena 0.2.0 and 0.3.0 on 43 records" in said


def test_mlflow_ranks_them_too(bench, part):
    part()
    (board,) = all_boards(bench.out)
    assert publish(board, ranked(board.load()), None) == []
    with closing(sqlite3.connect(bench.out / "mlflow.db")) as store:
        marks = "SELECT name, value FROM runs JOIN tags USING (run_uuid) WHERE key = 'marks'"
        rows = dict(store.execute(marks))
    assert rows["anfis"] == "official" and rows["mine"] == "-" and len(rows) > 16


@pytest.mark.parametrize(
    "options",
    [
        {"split": {"train": TRAIN[:1], "test": TEST}},
        {"split": {"train": TEST, "test": TRAIN}},
        {"classes": {"N": "NLRej", "S": "AaJSF", "V": "VE", "F": "f", "Q": "/Q"}},
        {"select": {"train_per_class": 50}},
        {"start": 300},
        {"run_with": {"official": False}},
    ],
)
def test_another_protocol_has_no_official_rows(part, options):
    board = part(**options)
    assert list(by_name(board)) == ["mine"]
    assert ("rows do not join" in " ".join(board["notes"])) == ("run_with" not in options)


def test_a_headers_comment_is_no_new_board_and_other_samples_are(bench, part):
    first, folder = part(), bench.folder / "data/mitdb"
    (folder / "100.hea").write_text((folder / "100.hea").read_text().partition("#")[0])
    assert part()["protocol"] == first["protocol"]
    (folder / "100.hea").write_text((folder / "100.hea").read_text().replace(" 200 ", " 100 "))
    board = part()
    assert board["protocol"] != first["protocol"] and "state other gains" in " ".join(
        board["notes"]
    )
    content = (folder / "213.dat").read_bytes()
    (folder / "213.dat").unlink()
    (folder / "213.dat").write_bytes(content[:3] + content[6:] + content[3:6])  # same checksum
    assert "differs in the signals of mitdb/213" in " ".join(part()["notes"])
