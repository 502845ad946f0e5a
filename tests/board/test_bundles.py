"""A result goes from one folder to another as a bundle, and any change to it shows."""

import json
import lzma
import shutil

import numpy as np
import pytest
import wfdb
import yaml
from workbench import Workbench, by_name, entry

import arena
from arena.board import answers
from arena.board.bundles import folder
from arena.board.bundles.recipe import without_paths
from arena.data.suite.document import as_yaml, read_document

NETS = """
from pathlib import Path
from sklearn.linear_model import LogisticRegression
from helper import STRENGTH
CHECKPOINTS = "{folder}/my checkpoints/best.pt"
Path({marker!r}).touch()
def Logistic(weights): return LogisticRegression(C=STRENGTH)
"""
ENTRIES = [
    entry("given", classifier={"sub/nets.py:Logistic": {"weights": "sub/weights.npy"}}),
    entry("found", classifier={"nearest": {"jitter": 0.1}}, detector="pan-tompkins"),
    {"name": "detector", "detector": "pan-tompkins"},
]


@pytest.fixture(scope="module")
def author(tmp_path_factory, cohort):
    """A bench whose entries have run and are bundled, and a data folder without signals."""
    bench = Workbench(home := tmp_path_factory.mktemp("author"), cohort)
    bench.write("sub/nets.py", NETS.format(folder=home, marker="imported"))
    bench.write("sub/helper.py", "STRENGTH = 2.0")
    bench.write("sub/weights.npy", "learned")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        bench.rows = by_name(bench.run(bench.suite(*ENTRIES, start=3, repeats=2)))
    bench.write("sub/helper.py", "STRENGTH = 'edited since'")
    for name in bench.rows:
        done = bench.command("bundle", name, "--to", f"bundles/{name}", "--out", bench.out)
        assert done.returncode == 0, done.stderr
    shutil.copytree(cohort, home / "marks/cohort", ignore=shutil.ignore_patterns("*.dat"))
    return bench


@pytest.fixture
def bundle(author, tmp_path):
    return shutil.copytree(author.folder / "bundles/found", tmp_path / "found")


def verify(author, bundle, *options, data="marks"):
    return author.command("verify", bundle, "--data", author.folder / data, "--offline", *options)


def edit(path, change):
    unpack, pack = (lzma.decompress, lzma.compress) if path.suffix == ".xz" else (bytes, bytes)
    values = yaml.safe_load(path.read_bytes()) if path.suffix == ".yaml" else None
    change(values := values or json.loads(unpack(path.read_bytes())))
    text = yaml.safe_dump(values) if path.suffix == ".yaml" else json.dumps(values)
    path.write_bytes(pack(text.encode()))


def test_bundles_verify_without_signals_and_without_running_their_code(author):
    (author.folder / "imported").unlink()
    done = verify(author, author.folder / "bundles")
    assert done.returncode == 0 and done.stdout.count("agrees.") == 3
    assert "arithmetic" in done.stdout and not list(author.folder.rglob("imported"))
    for name, row in author.rows.items():
        stored = json.loads((author.folder / "bundles" / name / "result.json").read_text())
        assert stored["records"] == row["records"]
        assert stored["metrics"] == pytest.approx({k: row["metrics"][k] for k in stored["metrics"]})


def test_it_has_the_code_that_ran_and_nothing_of_the_machine(author, cohort):
    bundle = author.folder / "bundles/given"
    files = {p.relative_to(bundle).as_posix(): p for p in bundle.rglob("*") if p.is_file()}
    code = {"code/suite.yaml", "code/nets.py", "code/helper.py", "code/quick.py"}
    assert files.keys() == {folder.CARD, folder.RESULT, folder.PROTOCOL, folder.ANSWERS, *code}
    assert files["code/helper.py"].read_text() == "STRENGTH = 2.0"
    assert 'CHECKPOINTS = "best.pt"' in files["code/nets.py"].read_text()
    for path in files.values():
        assert not any(str(at).encode() in path.read_bytes() for at in (author.folder, cohort))
    card = yaml.safe_load(files[folder.CARD].read_text())
    assert card["not_carried"] == ["weights.npy", "the paths in nets.py"]


def test_probabilities_go_along_on_request_and_then_count(author, tmp_path):
    plain = json.loads((author.folder / "bundles/given/result.json").read_text())
    author.command("bundle", "given", "--to", tmp_path, "--probabilities", "--out", author.out)
    metrics = json.loads((tmp_path / "result.json").read_text())["metrics"]
    assert "macro_auroc" not in plain["metrics"]
    assert metrics["macro_auroc"] == author.rows["given"]["metrics"]["macro_auroc"]
    edit(tmp_path / "result.json", lambda r: r["metrics"].update(macro_auroc=0.123))
    assert verify(author, tmp_path).returncode == 1


def _without_a_record(result):
    for each in (result, *result["seeds"]):
        del each["records"]["cohort/p5"]


def _another_class(seeds):
    classes = seeds["1"]["cohort/p4"]["classes"]
    classes[20] = classes[20] % 3 + 1


CHANGES = {
    "f1_sv is stored": ("result.json", lambda r: r["metrics"].update(f1_sv=0.99)),
    "seed 1's v_se": ("result.json", lambda r: r["seeds"][1]["metrics"].update(v_se=0.123)),
    "interval of f1_sv": ("result.json", lambda r: r["intervals"].update(f1_sv=[0.8, 0.9])),
    "do not give macro_auroc": ("result.json", lambda r: r["metrics"].update(macro_auroc=1.0)),
    "lacks f1_sv": ("result.json", lambda r: r["metrics"].pop("f1_sv")),
    "confusion matrix": ("result.json", lambda r: r["confusion"].update(Vv=9999)),
    "in records cohort/p5": ("result.json", _without_a_record),
    "it was given them": ("result.json", lambda r: r["parameters"].update(detector="reference")),
    "counts of cohort/p4": (folder.ANSWERS, _another_class),
    "of the seeds 0.": (folder.ANSWERS, lambda seeds: seeds.pop("1")),
    "differ in cohort/p4": (folder.ANSWERS, lambda seeds: seeds["0"].pop("cohort/p4")),
    "not for the samples": (folder.ANSWERS, lambda s: s["0"]["cohort/p4"]["classes"].pop()),
    "its card says": ("protocol.json", lambda p: p["conditions"][""]["records"].pop("cohort/p0")),
    "in `start`": ("code/suite.yaml", lambda s: s.update(start=10)),
    "the split of cohort/p3": (
        "code/suite.yaml",
        lambda s: s.update(split={"train": ["p0", "p1", "p2"], "test": ["p3", "p4", "p5"]}),
    ),
    "in the seeds": ("entry.yaml", lambda c: c.update(seeds=[0, 1, 2])),
    "same entry": ("entry.yaml", lambda c: c.update(name="house")),
    "trained on the patients": ("entry.yaml", lambda c: c.update(trained_on=["cohort/p4"])),
}


@pytest.mark.parametrize("said", CHANGES)
def test_a_change_exits_with_1_and_is_not_added(author, bundle, tmp_path, said):
    edit(bundle / CHANGES[said][0], CHANGES[said][1])
    done = verify(author, bundle)
    assert done.returncode == 1 and said in done.stdout
    added = author.command("add", bundle, "--out", tmp_path / "out", "--data", "marks")
    assert added.returncode == 1 and not (tmp_path / "out").exists()


def test_other_labels_exit_with_1(author, bundle):
    data = shutil.copytree(author.folder / "marks", bundle.parent / "data")
    shutil.copy(data / "cohort/p0.atr", data / "cohort/p4.atr")
    done = verify(author, bundle, data=data)
    assert done.returncode == 1 and "the labels of cohort/p4" in done.stdout


BAD_INPUT = {
    "unknown option 'official'": ("entry.yaml", lambda c: c.update(official=True)),
    "'tries' is missing": ("entry.yaml", lambda c: c.pop("tries")),
    "has no rank": ("result.json", lambda r: r.update(rank=1)),
    "outside the data folder": ("code/suite.yaml", lambda s: s["data"].update(path="../x")),
    "has no `extends`": ("code/suite.yaml", lambda s: s.update(extends="aami5")),
}


@pytest.mark.parametrize("said", BAD_INPUT)
def test_what_breaks_the_schema_is_bad_input(author, bundle, said):
    edit(bundle / BAD_INPUT[said][0], BAD_INPUT[said][1])
    done = verify(author, bundle)
    assert done.returncode == 2 and said in done.stderr


def test_its_size_is_bounded_and_it_holds_no_link(author, bundle, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(answers, "MOST_BYTES", 2**24)
        (bundle / folder.ANSWERS).write_bytes(lzma.compress(b" " * (2**24 + 1), preset=0))
        assert "unpack to over" in verify(author, bundle).stdout
    (bundle / "code/link.py").symlink_to(bundle / folder.CARD)
    assert "no links" in verify(author, bundle).stderr
    with (bundle / "large").open("wb") as file:
        file.truncate(folder.MOST_BYTES)
    assert "at most 500 files" in verify(author, bundle).stderr


def test_bundling_replaces_nothing(author, bundle):
    again = ("bundle", "found", "--to", bundle, "--out", author.out)
    assert author.command(*again).returncode == 0
    edit(bundle / folder.CARD, lambda card: card.update(authors=["A team"]))
    assert author.command(*again).returncode == 2 and "A team" in (bundle / folder.CARD).read_text()


def test_an_added_row_is_ranked_marked_and_takes_no_name(
    author, bench, bundle, cohort, monkeypatch
):
    monkeypatch.setattr("arena.report.publish.publish", lambda *_: [])
    edit(bundle / folder.CARD, lambda c: c.update(authors=["<b>\x1b[2J"], tries=7, guided=True))
    own = bench.run(bench.suite(entry("found"), start=3, name="mine"))["entries"][0]
    for _ in range(2):
        done = bench.command("add", bundle, "--out", bench.out, "--data", cohort.parent)
        assert done.returncode == 0 and "found (2) [GV]" in done.stdout
    rows = by_name(json.loads((bench.out / "mine/results.json").read_text()))
    assert rows.keys() == {"found", "found (2)"} and rows["found"]["records"] == own["records"]
    assert rows["found (2)"]["tries"] == 7 and rows["found"]["tries"] == 1
    assert bench.predictions(rows["found (2)"], "mine") == author.predictions(author.rows["found"])
    page = (bench.out / "mine/report.html").read_text()
    assert "\x1b" not in done.stdout + page and "By &lt;b&gt;" in page
    gap = author.rows["found"]["metrics"]["f1_sv"] - own["metrics"]["f1_sv"]
    assert arena.compare("found (2)", "found", out=bench.out).difference == pytest.approx(gap)
    assert bench.command("verify", bench.out).returncode == 0
    for command in ("export", "bundle"):  # which would run its code, or pass it off as ours
        refused = bench.command(command, "found (2)", "--to", "x", "--out", bench.out)
        assert refused.returncode == 2 and "unknown entry" in refused.stderr


def test_rerun_runs_the_bundles_own_code(author, bundle, cohort):
    done = verify(author, bundle, "--rerun", data=cohort.parent)
    assert done.returncode == 0 and "agree in every count" in done.stdout
    (bundle / "code/quick.py").write_text("raise ImportError('a library')")
    done = verify(author, bundle, "--rerun", data=cohort.parent)
    assert done.returncode == 1 and "its code did not run" in done.stdout


def test_what_cannot_be_bundled_says_why(author, bench):
    assert "unknown entry" in author.command("bundle", "x", "--to", "x", "--out", author.out).stderr
    bench.data = shutil.copytree(bench.data, bench.folder / "own")
    bench.run(bench.suite(conditions={"a": {}, "b": {"detector": "pan-tompkins"}}))
    command = "bundle", "nearest", "--to", "x", "--out", bench.out
    assert "one of a, b" in bench.command(*command).stderr
    assert bench.command(*command, "--condition", "b").returncode == 0
    shutil.copy(bench.data / "p0.atr", bench.data / "p1.atr")
    assert "no longer those" in bench.command(*command, "--condition", "a").stderr


def test_paths_are_cut_and_other_slashes_stay(tmp_path):
    text = f"load('{tmp_path}/a b/w.pt') or {tmp_path}/runs, ~/x/y.h5 and C:\\Users\\me\\z.npy"
    assert without_paths(text) == "load('w.pt') or ., y.h5 and z.npy"
    kept = "#!/usr/bin/env python\nx = a /b / (c)/d  # 25 mm/s, '/beat', https://doi.org/10.1/x"
    assert without_paths(kept) == kept


def test_yaml_that_is_written_reads_as_it_was(tmp_path):
    texts = ["04015", "1e5", "None", "no", "", " a", "a: b", "é\n\x1b", "‘quoted’", "~", "true"]
    values = {"classifier": {"x": [*texts, 1e-05, 3, None, False]}}
    (tmp_path / "a.yaml").write_text(as_yaml(values), "utf-8")
    assert read_document(tmp_path / "a.yaml", {}).values == values


def test_a_beat_beyond_the_end_is_left_out_with_or_without_the_signal(bench):
    bench.data = shutil.copytree(bench.data, bench.folder / "data/own")
    marks = wfdb.rdann(str(bench.data / "p5"), "atr")
    beyond = np.append(marks.sample, wfdb.rdheader(str(bench.data / "p5")).sig_len + 5)
    wfdb.wrann("p5", "atr", beyond, [*marks.symbol, "N"], write_dir=str(bench.data))
    bench.run(bench.suite())
    bench.command("bundle", "nearest", "--to", "b", "--out", bench.out)
    for signal in bench.data.glob("*.dat"):
        signal.unlink()
    assert bench.command("verify", "b", "--data", bench.data).returncode == 0
