"""Built-in checks of signal quality."""

from arena import hookimpl


@hookimpl
def arena_quality() -> dict[str, str]:
    return {"house": "arena.plugins.quality.house:HouseQuality"}
