"""In the task `multilabel`, each label's AUROC beside the number of records behind it."""

from collections import Counter
from collections.abc import Sequence

from arena.board.model import EntryResult, Ranking, Results
from arena.data.classes import metric_prefix
from arena.report import remarks
from arena.report.tables import Row, Table, title_of, with_interval
from arena.report.wording import marked_name

MOST_ENTRIES, MOST_WITH_INTERVALS = 8, 4


def label_tables(
    results: Results, ranking: Ranking, entries: Sequence[EntryResult] = ()
) -> list[Table]:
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
    table = Table(
        title=title_of(results, ranking, ranking.condition.name, "AUROC by label"),
        header=["label", "positives", *map(marked_name, entries)],
        rows=rows,
        cautions=remarks.cautions(results, [ranking.condition]),
        legend=[
            f"positives: of {len(labels):,} test records, those that have it.",
            remarks.INTERVALS,
        ],
    )
    return [table]
