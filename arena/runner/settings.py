"""What the user chose for one command. Made once, and read by whoever needs a part of it."""

import atexit
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

from arena.data.library import Library
from arena.errors import ArenaError
from arena.formats.files.folders import data_folder
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.pool import worker_pool
from arena.runner.registry.objects import Packed

PathLike = str | Path


@dataclass(frozen=True)
class Settings:
    data: PathLike | None = None
    out: PathLike = "arena-results"
    only: Sequence[str] = ()
    plugins: Sequence[PathLike] = ()
    jobs: int | None = None
    scheduler: str | None = None
    time_limit: float | None = None
    tracking_uri: str | None = None
    repeats: int | None = None
    offline: bool = False
    simulated: bool = False
    cache: bool = True
    official: bool = True
    quiet: bool = False
    packed: Mapping[str, Packed] = field(default_factory=dict)  # objects that entries name

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 0:
            raise ArenaError(f"--jobs must be 0 or more, not {self.jobs}.")
        if self.debugs and self.scheduler:
            raise ArenaError("--jobs 0 runs plugins in this process, so it takes no --scheduler.")
        for option in ("repeats", "time_limit"):
            if (value := getattr(self, option)) is not None and not value > 0:
                raise ArenaError(f"--{option.replace('_', '-')} must be above 0, not {value}.")
        if self.debugs:  # its jobs are not kept apart, so their results join no lasting board
            object.__setattr__(self, "out", tempfile.mkdtemp(prefix="arena-debug-"))
            atexit.register(shutil.rmtree, self.out, ignore_errors=True)

    @property
    def debugs(self) -> bool:
        """Plugins run in this process."""
        return self.jobs == 0

    @property
    def library(self) -> Library:
        return Library(data_folder(self.data), self.offline, self.simulated)

    def worker_pool(
        self, on_start: Callable[[str], None] = lambda about: None
    ) -> AbstractContextManager[Dispatcher]:
        return worker_pool(self.jobs, self.scheduler, self.time_limit, self.cache, on_start)
