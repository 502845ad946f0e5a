"""A worker in the main process, for a debugger. Nothing that it gives is cached or stored."""

import pickle
import sys
from collections.abc import Callable, Generator, Sequence
from typing import Any

from cloudpickle import cloudpickle

from arena.runner.jobs import state
from arena.runner.jobs.process import ERRORS
from arena.runner.jobs.worker import Outcome, failure, run_job


class InlineWorker:
    """It has no time limit, and a crash ends the run."""

    def run_group(
        self, function: Callable[..., Any], calls: Sequence[tuple[Any, ...]], *_: Any
    ) -> Generator[Outcome, None, None]:
        for call in calls:
            yield _run_on_copies(function, pickle.dumps(call))

    def rest(self) -> None:
        pass

    close = rest


def _run_on_copies(function: Callable[..., Any], pickled: bytes) -> Outcome:
    """Of the user's modules and classes: a later run may send the originals to a worker."""
    modules, path, finders = state.plugin_modules(), list(sys.path), list(sys.meta_path)
    state.forget()
    cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID.clear()
    try:
        return run_job(function, pickle.loads(pickled))
    except (Exception, SystemExit) as error:
        status, reason = failure(error)
        raise ERRORS[status](reason) from None
    finally:
        state.forget()
        sys.modules.update(modules)
        sys.path[:], sys.meta_path[:] = path, finders
