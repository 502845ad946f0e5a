"""Tables that only some tasks have: each label's AUROC, and couplets and runs."""

from collections import Counter
from collections.abc import Iterator, Sequence

from arena.board.model import Details, EntryResult, Ranking
from arena.data.classes import metric_prefix
from arena.report import remarks
from arena.report.scores import RHYTHMS, has_any
from arena.report.tables import Row, Table, with_interval
from arena.report.wording import marked_name
from arena.tasks.scoring.episodes import Tallies
from arena.tasks.scoring.metric import UNDEFINED

MOST_ENTRIES, MOST_WITH_INTERVALS = 8, 4


def label_tables(ranking: Ranking, entries: Sequence[EntryResult] = ()) -> list[Table]:
    """One table or none, by default of the best entries. The commonest label comes first."""
    entries, labels = (entries or ranking.scored)[:MOST_ENTRIES], ranking.condition.labels
    if not (labels and entries):
        return []
    positives = Counter(name for own in labels.values() for name in own)
    rows = []
    for name in sorted(ranking.scorer.classes, key=lambda name: -positives[name]):
        metric = ranking.scorer.metrics[f"{metric_prefix(name)}_auroc"]
        cells = [with_interval(entry, metric) for entry in entries[:MOST_WITH_INTERVALS]]
        cells += [metric.text(e.metrics.get(metric.name)) for e in entries[MOST_WITH_INTERVALS:]]
        rows.append(Row([name, f"{positives[name]:,}", *cells]))
    header = ["label", "positives", *map(marked_name, entries)]
    legend = [f"positives: of {len(labels):,} test records, those that have it.", remarks.INTERVALS]
    return [Table.of(ranking, "AUROC by label", header, rows, legend)]


def run_tables(entries: Sequence[tuple[EntryResult, Details]]) -> Iterator[Table]:
    """One for each kind of run that the reference or an entry has."""
    for kind, title in RHYTHMS.items():
        found = [(entry, details.runs[kind]) for entry, details in entries if kind in details.runs]
        if not any(has_any(sizes) for _, sizes in found):
            continue
        sizes = found[0][1]
        held = ", ".join(f"{size} {rates['se'][1]:,.0f}" for size, rates in sizes.items())
        header = ["entry", *(f"{size} {rate}" for size in sizes for rate in ("Se", "+P"))]
        rows = [Row([marked_name(entry), *_rates(own)]) for entry, own in found]
        legend = [f"In percent. Runs in the reference: {held}."]
        yield Table(title.capitalize(), header, rows, legend=legend)


def _rates(sizes: Tallies) -> list[str]:
    pairs = (pair for rates in sizes.values() for pair in rates.values())
    return [f"{100 * found / whole:.1f}" if whole else UNDEFINED for found, whole in pairs]
