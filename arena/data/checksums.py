"""PhysioNet's `SHA256SUMS.txt`."""

from pathlib import Path

from arena.textfiles import read_text

SUMS_FILE = "SHA256SUMS.txt"


def parse_sums(text: str) -> dict[str, str]:
    rows = (line.split(maxsplit=1) for line in text.splitlines())
    return {
        row[1].strip().lstrip("*").removeprefix("./"): row[0].lower() for row in rows if row[1:]
    }


def listed_sums(folder: Path) -> dict[str, str]:
    """Each listed file's sum by its path in the folder; empty if the folder has no list."""
    return parse_sums(read_text(folder / SUMS_FILE)) if (folder / SUMS_FILE).is_file() else {}
