"""One small network under twelve seeds on `aami5-wide`, dealt out to four copies of itself."""

import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np
import yaml

from arena.board.finding import boards_named
from arena.board.pairs import verdicts_among
from arena.board.resampling import mean_of_seeds
from benchmarks._commands import arena
from benchmarks.figure import Figure
from benchmarks.network import NETWORK

COPIES, SEEDS, BOARDS = 4, 3, 1000
ENTRY = {
    "name": "net",
    "filter": {"baseline": True},
    "features": [{"signal": {"before": 0.25, "after": 0.45, "fs": 125}}, "timing"],
    "classifier": f"{NETWORK}:Net",
    "training": {"epochs": 3, "learning_rate": 0.003, "class_weight": "sqrt"},
}


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
        suite, out = Path(scratch, "net.yaml"), Path(scratch, "out")
        suite.write_text(yaml.safe_dump({"extends": "aami5-wide", "entries": [ENTRY]}))
        arena("run", suite, "--repeats", COPIES * SEEDS, "--out", out, "--data", data, "--offline")
        (ranking,) = boards_named(out, None)[0].load().rankings()
    metric, random = ranking.metric, np.random.default_rng(0)
    fits = ranking.bootstrap(ranking.entries[0]).seeds(metric)
    scores, apart = [each.value for each in fits], []
    for _ in range(BOARDS):
        dealt = random.permutation(len(fits)).reshape(COPIES, SEEDS)
        copies = [mean_of_seeds([fits[at] for at in seeds]) for seeds in dealt]
        apart.append(verdicts_among(metric, copies).any())
    alone = [verdicts_among(metric, four).any() for four in combinations(fits, COPIES)]
    between = f"{min(scores):.3f} to {max(scores):.3f}"
    return [
        Figure("SD of f1_sv between seeds", float(np.std(scores, ddof=1)), detail=between),
        Figure("4 copies of 3 seeds: any two told apart", float(np.mean(apart)), at_most=0.05),
        Figure("the same, if each were one fit and seeds were ignored", float(np.mean(alone))),
    ]
