"""The package that `arena plugins new` writes, from the templates beside this file."""

import keyword
import re
import sys
from importlib.util import find_spec
from pathlib import Path

import jinja2

from arena.errors import ArenaError, unknown
from arena.formats.files.folders import is_filled
from arena.formats.files.writing import write_whole
from arena.runner.registry.sources import BUILT_IN_SOURCES, HOOKS, offers

KINDS = ("classifier", "network", "labeller", "features", "detector", "reader")


def write_package(folder: Path, kind: str) -> list[Path]:
    name = folder.name
    module = name.lower().replace("-", "_")
    if kind not in KINDS:
        raise ArenaError(unknown("kind", kind, KINDS))
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]*[A-Za-z0-9])?", name):
        raise ArenaError(f"'{name}' cannot name a plugin: use letters, digits and hyphens.")
    if folder.is_file() or is_filled(folder):
        raise ArenaError(f"{folder}: exists already. Choose another name.")
    offered_as = "classifier" if kind == "network" else kind
    built_in = {key for source in BUILT_IN_SOURCES for key in offers(source)}
    library = module in sys.stdlib_module_names or getattr(find_spec(module), "origin", None)
    if (offered_as, name) in built_in or library or keyword.iskeyword(module):
        raise ArenaError(f"'{name}' is taken by a built-in plugin or a module. Choose another.")
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("arena.runner.registry.scaffold", ""),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    words = {
        "name": name,
        "module": module,
        "kind": kind,
        "hook": HOOKS[offered_as],
        "method": module.title().replace("_", "") + "Plugin",
    }
    files = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        (example := "example.holter" if kind == "reader" else "suite.yaml"): example,
        f"src/{module}/__init__.py": "hooks.py",
        f"src/{module}/method.py": f"{kind}.py",
        f"tests/test_{module}.py": "test.py",
    }
    for target, template in files.items():
        write_whole(folder / target, templates.get_template(f"{template}.jinja").render(words))
    return [folder / target for target in files]
