"""`arena paper`."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from made_results import beat_counts, entry, results, stored
from typer.testing import CliRunner

from arena.board.finding import comparisons
from arena.board.model import Credit
from arena.board.standings import rank_entries
from arena.cli import app
from arena.data.suite.claims import Published
from arena.data.suite.training import SGD_MOMENTUM, Training
from arena.errors import ArenaError
from arena.report.paper import paper_files, subjects
from arena.report.paper.floats import table_floats
from arena.report.paper.text import CONFIRMED, confirmed, text_files
from arena.report.settings import settings
from arena.report.tables import burden_tables, ranked_table
from arena.tasks import task_named

HOSTILE = [r"$\frac{$ } 5% & a_b #~^", r"\input{x} \cite{y} {", "心电图 <b>", "w" * 200, "../../up"]


def paper(folder, *words):
    words = ["paper", *words, "--to", folder / "paper", "--out", folder / "results"]
    CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    return folder / "paper"


def rows(tex):
    return [line.removesuffix(r" \\").split(" & ") for line in tex.splitlines() if " & " in line]


def bold(table):
    """The entries that are bold under each heading."""
    found = {}
    for row in rows(table_floats(table, "label")):
        if row[0] in (r"\#", "entry"):
            header = row
        for heading, cell in zip(header, row, strict=True):
            if cell.startswith(r"\textbf"):
                found.setdefault(heading, []).append(row[table.keys - 1])
    return found


def drawn_text(svg):
    return " ".join(each.text for each in ElementTree.parse(svg).iterfind(".//{*}text"))


def compiled(folder):
    """The bibliography, once everything has compiled, fits its page and has been resolved."""
    if not (shutil.which("pdflatex") and shutil.which("bibtex")):
        pytest.skip("needs pdflatex and bibtex on PATH")
    tex = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "main"]
    for command in (tex, ["bibtex", "main"], tex, tex):
        done = subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1")
        assert done.returncode == 0 and "Warning--" not in done.stdout, done.stdout[-2000:]
    log = (folder / "main.log").read_text("latin-1")
    assert not re.findall(r"Missing character.*|Overfull.*|LaTeX Warning.*", log)
    return (folder / "main.bbl").read_text()


def test_an_official_board_needs_no_results_and_compiles(tmp_path):
    folder = paper(tmp_path, "detectors")
    assert "A real-time QRS detection algorithm" in compiled(folder)
    assert not (tmp_path / "results").exists() and len([*folder.glob("differences-*")]) == 1
    text = (folder / "methods.txt").read_text("utf-8")
    assert "official board, and were not run here" in text and "We " not in text
    pdf = (folder / "ranking-plot.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"/MediaBox [ 0 0 244.8 " in pdf
    assert "[O] official" in drawn_text(folder / "ranking-plot.svg")


def test_hostile_names_failures_and_cautions_under_several_conditions(tmp_path):
    names = [*HOSTILE, *(f"sweep-{at}" for at in range(50))]
    entries = [
        entry(
            name,
            beat_counts(0.9 - at / 100, patients=5),
            condition=condition,
            guided=not at,
            credits=[Credit(part="method", name=name, citation=name)] if at < 5 else [],
            parameters={"classifier": {name: {name: name}}},
        )
        for condition, some in (("apart", names), ("$x^{", names[:2]))
        for at, name in enumerate(some)
    ]
    broken = entry("broken", condition="apart", error=" ".join(HOSTILE))
    made = results(*entries, broken, shared=["$x^{"], simulated=True, suite="a_b }")
    stored(tmp_path / "results", made)
    folder = paper(tmp_path, "--entry", HOSTILE[0])
    assert compiled(folder).count(r"\bibitem") == len(HOSTILE) + 5

    for file in {*folder.glob("*.tex"), *folder.glob("*.svg")} - {folder / "main.tex"}:
        text = drawn_text(file) if file.suffix == ".svg" else file.read_text("ascii")
        if not file.name.startswith("methods"):
            assert text.count("SIMULATED") == max(text.count(r"\caption"), 1), file
            assert ("SHARED PATIENTS" in text) == ("-apart" not in file.name), file
    assert f"{HOSTILE[0]} [G]" in drawn_text(folder / "ranking-plot-apart.svg")
    ranking = (folder / "ranking-apart.tex").read_text()
    assert ranking.count("G] guided") == ranking.count(r"\caption") > 1
    assert "sweep-49 &" in ranking and "broken & failed" in ranking


def test_bold_follows_each_metrics_direction_and_skips_quoted_rows():
    def marks(mean, sd, found):
        sums = {"marks": 10, "found": found, "sum": found * mean}
        sums["squares"] = found * (mean**2 + sd**2)
        return {f"db/{at}": {f"t_end_{k}": v for k, v in sums.items()} for at in range(4)}

    given = {"early": (-9, 5, 9), "near": (2, 20, 9), "late": (12, 30, 10)}
    entries = (entry(name, marks(*each), task="delineation") for name, each in given.items())
    quoted = [Published(name="paper", metrics={"t_end_sd_ms": 0.1})]
    made = results(*entries, task="delineation", rank_by="t_end_sd_ms", published=quoted)
    made = rank_entries(made)
    found = bold(ranked_table(made.rankings()[0]))
    best = [found[f"T end {each}"] for each in ("SD", "mean", "Se")]
    assert best == [["early"], ["near"], ["late"]]

    skills = {"a": 1.5, "twin": 1.5, "b": 0.3}
    made = rank_entries(results(*(entry(name, beat_counts(s)) for name, s in skills.items())))
    assert bold(burden_tables(made.rankings()[0])[0])["S burden error"] == ["a", "twin"]


def test_differences_are_those_of_compare_and_the_matrix_has_the_counts(tmp_path):
    mine = entry("mine", counts := beat_counts(0.7))
    skills = {"best": 0.95, "twin": 0.7, "poor": 0.3}
    others = [entry(name, beat_counts(skill), official=True) for name, skill in skills.items()]
    once = entry("once", beat_counts(0.1), seeded=True, added=True)
    stored(tmp_path / "results", made := results(mine, *others, once))
    made = rank_entries(made)
    files = paper_files(made, subjects(made, []))
    found = {row[0].split()[0]: row[2:] for row in rows(files["differences-mine.tex"])[1:]}
    assert {name: row[2:] for name, row in found.items()} == {
        "best": ["favours best"] * 2,
        "twin": ["not told apart"] * 2,
        "poor": ["favours mine"] * 2,
        "once": ["not tested"] * 2,
    }
    for name, (gap, span, *_) in found.items():
        expected = comparisons(tmp_path / "results", "mine", name, [], [])[0].difference()
        shown = [float(each.replace("$", "")) for each in (gap, *span.split(" to "))]
        assert shown == pytest.approx([expected.difference, *expected.interval], abs=5e-4)
    assert [name for name in files if name.startswith("diff")] == ["differences-mine.tex"]
    assert files["methods.txt"].startswith(
        "We ran 1 method (mine). The results of 3 methods (best, twin, poor) come from the arena’s "
        "official board, and were not run here. The results of 1 method (once) come from others’"
    )
    (tmp_path / "matrix.svg").write_bytes(files["confusion-mine.svg"])
    cells = [sum(each.get(a + b, 0) for each in counts.values()) for a in "NSV" for b in "nsv"]
    assert " ".join(f"{each:,}" for each in cells) in drawn_text(tmp_path / "matrix.svg")


def test_a_segments_board_has_its_classes_in_the_matrix(tmp_path):
    classes = ("normal", "$af$")
    cell = task_named("segments").scorer_type(classes).cell
    counts = {f"db/{at}": {cell(a, b): 3 for a in classes for b in classes} for at in range(4)}
    only = entry("only", counts, task="segments", classes=classes)
    stored(
        tmp_path / "results", results(only, task="segments", rank_by="macro_f1", classes=classes)
    )
    text = drawn_text(paper(tmp_path) / "confusion-only.svg")
    assert text.count("normal $af$") == 2 and "12 12 12 12" in text and "of segments" in text


def test_only_its_own_unchanged_files_are_replaced_or_removed(tmp_path):
    marks = {f"db/{at}": {"t_end_marks": 2} for at in range(4)}
    entries = (entry(name, marks, task="delineation") for name in "ab")
    stored(tmp_path / "results", results(*entries, task="delineation", rank_by="t_end_se"))
    folder = paper(tmp_path)
    shutil.copy(folder / "differences-b.tex", folder / "kept.tex")
    paper(tmp_path, "--entry", "a")
    assert (folder / "kept.tex").exists() and not (folder / "differences-b.tex").exists()

    (folder / "main.tex").write_text("mine")
    before = {path: path.read_bytes() for path in folder.glob("*.*") if path.is_file()}
    with pytest.raises(ArenaError, match=r"main\.tex: would be replaced.*--to"):
        paper(tmp_path, "--entry", "b")
    assert before == {path: path.read_bytes() for path in folder.glob("*.*") if path.is_file()}


def test_a_board_without_the_results_asked_for_is_refused(tmp_path):
    with pytest.raises(ArenaError, match="holds no results"):
        paper(tmp_path)
    stored(tmp_path / "results", results(entry("bad", error="no good")))
    with pytest.raises(ArenaError, match=r"no entry has a result\. bad failed: no good"):
        paper(tmp_path)
    with pytest.raises(ArenaError, match="hous"):
        paper(tmp_path, "detectors", "--entry", "hous")
    assert not (tmp_path / "paper").exists()


def test_settings_say_what_took_effect():
    training = Training(epochs=30, optimizer="sgd", schedule="cosine", patience=2).model_dump()
    parameters = {
        "training": training,
        "balance": 500,
        "classifier": {"mine:Net": {"width": 8, "random_state": 0}},
        "features": [{"signal": {"fs": 100}}, {"timing": {}}],
        "new_option": [1, 2],
    }
    fields = {"losses": {"train_loss": [3, 2, 1]}, "simulated_training": True}
    net = entry("net", beat_counts(0.8), beat_counts(0.7), parameters=parameters, **fields)
    assert list(settings(net)) == [
        "Features: signal (fs = 100); timing.",
        "Balance of the training set: at most 500 examples of a class.",
        "Classifier: mine:Net (width = 8).",
        "Training: loss = cross-entropy, epochs = 30, batch size = 256, learning rate = 0.001, "
        f"optimizer = sgd with momentum {SGD_MOMENTUM}, weight decay = 0.0, schedule = cosine, "
        "patience = 2, held out = 0.2 of the training patients, standardize = true, device = cpu.",
        "New option: 1, 2.",
        "Its first fit stopped after 3 epochs.",
        "It was also trained on simulated patients.",
    ]
    training |= {"loss": {"mine:focal": {"gamma": 2}}, "crop": 2.5}
    said = list(settings(entry("net", beat_counts(0.8), parameters=parameters), True))[3]
    assert "loss = (mine:focal = (gamma = 2))" in said and "crop = 2.5, join = mean" in said
    assert "held out = the validation records" in said


def test_only_a_known_citation_gets_fields():
    known = "Moody and Mark, IEEE Engineering in Medicine and Biology 20(3), 2001"
    entries = (
        entry(name, beat_counts(0.8), credits=[Credit(part="method", name=name, citation=text)])
        for name, text in {"a": known, "b": f"After {known}"}.items()
    )
    files = text_files(rank_entries(results(*entries)), [])
    first, second, *_ = files["references.bib"].split("\n\n")
    assert "doi = {10.1109/51.932724}" in first
    key, note = re.fullmatch(r"@misc\{(.*),\n  note = \{(.*)\}\n\}", second).groups()
    assert note == f"After {known}"
    assert rf"(a~\cite{{moody2001}}, b~\cite{{{key}}})" in files["methods.tex"]


def test_every_confirmed_record_stands_for_a_citation_in_the_source():
    root = CONFIRMED.parents[3]
    files = (file for folder in ("arena", "plugins") for file in (root / folder).rglob("*.py"))
    source = re.sub(r'"\n +"', "", "".join(file.read_text("utf-8") for file in files))
    assert len(confirmed()) == CONFIRMED.read_text("utf-8").count("\n@")
    assert [text for text in confirmed() if f'"{text}"' not in source] == []
