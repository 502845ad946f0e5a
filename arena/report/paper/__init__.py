"""What a paper needs of a board, as files. See docs/how-to/paper.md."""

from collections.abc import Iterator, Sequence

from arena.board.model import Ranking, Results
from arena.errors import ArenaError, unknown
from arena.formats.files.writing import file_stem
from arena.report import remarks, tables
from arena.report.breakdown import confusion
from arena.report.comparison import Pairing, against_the_rest
from arena.report.further_tables import label_tables
from arena.report.latex import latex
from arena.report.paper import plots
from arena.report.paper.floats import figure_float, table_floats
from arena.report.paper.text import text_files

MOST_SUBJECTS = 6
MAIN = r"""%% Compile with: pdflatex main; bibtex main; pdflatex main; pdflatex main
\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{graphicx}
\begin{document}
\sloppy
\section*{%s}
\input{methods}
\bibliographystyle{unsrt}
\bibliography{references}
\clearpage
%s
\end{document}
"""
FLOATS_AT_ONCE = 8  # LaTeX holds only so many that it has not placed yet


def subjects(results: Results, asked: Sequence[str]) -> list[str]:
    """The entries that the paper is about: the best that ran here, or else each task's leader."""
    if not (scored := results.scored):
        why = " ".join(remarks.failures(results)[:1]) or "Run its suite first."
        raise ArenaError(f"{results.name}: no entry has a result. {why}")
    for name in asked:
        if name not in (known := {entry.name for entry in scored}):
            raise ArenaError(
                f"{results.name}: among those with a result, {unknown('entry', name, known)}"
            )
    names = list(asked)
    for rankings in () if asked else tables.rankings_by_task(results):
        own = dict.fromkeys(e.name for each in rankings for e in each.scored if e.ran_here)
        names += list(own)[:MOST_SUBJECTS]
    return list(dict.fromkeys(names)) or [scored[0].name]


def paper_files(results: Results, names: Sequence[str]) -> dict[str, bytes | str]:
    files: dict[str, bytes | str] = dict(text_files(results, names))
    inputs: list[str] = []
    for parts, item in _contents(results, names):
        stem = "-".join(file_stem(part) for part in parts if part)
        while f"{stem}.tex" in files:
            stem += "-2"
        label = f"{file_stem(results.suite)}-{stem}"
        if isinstance(item, plots.Plot):
            files |= {f"{stem}.{kind}": content for kind, content in item.files.items()}
            files[f"{stem}.tex"] = figure_float(f"{stem}.pdf", item.caption, label)
        else:
            files[f"{stem}.tex"] = table_floats(item, label)
        inputs.append(rf"\input{{{stem}}}")
        if len(inputs) % FLOATS_AT_ONCE == FLOATS_AT_ONCE - 1:
            inputs.append(r"\clearpage")
    return files | {"main.tex": MAIN % (latex(results.suite), "\n".join(inputs))}


Contents = Iterator[tuple[Sequence[str | None], tables.Table | plots.Plot]]


def _contents(results: Results, names: Sequence[str]) -> Contents:
    """Each table and figure, after the parts of its file's name."""
    for rankings in tables.rankings_by_task(results):
        task = None if rankings[0].task == results.task else rankings[0].task
        if rankings[1:]:
            yield ("conditions", task), tables.side_by_side_table(rankings)
        for ranking in rankings:
            where = task, ranking.condition.name
            yield ("ranking", *where), tables.ranked_table(ranking)
            # As in the report, of a long series of conditions only the first is shown in detail.
            if ranking is rankings[0] or len(rankings) <= tables.MOST_CONDITIONS_IN_FULL:
                for (kind, *whose), item in _details(ranking, names):
                    yield (kind, *where, *whose), item
    for table in tables.claims_tables(results):
        yield ("claims",), table


def _details(ranking: Ranking, names: Sequence[str]) -> Contents:
    own, pairing = [entry for entry in ranking.scored if entry.name in names], Pairing.of(ranking)
    for entry in own:
        for table in against_the_rest(pairing, entry):
            yield ("differences", entry.name), table
    by_kind = {
        "groups": tables.group_tables(ranking),
        "given": tables.given_tables(ranking),
        "burden": tables.burden_tables(ranking),
        "labels": label_tables(ranking, own),
    }
    yield from (((kind,), table) for kind, made in by_kind.items() for table in made)
    if pairing.ranked:
        yield ("ranking-plot",), plots.ranking_plot(ranking, names)
    for entry in own:
        if matrix := confusion(ranking, entry):
            yield ("confusion", entry.name), plots.confusion_plot(ranking, entry, matrix)
