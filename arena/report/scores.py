"""The tables of `arena score`."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from arena.errors import listed

COLUMNS = {
    "QRS Se": "qrs_se",
    "QRS +P": "qrs_ppv",
    "V Se": "v_se",
    "V +P": "v_ppv",
    "V FPR": "v_fpr",
    "S Se": "s_se",
    "S +P": "s_ppv",
}
RHYTHMS = {
    "v_runs": "ventricular runs",
    "s_runs": "supraventricular runs",
    "af": "atrial fibrillation",
    "vf": "ventricular flutter or fibrillation",
    "pauses": "pauses",
}

Scored = dict[str, Any]


def show_scores(scores: Scored, console: Console) -> None:
    since = f"from {scores['from']:g} s"
    console.print(f"EC57 beat by beat {since}, in percent", style="bold")
    console.print(_table(scores, scores["records"], ["beats", *COLUMNS], _beat_cells))
    absent = []
    for key, title in RHYTHMS.items():
        names = [name for name, scored in scores["records"].items() if has_any(scored[key])]
        if not names:
            absent.append(title)
            continue
        headings = [each for what in scores["gross"][key] for each in (what, "Se", "+P")]
        console.print(f"\nEC57 {title} {since}", style="bold")
        console.print(_table(scores, names, headings, partial(_rhythm_cells, key)))
    legend = "Runs and episodes: how many the reference has, then Se and +P in percent."
    notes = [legend] if len(absent) < len(RHYTHMS) else []
    notes += [f"Neither side has any of these {since}: {'; '.join(absent)}."] if absent else []
    if scores["unscored"]:
        notes.append(f"Not scored, for want of a test file: {listed(scores['unscored'])}.")
    if notes := notes + scores["notes"]:
        console.print(Text("\n" + "\n".join(notes)), soft_wrap=True)


def _table(
    scores: Scored, names: Iterable[str], headings: list[str], cells: Callable[[Scored], list[str]]
) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    table.add_column("record", overflow="fold")
    for heading in headings:
        table.add_column(heading, justify="right", no_wrap=True)
    for name in names:
        table.add_row(Text(name), *cells(scores["records"][name]))
    table.add_section()
    for name in ("gross", "average"):
        table.add_row(name, *cells(scores[name]), style="bold")
    return table


def _beat_cells(scored: Scored) -> list[str]:
    cells = scored.get("confusion")
    beats = "" if cells is None else f"{sum(n for k, n in cells.items() if k[0] not in 'OX'):,}"
    return [beats, *(_percent(scored["metrics"][key]) for key in COLUMNS.values())]


def has_any(tallies: Scored) -> bool:
    return any(whole for rates in tallies.values() for _, whole in rates.values())


def _rhythm_cells(key: str, scored: Scored) -> list[str]:
    cells = []
    for rates in scored[key].values():
        if isinstance(rates["se"], list):
            cells.append(f"{rates['se'][1]:,.0f}")
            cells += [_percent(found / whole if whole else None) for found, whole in rates.values()]
        else:  # the average has rates alone
            cells += ["", *map(_percent, rates.values())]
    return cells


def _percent(rate: float | None) -> str:
    return "-" if rate is None else f"{100 * rate:.2f}"
