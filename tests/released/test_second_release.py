"""The archive holds made-up records, suites on them, and the results that the second release wrote.

Never regenerate it. Its MLflow store is a dump, its drawings are left out, and /HOME stands for its
folder. `fewer.yaml` ran before `segments.yaml`, under the same name. `cohort.yaml` ran with
`--simulated`, and `bob.yaml` from another results folder into the same store.
"""

import json

import pytest
from released_results import unpacked
from workbench import by_name

SUITES = ["beats", "detection", "delineation", "segments", "cohort.simulated"]


@pytest.fixture
def out(bench):
    return unpacked("second_release", bench.folder)


@pytest.mark.parametrize("suite", SUITES)
def test_each_board_opens_whole(bench, out, suite):
    then = json.loads((out / suite / "results.json").read_text())
    now = json.loads(bench.command("leaderboard", suite, "--format", "json").stdout)
    assert now["protocol"] == then["protocol"] and by_name(now).keys() == by_name(then).keys()
    for entry, stored in zip(now["entries"], then["entries"], strict=True):
        assert entry["metrics"].items() >= stored["metrics"].items()
        for key in ("name", "condition", "error", "rank", "tries", "records", "parameters"):
            assert entry[key] == stored[key]
