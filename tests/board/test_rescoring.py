import gzip
import json
import shutil

import pytest
from workbench import entry

from arena.board.rescoring import Rescorers, verified
from arena.board.store import all_boards

LOGISTIC = "sklearn.linear_model:LogisticRegression"


def findings(bench, data=None):
    (board,) = all_boards(bench.out)
    return {
        row.name: (agrees, said)
        for row, agrees, said in verified(board, Rescorers(bench.folder, True))
    }


@pytest.fixture
def ran(bench):
    """On a copy of the data, whose signals are then deleted."""
    bench.data = shutil.copytree(bench.data, bench.folder / "own")
    suite = bench.suite(
        entry("given", classifier=LOGISTIC),
        entry("found", classifier={"nearest": {"jitter": 0.1}}, detector="pan-tompkins"),
        {"name": "detector", "detector": "pan-tompkins"},
        start=3,
        repeats=3,
    )
    rows = {each["name"]: each for each in bench.run(suite)["entries"]}
    for file in (suite, *bench.data.glob("*.dat")):
        file.unlink()
    return rows


def edit(path, old, new):
    text = gzip.decompress(path.read_bytes()).decode()
    assert old in text
    path.write_bytes(gzip.compress(text.replace(old, new, 1).encode()))


def test_predictions_and_annotations_give_every_figure_and_any_change_shows(bench, ran):
    assert findings(bench) == dict.fromkeys(ran, (True, "agrees."))
    assert len(ran["found"]["seeds"]) == 3 and ran["given"]["metrics"]["macro_auroc"]

    files = {name: bench.out / row["predictions"] for name, row in ran.items()}
    edit(files["found"], ",N,N,2\n", ",N,V,2\n")
    (row,) = bench.out.glob("*/*/rows/given.json")
    stored = json.loads(row.read_text())
    stored["metrics"]["macro_auroc"] += 1e-6
    row.write_text(json.dumps(stored))
    files["detector"].write_bytes(b"not gzip")
    found = findings(bench)
    assert not any(agrees for agrees, _ in found.values())
    assert "the counts of own/p4 differ" in found["found"][1]
    assert "macro_auroc is stored as" in found["given"][1]
    assert "cannot be read" in found["detector"][1]
    done = bench.command("verify", bench.out, "--offline")
    assert done.returncode == 1 and done.stdout.count("DIFFERS") == 3


def test_a_row_without_its_unscored_detections_stands_by_its_counts(bench, ran):
    for file in bench.out.glob("*/*/runs/*/predictions-extra.csv.gz"):
        file.unlink()
    found = findings(bench)
    assert found["given"] == (True, "agrees.") and "not checked" in found["found"][1]
