"""The archive holds what the first release wrote for `whole_numbers`. Never regenerate it.

Its MLflow store is a dump, its drawings are left out, and /HOME stands for its folder.
"""

import json

import pytest
from logged_runs import rows_in
from released_results import unpacked
from whole_numbers import write_study
from workbench import by_name

import arena
from arena.report.tracking.stores import Store

NEWCOMER = "extends: {}.yaml\nentries: [{{name: new, features: intervals, classifier: lda}}]"
EDITED = NEWCOMER.format("beats").replace("name: new", "name: nearest")


@pytest.fixture
def out(bench):
    write_study(bench.folder)
    return unpacked("first_release", bench.folder)


def stored(out, suite):
    return json.loads((out / suite / "results.json").read_text())


def logged(out):
    with Store.at(None, out).opened() as client:
        experiments = [each.experiment_id for each in client.search_experiments()]
        return {run.info.run_id: run for run in client.search_runs(experiments)}


def test_it_opens_and_compares(bench, out):
    then = by_name(stored(out, "beats"))
    now = by_name(json.loads(bench.command("leaderboard", "beats", "--format", "json").stdout))
    for name, entry in then.items():
        assert entry["metrics"].items() <= now[name]["metrics"].items()
        for key in ("records", "confusion", "parameters", "predictions", "fingerprint", "rank"):
            assert now[name][key] == entry[key]
    compared = bench.command("compare", "nearest", "majority", "--suite", "beats")
    assert compared.returncode == 0 and "+0.500" in compared.stdout


@pytest.mark.parametrize("suite", ["beats", "segments"])
def test_its_board_and_its_store_take_a_new_entry(bench, out, suite):
    before, runs = stored(out, suite), logged(out)
    files = {path: path.read_bytes() for path in out.glob("*/*/runs/*/*")}
    arena.run(bench.write("new.yaml", NEWCOMER.format(suite)), out=out, jobs=1, quiet=True)
    after, runs_after = stored(out, suite), logged(out)
    assert after["protocol"] == before["protocol"]
    assert by_name(after).keys() == {*by_name(before), "new"}
    assert all(path.read_bytes() == content for path, content in files.items())
    (new,) = (run for id, run in runs_after.items() if id not in runs)
    assert new.info.experiment_id in {run.info.experiment_id for run in runs.values()}
    for id, run in runs.items():
        assert runs_after[id].data.params == run.data.params
        assert runs_after[id].data.tags["arena.current"] == "true"


@pytest.mark.parametrize("suite", ["beats", "segments"])
def test_its_suites_give_the_same_answers_under_the_same_keys(bench, out, suite):
    now = by_name(bench.run(bench.folder / f"{suite}.yaml"))
    for name, entry in by_name(stored(out, suite)).items():
        assert now[name]["records"] == entry["records"]
        assert now[name]["metrics"].keys() >= entry["metrics"].keys()
        rows, bench.out = bench.predictions(now[name], suite), out
        for then, row in zip(bench.predictions(entry, suite), rows, strict=True):
            assert then.items() <= row.items()
        bench.out = bench.folder / "out"


def test_an_edited_entry_replaces_the_run_that_it_logged(bench, out):
    before = rows_in(out, "beats")
    arena.run(bench.write("new.yaml", EDITED), out=out, jobs=1, quiet=True)
    after = rows_in(out, "beats")
    assert after.keys() == before.keys()
    changed = [name for name in after if after[name].info.run_id != before[name].info.run_id]
    assert changed == ["nearest"]


def test_score_keeps_its_keys(bench, out):
    def holds(then, now):
        if isinstance(then, dict):
            return all(key in now and holds(then[key], now[key]) for key in then)
        return then == now

    bench.command("score", "records", "--test", "atr", "--from", "0", "--json", "now.json")
    then, now = (json.loads(p.read_text()) for p in (out / "score.json", bench.folder / "now.json"))
    assert holds(then, now)


def test_aami5_is_still_the_same_board(bench, database):
    data = database("mitdb").parent
    (bench.out / "aami5/2bc1e1029fe4").mkdir(parents=True)
    assert bench.run("aami5", data=data, only="majority")["protocol"] == "2bc1e1029fe4"
