"""The page of `arena view`."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from arena.apply.view.finding import Scored, ScoredRecord
from arena.apply.view.tracks import viewer_of
from arena.errors import ArenaError
from arena.formats.files.text import read_bytes
from arena.formats.files.writing import require_writable_file, write_whole
from arena.report import remarks
from arena.report.html.entry_charts import confusion_chart
from arena.report.viewer import MEANINGS, viewer_page
from arena.report.wording import clock, counted
from arena.tasks import task_named
from arena.tasks.multilabel.metrics import LabelScorer

OWN_PAGE = b'<meta name="generator" content="arena view">'
LEAST_PROBABILITY = 0.05  # of a label that is listed though nobody gives it


@dataclass(frozen=True)
class View:
    """The page as `html`, and its `summary` in words. A notebook displays it inline."""

    summary: str
    html: str = field(repr=False)

    def save(self, path: str | Path) -> None:
        """Write the page. It replaces no file but an earlier page of `arena view`."""
        require_writable_file(path := Path(path))
        if path.is_file() and (start := read_bytes(path, 400)) and OWN_PAGE not in start:
            raise ArenaError(f"{path}: is no page of `arena view`, and would be replaced.")
        write_whole(path, self.html)

    def _repr_html_(self) -> str:
        frame = 'sandbox="allow-scripts" style="width:100%;height:960px;border:0"'
        return f'<iframe {frame} title="ECG viewer" srcdoc="{escape(self.html)}"></iframe>'


def view_of(found: ScoredRecord) -> View:
    results, viewer, first = found.results, viewer_of(found), found.entries[0].entry
    condition, scorer = results.condition_of(first), results.scorer_of(first)
    cautions = remarks.cautions(results, [condition])
    facts = [results.name, *([f"condition {condition.name}"] if condition.name else [])]
    if noise := condition.noise:
        facts.append(f"with the noise {noise['kind']} at {noise['snr_db']:g} dB")
    if lead := condition.leads.get(found.record.id):
        facts.append(f"lead {lead}")
    facts += [f"{viewer.fs:g} Hz", clock(viewer.length, viewer.fs)]
    scores = [_score(found, each) for each in found.entries]
    matrices = [(each.entry, scorer.confusion(each.counts)) for each in found.entries]
    html = viewer_page(
        Path(__file__).with_name("view.html"),
        viewer,
        found=found,
        facts=facts,
        cautions=cautions,
        scores=scores,
        matrices=[(entry, confusion_chart(matrix)) for entry, matrix in matrices if matrix],
        labels=_labels(found, scorer) if isinstance(scorer, LabelScorer) else [],
        key=[
            (f"{name}: {MEANINGS[name]}", viewer.colour(name))
            for name in (viewer.classes if {*viewer.classes} == MEANINGS.keys() else ())
        ],
    )
    return View(
        "\n".join([f"{found.record.id}: {', '.join(facts)}", *cautions, *scores]), html.decode()
    )


def _score(found: ScoredRecord, scored: Scored) -> str:
    entry, task = scored.entry, task_named(scored.entry.task)
    cases, hits = found.results.scorer_of(entry).cases_and_hits(scored.counts)
    errors = counted(round(cases - hits), "error")
    # False beats are errors, but are not among the record's beats.
    size = sum(bool(row.get("reference", row.get("reference_sample", 1))) for row in scored.rows)
    size = size if found.task else len(found.results.classes)
    seed = f" (seed {scored.seed})" if entry.seeded else ""
    return f"{entry.name}{seed}: {errors} in {counted(size, task.unit[:-1])}."


def _labels(
    found: ScoredRecord, scorer: LabelScorer
) -> list[tuple[str, bool, list[tuple[bool, float]]]]:
    """Each label, whether it is true, and each entry's answer. The surest errors come first."""
    rows, table = [each.rows[0] for each in found.entries], []
    for name in scorer.classes:
        is_true = name in scorer.names_in(rows[0]["reference"])
        said = [(name in scorer.names_in(r["predicted"]), float(r[f"p_{name}"])) for r in rows]
        if is_true or any(given or p >= LEAST_PROBABILITY for given, p in said):
            given, p = said[0]
            order = (0, -abs(is_true - p)) if given != is_true else (1, -p)
            table.append((order, (name, is_true, said)))
    return [line for _, line in sorted(table)]
