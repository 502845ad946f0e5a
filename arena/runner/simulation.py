"""Running a dataset's simulator. It is a plugin's code, so a worker does that."""

import tempfile
from pathlib import Path

from arena.errors import ArenaError
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.registry.building import Plugin, target_of
from arena.runner.registry.registry import Registry, UnknownPlugin


def simulate(registry: Registry, dispatcher: Dispatcher, name: str) -> dict[str, bytes]:
    """The files of that cohort, by name."""
    source = registry.offered["dataset", name]
    beside = source.files.folder if source.files else Path()
    try:
        plugin = registry.plugin("simulator", str(registry.datasets[name].simulator), beside=beside)
        return dispatcher.value(Job(cohort_files, plugin, name, about=f"simulating {name}"))
    except (JobFailed, UnknownPlugin) as failure:
        raise ArenaError(str(failure)) from None


def cohort_files(simulator: Plugin, name: str) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="arena-") as folder:
        target_of(simulator)(name, Path(folder))
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}
