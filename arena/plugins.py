"""In a checkout, makes `plugins/` importable as `arena.plugins`. A wheel holds it there already."""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parent.parent / "plugins")]
