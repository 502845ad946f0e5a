"""An entry's figures as MLflow shows them: in full as metrics, and rounded as tags."""

import re
from collections.abc import Collection

from arena.board.model import EntryResult, Group
from arena.report.tables import place
from arena.report.wording import UNDEFINED, figure, is_percent, marks_of, span

ORDER = "arena.order"
LAST = 999_999
OFF_THE_BOARD = {"rank": UNDEFINED, "rank_range": UNDEFINED, ORDER: str(LAST)}
NO_RANKS = dict.fromkeys(["rank", "rank_best", "rank_worst"])


def key_of(name: object) -> str:
    return re.sub(r"[^\w-]", "_", str(name))


def metrics_of(
    entry: EntryResult, rank_by: str, logged: Collection[str]
) -> dict[str, float | None]:
    """Of intervals, only the ranking metric's and those that were `logged` under an earlier one."""
    best, worst = entry.rank_range or (None, None)
    metrics: dict[str, float | None]
    metrics = {"rank": entry.rank, "rank_best": best, "rank_worst": worst, "tries": entry.tries}
    parts: dict[str, EntryResult | Group] = {"": entry}
    for name, group in entry.groups.items():
        parts[f"{key_of(name)}/"] = group
        metrics[f"{key_of(name)}/patients"] = group.patients
    for prefix, part in parts.items():
        for name, value in part.metrics.items():
            metrics[key := prefix + name] = value
            if name == rank_by or f"{key}_low" in logged:
                low, high = part.intervals.get(name) or (None, None)
                metrics |= {f"{key}_low": low, f"{key}_high": high}
    return metrics


def tags_of(entry: EntryResult, rank_by: str, shown: Collection[str]) -> dict[str, str]:
    """MLflow's table cannot round, so its columns are tags with the metrics' names."""
    tags = {name: _rounded(name, entry.metrics.get(name)) for name in (*shown, rank_by)}
    if entry.status != "ok":
        tags[rank_by] = "failed"
    elif bounds := entry.intervals.get(rank_by):
        tags[rank_by] += f" ({span(rank_by, bounds)})"
    return tags | {
        "rank": place(entry) or UNDEFINED,
        "rank_range": "–".join(map(str, entry.rank_range or [UNDEFINED])),
        ORDER: f"{entry.rank or LAST:06}",
        "marks": ", ".join(marks_of(entry)) or UNDEFINED,
        "tries": str(entry.tries),
    }


def _rounded(metric: str, value: float | None) -> str:
    text = figure(metric, value)
    return text + "%" * (is_percent(metric) and text != UNDEFINED)
