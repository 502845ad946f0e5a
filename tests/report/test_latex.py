import re
import shutil
import subprocess

import pytest
from made_results import beat_counts, entry, results

from arena.board.standings import rank_entries
from arena.report.latex import as_latex, latex

NAMES = [
    *("心电图网络", "Сеть Иванова", "شبكة", "α-net Ω λ", "🫀 v2 👩‍⚕️", "Müller Øre Łódź façade ą ệ"),
    *("\"a\" 'b' “c” `d`", "[1] {x} (y) <z> ]", "*", "a--b''c,,?`", r"\input{x} 5% & a_b $#~^|"),
    *("\\", "}", "tab\tand\nline\x00\u202e", "^^5c", "w" * 5000, "a long name " * 40, "心" * 20),
]


def test_awkward_names_compile_and_stay_on_the_page(tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex on PATH")
    tables = []
    for names in (NAMES[:9], NAMES[9:]):
        entries = [entry(name, beat_counts(0.9 - at / 50)) for at, name in enumerate(names)]
        failed = entry("broken ☠", error=f"ValueError: {' '.join(NAMES[:15])}")
        made = results(*entries, failed, suite=" ".join(names[:3]), notes=["/a/path" * 30])
        tables.append(as_latex(rank_entries(made)))
    (tmp_path / "tables.tex").write_text("".join(tables), "ascii")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage[a4paper,margin=1.5cm]{geometry}"
        r"\begin{document}\input{tables}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=batchmode", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    log = (tmp_path / "paper.log").read_text("latin-1")
    assert done.returncode == 0, log[-2000:]
    assert not re.findall(r"Missing character.*|Overfull.*|Float too large.*", log)


@pytest.mark.parametrize(
    "text, written",
    [
        ("Mu\u0308ller", r"M\"{u}ller"),
        ("λΩ", r"$\lambda$$\Omega$"),
        ("心", "{[}U+5FC3]"),
        ("a--b", "a-{}-b"),
        ("0.1–0.2", "0.1--0.2"),
    ],
)
def test_letters_are_written_for_the_default_fonts(text, written):
    assert latex(text) == written
