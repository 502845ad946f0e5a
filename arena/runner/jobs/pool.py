"""Starting and stopping the workers and the cache of one command."""

import contextlib
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from arena.runner.jobs.cache import Cache, jobs_folder
from arena.runner.jobs.code import forget_code
from arena.runner.jobs.dispatch import Dispatcher, Worker
from arena.runner.jobs.process import WithoutNews, WorkerProcess, usable_cores

DEFAULT_TIME_LIMIT_S = WithoutNews(1800)
MOST_DEFAULT_WORKERS = 8  # each takes up to half a gigabyte


@contextlib.contextmanager
def worker_pool(
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    cache: bool = True,
    on_start: Callable[[str], None] = lambda about: None,
) -> Iterator[Dispatcher]:
    """However the block ends, no worker is left running."""
    forget_code()
    with contextlib.ExitStack() as stack:
        temporary = tempfile.TemporaryDirectory(prefix="arena-", ignore_cleanup_errors=True)
        scratch = Path(stack.enter_context(temporary))
        kept = Cache(scratch, jobs_folder() if cache and jobs != 0 else None)
        remote: Sequence[Worker] = []
        if scheduler:
            from arena.runner.jobs.cluster import cluster_workers

            remote = stack.enter_context(cluster_workers(scheduler, jobs))
        count = min(usable_cores(), MOST_DEFAULT_WORKERS) if scheduler or jobs is None else jobs
        here: list[Worker] = [WorkerProcess(str(kept.folder)) for _ in range(count)]
        if not here:
            from arena.runner.jobs.inline import InlineWorker

            here = [InlineWorker()]
        dispatcher = Dispatcher(here, remote, kept, time_limit or DEFAULT_TIME_LIMIT_S, on_start)
        yield stack.enter_context(contextlib.closing(dispatcher))
