"""The table of `arena score`."""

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


def show_scores(scores: dict[str, Any], console: Console) -> None:
    table = Table(
        "record", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for heading in ("beats", *COLUMNS):
        table.add_column(heading, justify="right", no_wrap=True)
    for name, scored in scores["records"].items():
        table.add_row(Text(name), *_cells(scored))
    table.add_section()
    for name in ("gross", "average"):
        table.add_row(name, *_cells(scores[name]), style="bold")
    console.print(f"EC57 beat by beat from {scores['from']:g} s, in percent", style="bold")
    console.print(table)
    if scores["unscored"]:
        console.print(Text(f"Not scored, for want of a test file: {listed(scores['unscored'])}."))


def _cells(scored: dict[str, Any]) -> list[str]:
    cells = scored.get("confusion")
    beats = "" if cells is None else f"{sum(n for k, n in cells.items() if k[0] not in 'OX'):,}"
    rates = (scored["metrics"][key] for key in COLUMNS.values())
    return [beats, *("-" if rate is None else f"{100 * rate:.2f}" for rate in rates)]
