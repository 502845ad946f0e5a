"""What is predicted and how it is scored, with a folder for each task. No method runs here."""

import pkgutil

from arena.errors import ArenaError, unknown
from arena.tasks.task import Task

TASKS = {
    "beats": "arena.tasks.beats:Beats",
    "detection": "arena.tasks.detection:Detection",
    "delineation": "arena.tasks.delineation:Delineation",
    "segments": "arena.tasks.segments:Segments",
    "multilabel": "arena.tasks.multilabel:Multilabel",
}


def task_named(name: str) -> type[Task]:
    if name not in TASKS:
        raise ArenaError(unknown("task", name, TASKS))
    return pkgutil.resolve_name(TASKS[name])
