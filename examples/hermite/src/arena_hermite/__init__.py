from arena import hookimpl


@hookimpl
def arena_features() -> dict[str, str]:
    return {"hermite": "arena_hermite.expansion:Hermite"}
