"""The cost of a fit on all of PTB-XL from cold, against a bare loop over a tensor in memory."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from arena.board.rescoring import Rescorers
from arena.data.suite.loading import load_suite
from arena.runner.jobs.worker import SETTINGS
from benchmarks import _bare_loop
from benchmarks._bare_loop import BATCH_ROWS, CROP, EPOCHS, LEARNING_RATE
from benchmarks._commands import arena
from benchmarks.figure import Figure

MOST_RATIO, MOST_MB = 1.2, 3000


def measure(data: Path) -> list[Figure]:
    """It is tested on the validation fold, so that it is no try on the test fold."""
    training = {"epochs": EPOCHS, "batch_size": BATCH_ROWS, "learning_rate": LEARNING_RATE}
    entry = {"name": "net", "classifier": f"{_bare_loop.__file__}:network"}
    suite = {
        "extends": "ptbxl-all",
        "split": {"train": "ptb-xl/train", "test": "ptb-xl/valid"},
        "entries": [entry | {"training": training | {"crop": CROP / 100}}],
    }
    with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
        (file := Path(scratch, "net.yaml")).write_text(yaml.safe_dump(suite))
        flags = "--out", Path(scratch, "out"), "--data", data, "--offline", "--jobs", 2
        cost = arena("run", file, *flags, watch_memory=True, ARENA_CACHE=Path(scratch, "cache"))
        task = Rescorers(data, offline=True).of(load_suite(file)).task("multilabel", None)
    counts = len(task.folds[0].train), len(task.scorer.classes)
    # In a process of its own, with a worker's settings of threads and memory.
    program = f"from {_bare_loop.__name__} import bare_loop; print(bare_loop{counts})"
    bare = float(
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | SETTINGS)
    )
    detail = f"{cost.seconds:.0f} s against {bare:.0f} s"
    return [
        Figure("training records", counts[0], at_least=17_418),
        Figure("a cold run over the bare loop", cost.seconds / bare, None, MOST_RATIO, detail),
        Figure("peak MB of all processes", cost.peak_mb, at_most=MOST_MB),
    ]
