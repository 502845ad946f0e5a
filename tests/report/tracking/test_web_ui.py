"""One real server, started by `arena ui`, serves every test here."""

import re
import shutil
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
import requests
from browser import browser_page
from logged_runs import logged
from made_results import beat_counts, entry, results
from mlflow import MlflowClient

from arena.board.standings import rank_entries
from arena.board.store import all_boards
from arena.errors import ArenaError
from arena.report.tables import place
from arena.report.web_ui import listen

# The cells whose whole text is on the screen, and is not cut off or covered.
LEGIBLE_CELLS = """[...document.querySelectorAll('[role=gridcell]')].filter(cell => {
    const text = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT).nextNode();
    if (!text) return false;
    const range = document.createRange();
    range.selectNode(text);
    const box = range.getBoundingClientRect();
    const end = document.elementFromPoint(box.right - 1, box.top + box.height / 2);
    return cell.contains(end) && cell.scrollWidth <= cell.clientWidth;
}).map(cell => cell.innerText.trim())"""

pytestmark = pytest.mark.xdist_group("mlflow-server")


def two_conditions_and_databases():
    """The leader under one condition is the last under the other. Record 202 is of patient 201."""
    names = ["mitdb/202", *(f"{db}/{number}" for db in ("mitdb", "svdb") for number in range(5))]
    skills = {"clean": {"lda": 0.9, "net": 0.5}, "noisy": {"lda": 0.3, "net": 0.8}}
    entries = [
        entry(name, dict(zip(names, beat_counts(skill, 11).values(), strict=True)), condition=under)
        for under, own in skills.items()
        for name, skill in own.items()
    ]
    entries.append(entry("crashed", condition="noisy", error="ValueError: no"))
    return results(*entries, suite="wide", patients={"mitdb/202": "mitdb/201"})


@pytest.fixture(scope="module")
def server(tmp_path_factory, empty_store):
    out = tmp_path_factory.mktemp("results")
    shutil.copy(empty_store, out)
    entries = [entry(name, beat_counts(skill)) for name, skill in [("mid", 0.7), ("top", 0.95)]]
    entries += [entry("low", beat_counts(0.6)), entry("broken", error="ValueError: no")]
    assert logged(out, results(*entries)) == []
    assert logged(out, results(entry("low", beat_counts(0.3), adapted=True))) == []
    judged = rank_entries(all_boards(out)[0].load())
    wide = two_conditions_and_databases()
    assert logged(out, wide) == []
    command = [sys.executable, "-m", "arena", "ui", "--port", "0", "--out", out]
    folder = tmp_path_factory.mktemp("working")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            lines = [process.stdout.readline().strip() for _ in range(6)]
            links = dict(zip(lines[::2], lines[1::2], strict=True))
            link = links[f"demo [{judged.protocol}]"]
            address = re.match(r"http://[^/]+", link)[0]
            shared = {"address": address, "pid": process.pid}
            yield SimpleNamespace(link=link, judged=judged, wide=rank_entries(wide), **shared)
        finally:
            process.terminate()
        assert process.wait(30) == 0
    assert not list(folder.iterdir())


def test_it_is_one_process_on_loopback_for_this_host_alone(server):
    assert requests.get(f"{server.address}/health", timeout=30).ok
    process = psutil.Process(server.pid)
    listening = [each for each in process.net_connections() if each.status == psutil.CONN_LISTEN]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"] and not process.children()
    assert (
        requests.get(server.address, headers={"Host": "other.test"}, timeout=30).status_code == 403
    )


def test_the_ranked_leaderboard_is_in_sight_however_it_is_reached(server):
    """In a new browser, where MLflow's assistant opens and takes a quarter of the width."""
    top = server.judged.entries[0]
    low, high = top.intervals["f1_sv"]
    figures = {place(top), f"{top.metrics['f1_sv']:.3f} ({low:.3f}–{high:.3f})", "failed"}
    figures |= {f"{top.metrics[name]:.1%}" for name in ("s_se", "s_ppv", "v_se", "v_ppv")}

    def assert_in_sight():
        page.get_by_role("columnheader", name="s_se").first.wait_for(timeout=180_000)
        page.get_by_role("link", name="broken").wait_for()
        page.get_by_text("Welcome to MLflow Assistant").wait_for()
        page.wait_for_function("!document.body.innerText.includes('(replaced)')")
        names = page.get_by_role("link", name=re.compile("^(top|mid|low|broken)")).all()
        names.sort(key=lambda name: name.bounding_box()["y"])
        assert [name.inner_text() for name in names] == ["top", "mid", "low", "broken"]
        assert set(page.evaluate(LEGIBLE_CELLS)) >= figures

    with browser_page(width=1440) as (page, _):
        page.goto(server.address)
        page.get_by_role("link", name=f"demo [{server.judged.protocol}]").first.click()
        assert_in_sight()
        page.get_by_role("link", name="top", exact=True).click()
        page.get_by_text("Run ID").first.wait_for()
        page.go_back()
        assert_in_sight()

        page.goto(server.link)
        assert_in_sight()
        page.reload()
        assert_in_sight()


def test_each_condition_has_its_ranking_and_a_run_names_the_records_tested(server):
    _, noisy = server.wide.rankings()

    def assert_in_sight():
        page.get_by_role("columnheader", name="s_se").first.wait_for(timeout=180_000)
        page.get_by_role("link", name="crashed").wait_for()
        names = page.get_by_role("link", name=re.compile("^(lda|net|crashed)$")).all()
        names.sort(key=lambda name: name.bounding_box()["y"])
        assert [name.inner_text() for name in names] == ["net", "lda", "crashed"]
        cells = page.evaluate(LEGIBLE_CELLS)
        for each in noisy.scored:
            assert place(each) in cells
            assert any(cell.startswith(f"{each.metrics['f1_sv']:.3f} (") for cell in cells)

    with browser_page(width=1440) as (page, _):
        page.goto(f"{server.address}/#/experiments")
        page.get_by_role("link", name="wide / noisy").first.click(timeout=180_000)
        assert_in_sight()
        assert page.get_by_text(re.compile(r"Ranked by f1_sv: #1 net, 0\.\d+ .*#2 lda")).count()
        page.get_by_role("link", name="lda", exact=True).click()
        page.get_by_role("tab", name="Artifacts").click()
        page.get_by_text("patients.csv").first.click()
        page.get_by_text("mitdb/202").first.wait_for()
        assert "mitdb/201" not in page.inner_text("body")


def test_the_server_shows_a_runs_files(server):
    (run,) = MlflowClient(server.address).search_runs(["1"], "run_name = 'top'")
    query = {"run_uuid": run.info.run_id, "path": "confusion.csv"}
    answer = requests.get(f"{server.address}/get-artifact", params=query, timeout=30)
    assert answer.text.startswith("reference,N,S,V\n")


def test_a_server_gets_what_it_missed_or_lost_and_ranks_two_folders_together(
    server, tmp_path, monkeypatch
):
    def down(*_, **__):
        raise requests.ConnectionError

    first, second = (results(entry("a", beat_counts(0.8)), suite=name) for name in ("one", "two"))
    with monkeypatch.context() as patch:
        patch.setattr(requests, "get", down)
        assert "does not answer" in logged(tmp_path, first, server.address)[0]
    assert logged(tmp_path, second, server.address) == []

    client = MlflowClient(server.address)
    for suite in ("one", "two"):
        (experiment,) = client.search_experiments(filter_string=f"tags.`arena.suite` = '{suite}'")
        (run,) = client.search_runs([experiment.experiment_id])
        assert run.info.status == "FINISHED"
        assert run.data.metrics["f1_sv"] == first.entries[0].metrics["f1_sv"]
        assert "predictions.csv.gz" in {
            each.path for each in client.list_artifacts(run.info.run_id)
        }
    assert not (tmp_path / "mlflow.db").exists()

    client.delete_experiment(experiment.experiment_id)
    assert logged(tmp_path, second, server.address) == []
    (again,) = client.search_experiments(filter_string="tags.`arena.suite` = 'two'")
    better = results(entry("b", beat_counts(0.9)), suite="two")
    assert logged(tmp_path / "another", better, server.address) == []
    runs = client.search_runs([again.experiment_id])
    assert sorted((run.data.metrics["rank"], run.info.run_name) for run in runs) == [
        (1, "b"),
        (2, "a"),
    ]


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(ArenaError, match="--port"):
        listen(taken.getsockname()[1])
