from arena.results import Results
from arena.store import Board


def publish(board: Board, results: Results, tracking_uri: str | None) -> list[str]:
    return []
