"""What a board keeps when other suite files, other versions and other runs come to it."""

import json
import subprocess

from workbench import QUICK_PLUGINS, by_name, entry

JOINER = "extends: suite.yaml\nentries: [{{name: {}, features: intervals, classifier: majority}}]\n"


def stored(bench):
    return json.loads((bench.out / "trial/results.json").read_text())


def tries(bench):
    return {name: row["tries"] for name, row in by_name(stored(bench)).items()}


def test_a_joiner_keeps_the_boards_terms(bench):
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
