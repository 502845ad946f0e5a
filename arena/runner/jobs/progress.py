"""How a long job says how far it is."""

from collections.abc import Callable

WAITING = "waiting for the GPU"  # which counts towards no time limit

# A worker puts its line to the main process here.
listeners: list[Callable[[str], None]] = []


class News(str):
    """What a job has told, as against the mere word that one has begun."""


def tell(news: str) -> None:
    for listener in listeners:
        listener(news)
