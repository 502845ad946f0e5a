import json
import subprocess
import sys

import pytest
from workbench import ROOT, classifier_file, entry

from arena import load_record

CASES = ROOT / "tests/tasks/scoring/ec57_cases"


def test_help_imports_nothing_heavy():
    shown = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "arena", "--help"],
        text=True,
        capture_output=True,
    )
    assert "leaderboard" in shown.stdout
    imported = {line.split("|")[-1].strip() for line in shown.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"torch", "mlflow", "numpy", "pydantic"}


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["run", "aami6"], "Did you mean 'aami5'"),
        (["run", "aami5", "--only", "graa"], "Did you mean 'gra'"),
        (["run", "aami5", "--out", "quick.py/out"], "cannot write to this folder"),
        (["run", "aami5", "--plugin", "absent.py"], "absent.py: no such plugin file"),
        (["run", "aami5", "--jobs", "-1"], "--jobs must be 0 or more"),
        (["score", str(CASES), "--test", "qrs"], "no annotation files that end in .qrs"),
        (["plugins", "new", "json"], "is taken"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(bench, arguments, says):
    done = bench.command(*arguments, *["--offline"] * (arguments[0] == "run"))
    assert done.returncode == 2
    assert says in done.stderr
    assert "Traceback" not in done.stderr


def test_score_writes_the_reference_programs_matrices(bench):
    expected = json.loads((CASES / "expected.json").read_text())
    assert "gross" in bench.command("score", CASES, "--test", "tst", "--json", "s.json").stdout
    scores = json.loads((bench.folder / "s.json").read_text())
    found = {name: each["confusion"] for name, each in scores["records"].items()}
    assert found == {name: each["from_300"] for name, each in expected.items()}
    assert scores["gross"]["confusion"]["Vv"] == sum(each.get("Vv", 0) for each in found.values())
    rates = [
        r for each in scores["records"].values() if (r := each["metrics"]["v_ppv"]) is not None
    ]
    assert scores["average"]["metrics"]["v_ppv"] == pytest.approx(sum(rates) / len(rates))


def test_a_failed_entry_gives_exit_code_1_and_the_rest_can_be_explained(bench, cohort):
    bench.write("broken.py", classifier_file("broken", "raise ValueError('no')"))
    suite = bench.suite(
        entry("broken", classifier="broken"),
        entry("path", classifier="fuzzy-equivalence", balance=40),
        entry("rules", classifier="mamdani"),
    )
    done = bench.command(
        "run", suite, "--plugin", "broken.py", "--json", "r.json", "--out", "out", "--offline"
    )
    assert done.returncode == 1
    assert max(map(len, done.stdout.splitlines())) <= 80
    results = {e["name"]: e for e in json.loads((bench.folder / "r.json").read_text())["entries"]}
    assert "ValueError: no" in results["broken"]["error"]

    sample = load_record(cohort / "p5").beats[7]
    for name, says in (("path", "training beats behind it"), ("rules", "before is")):
        (row,) = (
            r
            for r in bench.predictions(results[name])
            if (r["record"], r["sample"]) == ("cohort/p5", str(sample))
        )
        told = " ".join(bench.command("explain", name, "p5", "7", "--out", "out").stdout.split())
        assert (
            f"Predicted {row['predicted']}, annotated {row['reference']}, at sample {sample}"
            in told
        )
        assert says in told
    assert len(list((bench.out / "explanations").glob("*.png"))) == 2
    assert (
        "Give a number from 0"
        in bench.command("explain", "path", "p5", "9999", "--out", "out").stderr
    )
