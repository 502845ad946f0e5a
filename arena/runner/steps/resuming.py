"""A long fit's state after an epoch, from which the same fit goes on after an interruption."""

import contextlib
import os
import pickle
import time
import warnings
import zlib
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from arena.formats.files.writing import write_whole
from arena.runner.jobs import checkpoints, reads, seeding, state
from arena.runner.jobs.job import Job, spent
from arena.runner.jobs.progress import tell
from arena.runner.registry import pickling

FOLDER = "unfinished"
FIRST_AFTER_S = 1.0
MOST_SHARE = 0.05  # of a fit's time, that saving may take

State = TypeVar("State")


class Checkpoint:
    """Known by the content of all that the `fit` is given, and trusted by the cache's rules."""

    def __init__(self, *fit: Any) -> None:
        self._fit, self._is_on_disk = fit, False
        self._folder = checkpoints.inbox and Path(checkpoints.inbox, FOLDER)
        self._due, self._began = time.monotonic() + FIRST_AFTER_S, time.process_time()

    @cached_property
    def _file(self) -> Path:
        return Path(self._folder, Job(Checkpoint, str(Path.cwd()), self._fit, about="").key)

    def resumed(self, start: State) -> State:
        """What was saved last. The generators and plugins' variables are set as they were."""
        try:
            if not (self._folder and any(self._folder.iterdir())):  # a key takes long to compute
                return start
            read, seconds, pickled = pickle.loads(zlib.decompress(self._file.read_bytes()))
            self._is_on_disk = True
            if any(reads.state_of(name, os.environ) != was for name, was in read.items()):
                return start
            saved, variables, generators = pickle.loads(pickled)
        except Exception:  # absent or damaged
            return start
        for variable in variables:
            setattr(*variable)
        seeding.restore(generators)
        reads.reads |= read
        spent["fit"] += seconds
        self._began -= seconds
        tell("resuming after its last saved epoch")
        return saved

    def save(self, current: Any) -> None:
        """Unless something that it depends on cannot be looked at again, or cannot be pickled."""
        is_due = self._folder and time.monotonic() >= self._due
        if not is_due or (reads.doubt() and not reads.vouched):
            return
        file, began = self._file, time.monotonic()
        with contextlib.suppress(Exception), warnings.catch_warnings():
            warnings.filterwarnings("error", "backward hook")  # which torch would leave out
            whole = current, state.changed_variables(), seeding.current_states()
            saved = reads.so_far(), time.process_time() - self._began, pickling.dumps(whole)
            write_whole(file, zlib.compress(pickle.dumps(saved), 0))  # for its checksum
            self._is_on_disk = True
        self._due = began + (time.monotonic() - began) / MOST_SHARE

    def remove(self) -> None:
        if self._is_on_disk:
            self._file.unlink(missing_ok=True)
