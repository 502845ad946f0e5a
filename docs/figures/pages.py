"""A measured table stands between the lines `<!-- NAME -->` and `<!-- end -->`."""

import re
from pathlib import Path

from arena import ArenaError
from arena.formats.files.writing import write_whole

ROOT = Path(__file__).resolve().parents[2]
MARK = re.compile(r"^<!-- (\S+) -->\n", re.MULTILINE)


def every_page() -> list[Path]:
    return [*sorted((ROOT / "docs").rglob("*.md")), ROOT / "README.md"]


def names_in(page: Path) -> list[str]:
    marks = MARK.findall(page.read_text("utf-8"))
    for name, closing in zip(marks[::2], [*marks[1::2], ""], strict=False):
        if closing != "end":
            raise ArenaError(f"{page}: <!-- {name} --> lacks its <!-- end -->.")
    return marks[::2]


def rewrite(page: Path, name: str, table: str) -> None:
    before, opening, rest = page.read_text("utf-8").partition(f"<!-- {name} -->\n")
    write_whole(page, f"{before}{opening}{table}\n{rest[rest.index('<!-- end -->') :]}")
