"""Running a plan's trials side by side, and saving each result as it arrives."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed

from arena.board.model import EntryResult
from arena.board.tries import Try
from arena.runner.evaluation import Evaluated, Evaluation
from arena.runner.membership import Place
from arena.runner.plan import Plan
from arena.runner.progress_bar import RunProgress

# Enough trials under way to keep every worker busy, and few enough to bound the tables held.
TRIALS_PER_WORKER = 3
# results.json and the report are kept fresh during a run, for at most this share of the time.
REFRESH_SHARE = 0.01
FIRST_REFRESH_S = 120


def execute(
    plan: Plan,
    place: Place,
    progress: RunProgress,
    refresh: Callable[[], object],
) -> list[EntryResult]:
    """`refresh` brings what is derived from the rows up to date. The last time is the caller's."""
    dispatcher, repeats = plan.dispatcher, plan.settings.repeats or plan.suite.repeats
    pool = ThreadPoolExecutor(TRIALS_PER_WORKER * len(dispatcher.workers))
    next_refresh, results = time.monotonic() + FIRST_REFRESH_S, []

    def on_first_seed(entry: EntryResult) -> None:
        progress.first_seed(entry, plan.shared.ranking_of([entry]).metric)

    evaluations = [
        Evaluation(trial, dispatcher, repeats, priority, on_first_seed)
        for priority, trial in enumerate(plan.trials)
    ]
    try:
        trials = {
            pool.submit(each.evaluate): each.trial.method.entry.family for each in evaluations
        }
        for arrived in as_completed(trials):
            results.append(_stored(arrived.result(), trials.pop(arrived), plan, place))
            progress.finished(results[-1])
            if (began := time.monotonic()) > next_refresh and trials:
                refresh()
                next_refresh = began + (time.monotonic() - began) / REFRESH_SHARE
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return results


def _stored(done: Evaluated, family: str, plan: Plan, place: Place) -> EntryResult:
    entry = done.entry
    entry.notes, entry.replaces = place.notes + entry.notes, entry.name in place.replacing
    tried = Try.of(entry, family, done.version) if entry.status == "ok" else None
    return place.board.add(entry, done.predictions, done.details, plan.origin, tried, done.sources)
