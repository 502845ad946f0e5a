"""Built-in readers of layouts that are one maker's own."""

from arena import hookimpl


@hookimpl
def arena_readers() -> dict[str, str]:
    return {"withings": "arena.plugins.readers.withings:Withings"}
