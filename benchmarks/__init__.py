"""Speed and memory, as ratios measured in one run: `python -m benchmarks [NAME]...`."""

import multiprocessing
import os
import pkgutil
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from arena.formats.files.folders import data_folder
from arena.runner.jobs.worker import ONE_THREAD
from benchmarks.figure import Figure

NAMES = [
    module.name
    for module in pkgutil.iter_modules(__path__)
    if module.name != "figure" and not module.name.startswith("_")
]


def measure(name: str) -> list[Figure]:
    """On the data in `ARENA_DATA`, on one thread, and in a process that nothing has warmed."""
    os.environ.update(ONE_THREAD)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, name).result()


def _measure(name: str) -> list[Figure]:
    return import_module(f"benchmarks.{name}").measure(data_folder())
