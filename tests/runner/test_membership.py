"""What a board keeps when other suite files, other versions and other runs come to it."""

import json
import subprocess

import pytest
from workbench import QUICK_PLUGINS, by_name, classifier_file, entry

import arena
from arena.apply.recalling import recall
from arena.runner.settings import Settings

JOINER = "extends: suite.yaml\nentries: [{{name: {}, features: intervals, classifier: majority}}]\n"
FEWER = "split: {train: [p0, p1], test: [p4]}\n"


def stored(bench):
    return json.loads((bench.out / "trial/results.json").read_text())


def tries(bench):
    return {name: row["tries"] for name, row in by_name(stored(bench)).items()}


def test_a_joiner_keeps_the_boards_metric_and_notes(bench):
    own = bench.suite(notes="Ours.", description="First.", rank_by="v_f1")
    bench.run(own)
    standalone = own.read_text().replace("v_f1", "kappa").replace("Ours", "Theirs")
    bench.run(bench.write("copy.yaml", standalone.replace("name: nearest", "name: second")))
    bench.run(bench.write("joiner.yaml", JOINER.format("third") + "rank_by: accuracy"))
    board = stored(bench)
    assert (board["rank_by"], board["description"]) == ("v_f1", "First.")
    assert "Ours." in board["notes"] and "Theirs." not in board["notes"]
    assert by_name(board)["second"]["notes"] == ["Theirs."]
    assert bench.run(bench.suite(rank_by="kappa"))["rank_by"] == "kappa"  # its own suite may


def test_a_joiner_that_came_first_gives_way(bench):
    own = bench.suite(rank_by="v_f1")
    bench.run(bench.write("joiner.yaml", JOINER.format("early") + "rank_by: accuracy"))
    assert bench.run(own)["rank_by"] == "v_f1"


def test_an_entry_that_takes_anothers_name_is_marked_until_that_one_is_back(bench):
    own, joiner = bench.suite(), bench.write("joiner.yaml", JOINER.format("nearest"))
    done = bench.command("run", joiner, "--out", bench.out, "--offline", "--jobs", "1")
    assert "nearest [R]" in done.stdout and "'nearest' replaces the entry" in done.stderr
    assert not bench.run(own)["entries"][0]["replaces"]
    assert not bench.run(bench.write("same.yaml", "extends: suite.yaml"))["entries"][0]["replaces"]


def test_tries_count_versions_and_not_runs(bench):
    grid = entry("grid", grid={"jitter": [0.1, 0.2, 0.3]})
    bench.run(bench.suite(entry(), grid))
    bench.run(bench.suite(entry(notes="A note."), grid), repeats=2, cache=False)
    assert tries(bench) == {"nearest": 1, "grid-0.1": 3, "grid-0.2": 3, "grid-0.3": 3}
    bench.run(bench.suite(entry(balance=9), entry("grid", grid={"jitter": [0.3, 0.4]})))
    assert (tries(bench)["nearest"], tries(bench)["grid-0.1"]) == (2, 4)
    bench.run(bench.suite(entry()))
    bench.run(bench.suite(entry(columns="before", classifier={"nearest": {"jitter": "fails"}})))
    bench.run(bench.suite(entry()))
    assert tries(bench)["nearest"] == 2
    bench.write("quick.py", QUICK_PLUGINS.replace("** 2", "** 4"))
    bench.run(bench.suite(entry()))
    bench.run(bench.suite(entry(), seed=1))
    assert tries(bench)["nearest"] == 4
    assert "tries" in bench.command("leaderboard", "--out", bench.out).stdout


def names_on(bench, board):
    return set(arena.leaderboard(board, out=bench.out).index)


def test_another_split_gets_a_board_of_its_own_and_leaves_the_first_alone(bench):
    own, quick = bench.suite(), bench.write("quick.yaml", JOINER.format("quick") + FEWER)
    arguments = "--out", bench.out, "--offline", "--jobs", "1"
    bench.command("run", own, *arguments)
    files = {path: path.read_bytes() for path in bench.out.glob("trial/re*")}
    done = bench.command("run", quick, *arguments, "--json", "quick.json")
    id = json.loads((bench.folder / "quick.json").read_text())["protocol"]
    assert len(files) == 2 and all(path.read_bytes() == was for path, was in files.items())
    assert f"on the board trial@{id}" in done.stderr and f"report-{id}.html" in done.stderr
    assert "quick" in (bench.out / f"trial/report-{id}.html").read_text()
    (row,) = json.loads((bench.out / f"trial/results-{id}.json").read_text())["entries"]
    assert bench.predictions(row)
    shown = bench.command("leaderboard", "trial", "--out", bench.out)
    assert "nearest" in shown.stdout and f"Also stored: trial@{id}" in shown.stderr


def test_every_board_is_found_by_name_id_or_file(bench):
    own, quick = bench.suite(), bench.write("quick.yaml", JOINER.format("quick") + FEWER)
    first, id = bench.run(own)["protocol"], bench.run(quick)["protocol"]
    for board in (None, id, id[:4], f"trial@{id}", quick):
        assert names_on(bench, board) == {"quick"}
    for board in ("trial", first, f"trial@{first}", own):
        assert names_on(bench, board) == {"nearest"}
    bench.run(own)  # with nothing new, it is still the last to have run
    assert names_on(bench, None) == {"nearest"}

    bench.run(bench.write("more.yaml", JOINER.format("more") + FEWER))
    for board in (None, id, "trial"):
        assert arena.compare("quick", "more", suite=board, out=bench.out).difference == 0
        assert recall(board, Settings(out=bench.out, only=["quick"])).suite.file == quick
    assert arena.compare("quick", "nearest", out=bench.out).b == "nearest (trial)"

    bench.run(bench.suite(name="twin"))
    with pytest.raises(arena.ArenaError, match=f"twin@{first}, trial@{first}"):
        names_on(bench, first)


def test_only_the_file_that_gives_a_name_moves_it_to_another_board(bench):
    own = bench.suite()
    first = bench.run(bench.write("mine.yaml", JOINER.format("early")))["protocol"]
    bench.run(bench.write("mine.yaml", JOINER.format("edited") + FEWER))
    assert by_name(stored(bench)).keys() == {"early"}
    bench.run(own)
    bench.run(bench.write("copy.yaml", own.read_text().replace("- p5", "")))
    assert by_name(stored(bench)).keys() == {"early", "nearest"}

    before = stored(bench)
    second = bench.run(bench.suite(split={"train": ["p0"], "test": ["p5"]}))["protocol"]
    assert stored(bench)["protocol"] == second and names_on(bench, first) == {"early", "nearest"}
    assert json.loads((bench.out / f"trial/results-{first}.json").read_text()) == before
    bench.run(bench.suite())
    assert stored(bench) == before and not (bench.out / f"trial/results-{first}.json").exists()


@pytest.mark.parametrize("edited", [False, True])
def test_a_failed_rerun_is_reported_and_leaves_the_score_on_the_board(bench, edited):
    predict = "return ['N'] * len(X) if not os.path.exists({!r}) else 1 / 0"
    plugin = classifier_file("frail", predict.format(str(bench.folder / "broken")))
    bench.write("frail.py", plugin)
    suite = bench.suite(entry(classifier="frail"), plugins=["frail.py"])
    bench.run(suite)
    (good,) = stored(bench)["entries"]
    broken = bench.write("broken", "")
    bench.write("frail.py", plugin + ("VERSION = 2" if edited else ""))
    for _ in range(2):
        (failed,) = bench.run(suite, cache=False)["entries"]
    assert failed["status"] == "failed" and "ZeroDivisionError" in failed["error"]
    (kept,) = stored(bench)["entries"]
    (note,) = kept["notes"]
    assert kept | {"notes": []} == good and "earlier run" in note and failed["error"] in note
    broken.unlink()
    assert bench.run(suite, cache=False)["entries"][0]["notes"] == []


def test_a_reader_that_goes_away_leaves_every_view_in_step(bench):
    suite = bench.suite(entry("early"), entry("late", balance=9))
    command = bench.command_line("run", suite, "--out", bench.out, "--offline", "--jobs", "1")
    run = subprocess.Popen(
        [*command, "--json", "all.json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=bench.folder,
    )
    run.stdout.close()
    assert run.wait(timeout=300) == 0
    assert set(by_name(stored(bench))) == {"early", "late"}
    assert "late" in (bench.out / "trial/report.html").read_text()
    assert (bench.folder / "all.json").is_file() and (bench.out / "mlflow.db").is_file()
