"""Plugins by name, for use in a program of one's own."""

import pkgutil
import warnings
from typing import Any

from arena.errors import ArenaError, unknown
from arena.registry.building import METHODS, instantiate
from arena.registry.sources import BUILT_IN_SOURCES, installed_sources, offers


def create(kind: str, name: str, /, **parameters: Any) -> Any:
    """Build a built-in or installed plugin: `create("classifier", "wnn", hidden=5)`."""
    if kind not in METHODS:
        raise ArenaError(unknown("kind of plugin", kind, METHODS))
    known: list[str] = []
    for source in (*BUILT_IN_SOURCES, *installed_sources()):
        try:
            offered = {key[1]: value for key, value in offers(source).items() if key[0] == kind}
        except Exception as error:
            warnings.warn(f"plugin {source.origin} failed to load: {error}", stacklevel=2)
            continue
        if name in offered:
            target = offered[name]
            return instantiate(
                pkgutil.resolve_name(target) if isinstance(target, str) else target, parameters
            )
        known += offered
    raise ArenaError(unknown(kind, name, known))
