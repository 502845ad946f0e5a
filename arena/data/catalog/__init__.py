"""The public databases that the arena knows. Each is one file here, named as suites name it."""

import pkgutil
from importlib import import_module
from pathlib import Path

from arena.contracts import Dataset
from arena.data.database import Database

_KINDS: dict[str, type[Database]] = {
    module.name.replace("_", "-"): kind
    for module in pkgutil.iter_modules(__path__)
    for kind in vars(import_module(f"{__name__}.{module.name}")).values()
    if isinstance(kind, type) and Database in kind.__bases__
}
CATALOG = {
    name: Dataset(kind.title, kind.citation, kind.version, annotator=kind.usual_annotator)
    for name, kind in _KINDS.items()
}


def database_at(name: str, folder: Path, dataset: Dataset | None = None) -> Database:
    """A catalog name brings that database's people, annotator and quirks to any folder."""
    return _KINDS.get(name, Database)(name, folder, dataset or CATALOG.get(name) or Dataset(name))
