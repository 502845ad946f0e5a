"""The methods, as plain text and as LaTeX, and their references as BibTeX."""

import hashlib
import re
import textwrap
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.board.model import Results
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.html.methods import methods, references
from arena.report.latex import latex
from arena.report.settings import settings
from arena.report.wording import in_full

CONFIRMED = Path(__file__).with_name("confirmed.bib")


def text_files(results: Results, names: Sequence[str]) -> dict[str, str]:
    cited, known = references(results), confirmed()
    records = [known.get(citation) or _as_it_stands(citation) for citation in cited]
    keys = [re.split("[{,]", record)[1] for record in records]
    notes = [*remarks.notes(results, in_full=True), *remarks.failures(results)]
    further = [*_settings(results, names), *([f"Notes. {' '.join(notes)}"] if notes else [])]

    fence = uuid.uuid4().hex  # around each \cite, which no name can imitate

    def cite(numbers: list[int]) -> str:
        return rf"{fence}~\cite{{{','.join(keys[number - 1] for number in numbers)}}}{fence}"

    pieces = enumerate(methods(results, cite).split(fence))
    cited_in_latex = "".join(piece if at % 2 else latex(piece) for at, piece in pieces)
    in_latex = (
        textwrap.fill(each, 100, break_long_words=False, break_on_hyphens=False)
        for each in (cited_in_latex, *map(latex, further))
    )
    numbered = "\n".join(f"[{at}] {plain(each)}" for at, each in enumerate(cited, start=1))
    return {
        "methods.txt": "\n\n".join([*map(plain, [methods(results), *further]), numbered]) + "\n",
        "methods.tex": "\n\n".join(in_latex) + "\n",
        "references.bib": "\n\n".join(records) + "\n",
    }


def _settings(results: Results, names: Sequence[str]) -> Iterator[str]:
    """A paragraph for each entry, or one for each group of conditions in which it differs."""
    for name in names:
        alike: dict[str, list[str]] = {}
        for entry in (entry for entry in results.scored if entry.name == name):
            own = settings(entry, bool(results.condition_of(entry).valid_records))
            alike.setdefault(" ".join(own), []).append(f"“{entry.condition}”")
        for said, conditions in alike.items():
            under = f" under {in_full(conditions)}" if len(alike) > 1 else ""
            yield f"Settings of {name}{under}. {said or 'Its result stores none.'}"


def confirmed() -> dict[str, str]:
    """Each record by the text that it stands for, which is the comment above it."""
    return dict(re.findall(r"(?m)^% (.+)\n(@(?:.+\n)+?\})$", CONFIRMED.read_text("utf-8")))


def _as_it_stands(citation: str) -> str:
    word = "".join(re.findall("[a-z]+", citation.lower())[:1])[:20] or "source"
    key = f"{word}-{hashlib.sha256(ascii(citation).encode()).hexdigest()[:6]}"
    # BibTeX pairs braces even where they are escaped.
    text = latex(citation).replace(r"\{", r"\textbraceleft{}").replace(r"\}", r"\textbraceright{}")
    return f"@misc{{{key},\n  note = {{{text}}}\n}}"
