"""The leaderboard as JSON, CSV, Markdown and LaTeX. Whatever a name holds, it stays text."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from arena.board.model import Results
from arena.formats.files.tables import csv_text
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.latex import as_latex
from arena.report.tables import Table, all_tables, quoted_rows
from arena.report.wording import MARKS

CSV_COLUMNS = (
    *("suite", "condition", "task", "entry", "status", "rank", "tied_with_leader"),
    *("rank_by", "score", "score_low", "score_high", "simulated", "shared_patients"),
    *("transductive", "adapted", "guided", "seeds", "note"),
    *("rank_best", "rank_worst", "tries", "replaces", "external", "own_beats", "seeded"),
    *("leads", "trained_on", "simulated_training", "official", "added"),
)


def as_json(results: Results) -> str:
    """As in results.json, but in ASCII, which any terminal or pipe passes on unchanged."""
    return json.dumps(results.model_dump(mode="json"), indent=1) + "\n"


def as_csv(results: Results) -> str:
    """One row for each entry and condition, with every metric at full precision."""
    rows = list(flat_rows(results))
    columns = list(dict.fromkeys([*CSV_COLUMNS, *(key for row in rows for key in row)]))
    return csv_text([columns, *([_cell(row.get(key)) for key in columns] for row in rows)])


def _cell(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


def flat_rows(results: Results) -> Iterator[dict[str, Any]]:
    for ranking in results.rankings():
        for entry in ranking.entries:
            low, high = entry.intervals.get(ranking.metric.name) or (None, None)
            best, worst = entry.rank_range or (None, None)
            by_group = {
                f"score_{name}": group.metrics.get(ranking.metric.name)
                for name, group in entry.groups.items()
            }
            yield {
                **entry.metrics,
                **by_group,
                "suite": results.suite,
                "condition": entry.condition,
                "task": entry.task,
                "entry": entry.name,
                "status": entry.status,
                "rank": entry.rank,
                "tied_with_leader": entry.tied_with_leader,
                "rank_best": best,
                "rank_worst": worst,
                "tries": entry.tries,
                "rank_by": ranking.metric.name,
                "score": entry.metrics.get(ranking.metric.name),
                "score_low": low,
                "score_high": high,
                "simulated": results.simulated,
                "shared_patients": ranking.condition.shared_patients,
                **{mark: getattr(entry, mark) for mark in MARKS},
                **entry.model_dump(include={"seeded", "leads", "simulated_training"}),
                "trained_on": " ".join(entry.trained_on),
                "seeds": len(entry.records_by_seed),
                "note": entry.error,
            }
    for each in quoted_rows(results):
        yield each.metrics | {
            "suite": results.suite,
            "task": results.task,
            "entry": each.name,
            "status": "quoted",
            "rank_by": results.rank_by,
            "score": each.metrics.get(results.rank_by),
            "note": f"Quoted, not rerun. {each.source}".strip(),
        }


def as_markdown(results: Results) -> str:
    blocks = [block for table in all_tables(results) for block in _markdown_blocks(table)]
    if closing := remarks.notes(results) + remarks.failures(results):
        blocks.append("\n".join(f"- {markdown(line)}" for line in closing))
    return "\n\n".join(blocks) + "\n"


def _markdown_blocks(table: Table) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    yield f"### {markdown(table.title)}"
    yield from (f"**{markdown(caution)}**" for caution in table.cautions)
    rule = ["---"] * table.keys + ["---:"] * (len(table.header) - table.keys)
    rows = (line(map(markdown, row.cells)) for row in table.rows)
    yield "\n".join([line(map(markdown, table.header)), line(rule), *rows])
    if below := table.warnings + table.legend:
        yield markdown(" ".join(below))


def markdown(text: str) -> str:
    text = plain(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore within a word means nothing, so `f1_sv` stays readable.
    return re.sub(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


WRITERS = {"json": as_json, "csv": as_csv, "markdown": as_markdown, "latex": as_latex}
