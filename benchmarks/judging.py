"""What it costs to judge a leaderboard, and how that grows in a sweep, on simulated counts."""

import time
from pathlib import Path

import numpy as np

from arena.board.standings import rank_entries
from benchmarks._populations import CLASSIFIERS, board_of, wide_sources
from benchmarks.figure import Figure

FEW, MANY = 12, 1000


def measure(data: Path) -> list[Figure]:
    sources, figures = wide_sources(data), []
    _seconds(sources[:1], 2)  # imports
    for name, databases in (("aami5", sources[:1]), ("wide", sources)):
        few, many = (_seconds(databases, entries) for entries in (FEW, MANY))
        title = f"{name}: time per entry among {MANY:,}, over that among {FEW}"
        detail = f"{few:.2f} s and {many:.0f} s"
        figures.append(Figure(title, many / MANY / (few / FEW), at_most=5, detail=detail))
    return figures


def _seconds(databases: list[np.ndarray], entries: int) -> float:
    names = [f"{number}/{at}" for number, each in enumerate(databases) for at in range(len(each))]
    skills = np.linspace(2, -2, entries).tolist()
    tried = CLASSIFIERS.tried_on(np.vstack(databases), skills, np.random.default_rng(0))
    board = board_of(CLASSIFIERS, (dict(zip(names, each, strict=True)) for each in tried))
    began = time.process_time()
    rank_entries(board)
    return time.process_time() - began
