"""One real server, started by `arena ui`, serves every test here."""

import re
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
import requests
from browser import browser_page
from made_results import beat_counts, entry, published, results
from mlflow import MlflowClient

from arena.board.standings import judge
from arena.board.store import all_boards
from arena.errors import ArenaError
from arena.report.tables import place
from arena.report.tracking.server import free_port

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


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    entries = [entry(name, beat_counts(skill)) for name, skill in [("mid", 0.7), ("top", 0.95)]]
    entries += [entry("low", beat_counts(0.6)), entry("broken", error="ValueError: no")]
    assert published(out, results(*entries)) == []
    assert published(out, results(entry("low", beat_counts(0.3), adapted=True))) == []
    judged = judge(all_boards(out)[0].load())
    command = [sys.executable, "-m", "arena", "ui", "--port", "0", "--out", out]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            process.stdout.readline()
            link = process.stdout.readline().strip()
            address = re.match(r"http://[^/]+", link)[0]
            family = psutil.Process(process.pid).children(recursive=True)
            yield SimpleNamespace(link=link, address=address, family=family, judged=judged)
        finally:
            process.terminate()
        assert process.wait(30) == 0
    assert psutil.wait_procs(family, timeout=10)[1] == []


def test_it_listens_on_loopback_with_telemetry_off(server):
    listening = [
        connection.laddr.ip
        for process in server.family
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    ]
    assert set(listening) == {"127.0.0.1"}
    assert all(process.environ()["MLFLOW_MODEL_CATALOG_URI"] == "" for process in server.family)


def test_the_link_lands_on_the_ranked_leaderboard(server):
    """In a new browser, where MLflow's assistant opens and takes a quarter of the width."""
    with browser_page(width=1440) as (page, _):
        page.goto(server.link)
        page.get_by_role("columnheader", name="s_se").first.wait_for(timeout=180_000)
        page.get_by_role("link", name="broken").wait_for(timeout=60_000)
        page.get_by_text("Welcome to MLflow Assistant").wait_for()
        page.wait_for_function("!document.body.innerText.includes('(replaced)')")
        names = page.get_by_role("link", name=re.compile("^(top|mid|low|broken)")).all()
        top_down = [
            name.inner_text() for name in sorted(names, key=lambda n: n.bounding_box()["y"])
        ]
        legible = page.evaluate(LEGIBLE_CELLS)
        heading = page.inner_text("body")
    top = server.judged.entries[0]
    low, high = top.intervals["f1_sv"]
    assert top_down == ["top", "mid", "low", "broken"]
    assert set(legible) >= {
        *(place(top), f"{top.metrics['f1_sv']:.3f} ({low:.3f}–{high:.3f})", "failed"),
        *(f"{top.metrics[name]:.1%}" for name in ("s_se", "s_ppv", "v_se", "v_ppv")),
    }
    assert f"demo [{server.judged.protocol}]" in heading


def test_the_server_shows_a_runs_files(server):
    (run,) = MlflowClient(server.address).search_runs(["1"], "run_name = 'top'")
    query = {"run_uuid": run.info.run_id, "path": "confusion.csv"}
    answer = requests.get(f"{server.address}/get-artifact", params=query, timeout=30)
    assert answer.text.startswith("reference,N,S,V\n")


def test_what_missed_a_server_that_was_down_is_logged_by_the_next_run(server, tmp_path):
    first, second = (results(entry("a", beat_counts(0.8)), suite=name) for name in ("one", "two"))
    (warning,) = published(tmp_path, first, f"http://me:secret@127.0.0.1:{free_port(0)}")
    assert "does not answer" in warning and "secret" not in warning
    assert (tmp_path / "one" / "report.html").is_file()

    for _ in range(2):
        assert published(tmp_path, second, server.address) == []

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
    assert published(tmp_path, second, server.address) == []
    (again,) = client.search_experiments(filter_string="tags.`arena.suite` = 'two'")
    assert len(client.search_runs([again.experiment_id])) == 1


def test_two_folders_share_one_ranking_on_a_server(server, tmp_path):
    for folder, skill in [("a", 0.6), ("b", 0.9)]:
        made = results(entry(folder, beat_counts(skill)), suite="lab")
        assert published(tmp_path / folder, made, server.address) == []
    client = MlflowClient(server.address)
    runs = client.search_runs([client.get_experiment_by_name("lab [p1]").experiment_id])
    assert {run.info.run_name: run.data.metrics["rank"] for run in runs} == {"b": 1, "a": 2}


def test_killing_the_command_leaves_no_server(out):
    published(out, results(entry("a", beat_counts(0.8))))
    command = [sys.executable, "-m", "arena", "ui", "--port", "0", "--out", out]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            family = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()
    _, left = psutil.wait_procs(family, timeout=20)
    left = [each for each in left if each.status() != psutil.STATUS_ZOMBIE]
    for each in left:
        each.kill()
    assert len(family) >= 3 and left == []


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(ArenaError, match="--port"):
        free_port(taken.getsockname()[1])
