"""A page that has the viewer in it, and needs nothing else."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from jinja2.utils import htmlsafe_json_dumps

from arena.report.html.page import environment, script_in
from arena.report.viewer import Viewer

HERE = Path(__file__).parent


def viewer_page(template: Path, viewer: Viewer, **values: Any) -> bytes:
    """The template extends `viewer.html`."""
    data = htmlsafe_json_dumps(viewer.as_json(), separators=(",", ":"))
    page = _environment(template.parent).get_template(template.name)
    # Piece by piece: as one text, a day's signal would be copied many times over.
    return b"".join(map(str.encode, page.generate(viewer=viewer, data=data, **values)))


@cache
def _environment(folder: Path) -> Environment:
    made = environment()
    made.loader = FileSystemLoader([folder, HERE, HERE.parent / "html"])
    made.globals |= script_in(HERE / "viewer.js")
    return made
