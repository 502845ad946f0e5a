"""Running suites and reading their results, from Python. The command line comes here too."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from arena.board.difference import Difference
from arena.board.finding import comparisons, ranked, results_named
from arena.board.model import EntryResult, Results
from arena.board.store import Board
from arena.contracts import Floats, Indices, Labels
from arena.data.suite.loading import load_suite
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.writing import require_writable
from arena.report.notebook import DisplayedResults, as_frame
from arena.report.publish import creating_store, publish, refresh
from arena.report.terminal import PipeConsole, show
from arena.runner.execution import execute
from arena.runner.membership import join
from arena.runner.plan import Plan, make_plan
from arena.runner.progress_bar import RunProgress
from arena.runner.registry.objects import Packed, as_written
from arena.runner.rows import rows_of
from arena.runner.settings import PathLike, Settings

if TYPE_CHECKING:
    import pandas

    from arena.apply.view.page import View

__all__ = ["compare", "leaderboard", "load_rows", "run", "view"]


def run(
    suite: PathLike,
    *,
    entries: Sequence[Mapping[str, Any]] | None = None,
    data: PathLike | None = None,
    out: PathLike = "arena-results",
    only: str | Sequence[str] = (),
    plugins: PathLike | Sequence[PathLike] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    tracking_uri: str | None = None,
    repeats: int | None = None,
    offline: bool = False,
    simulated: bool = False,
    cache: bool = True,
    official: bool = True,
    quiet: bool = False,
) -> dict[str, Any]:
    """Do what `arena run` does, and return what its `--json` writes.

    `entries` replace the suite's own and join its board. Their parts may be classes or instances.
    Each entry's `predictions` is a whole path, and the result displays as its table.
    Raises `ArenaError` on bad input. An entry that fails is returned with its error.
    """
    only, plugins, packed = _several(only), _several(plugins), dict[str, Packed]()
    options = {name: value for name, value in locals().items() if name not in ("suite", "entries")}
    written = None if entries is None else as_written(_several(entries), packed)
    (results,) = run_suites([load_suite(suite, written)], settings := Settings(**options))
    return DisplayedResults(results, Board.of(Path(settings.out), results).folder)


def leaderboard(
    suite: PathLike | None = None,
    *,
    condition: str | None = None,
    by: str | None = None,
    official: bool = True,
    out: PathLike = "arena-results",
) -> "pandas.DataFrame":
    """A stored ranking, by default the latest: a row for each entry, and a column for each metric.

    It is indexed by entry. The other columns are those of `arena leaderboard --format csv`.
    `by` is `sex`, `age`, `lead` or `database`, and gives a score for each such group. A suite
    that has not run here gives its official board, if it has one.
    """
    results = next(results_named(Path(out), None if suite is None else str(suite), official))
    return as_frame(ranked(results, condition, by))


def compare(
    a: str,
    b: str,
    *,
    suite: PathLike | Sequence[PathLike] | None = None,
    condition: str | Sequence[str] | None = None,
    metric: str | None = None,
    out: PathLike = "arena-results",
) -> Difference:
    """`a` minus `b` in the ranking metric or another, with its interval over patients and seeds.

    Both are stored entries: by default, of the latest board that has them. With two suites or two
    conditions, `a` is of the first and `b` of the second.
    """
    suites, conditions = (list(map(str, _several(each or ()))) for each in (suite, condition))
    first, *others = pairs = comparisons(Path(out), a, b, suites, conditions)
    if others:
        names = listed(str(each.a.entry.condition) for each in pairs)
        raise ArenaError(f"suite '{first.a.results.suite}': give `condition`, one of {names}.")
    return first.difference(metric)


def view(
    entry: str,
    record: str | int,
    *,
    against: str | None = None,
    suite: PathLike | None = None,
    condition: str | None = None,
    seed: int | None = None,
    data: PathLike | None = None,
    out: PathLike = "arena-results",
    offline: bool = False,
) -> "View":
    """The page of `arena view`: a test record's ECG, with its true labels and a stored entry's.

    A notebook displays it inline. It has the page as `html`, and `save(path)` writes it.
    """
    from arena.apply.view.finding import scored_record
    from arena.apply.view.page import view_of

    settings = Settings(data, out, [entry, *([against] if against else [])], offline=offline)
    named = None if suite is None else str(suite)
    return view_of(scored_record(str(record), named, condition, seed, settings))


def load_rows(
    suite: PathLike,
    features: Any,
    side: str = "train",
    *,
    fold: int = 0,
    condition: str | None = None,
    data: PathLike | None = None,
    plugins: PathLike | Sequence[PathLike] = (),
    offline: bool = False,
    simulated: bool = False,
    out: PathLike = "arena-results",
) -> tuple[Floats, Labels, Indices]:
    """`X, y, groups` of the `train`, `valid` or `test` side, as a classifier would get them.

    `groups` numbers the patients. The feature set `signal` alone gives `(rows, leads, samples)`.
    """
    packed: dict[str, Packed] = {}
    entry = as_written({"name": "rows", "features": features, "classifier": "majority"}, packed)
    settings = Settings(
        data, out, (), _several(plugins), offline=offline, simulated=simulated, packed=packed
    )
    return rows_of(load_suite(suite, [entry]), settings, side, fold, condition)


def _several(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | Path | Mapping) else list(given)


def run_suites(suites: list[Suite], settings: Settings) -> list[Results]:
    """Each suite's results, with the entries of this run only. All are checked before any runs."""
    entries = {entry.name for suite in suites for entry in suite.entries}
    if wrong := sorted(set(settings.only) - entries):
        raise ArenaError(f"{suites[0].file}: --only names an {unknown('entry', wrong[0], entries)}")
    if settings.only:
        suites = [s for s in suites if any(entry.name in settings.only for entry in s.entries)]
    require_writable(Path(settings.out))
    is_terminal = False if settings.debugs else None  # a live bar would hide a debugger's prompt
    console = PipeConsole(stderr=True, quiet=settings.quiet, force_terminal=is_terminal)
    progress = RunProgress(console)
    with settings.worker_pool(progress.step) as dispatcher:
        plans = [make_plan(suite, settings, dispatcher) for suite in suites]
        return [_run_plan(plan, progress) for plan in plans]


def _run_plan(plan: Plan, progress: RunProgress) -> Results:
    settings, dispatcher = plan.settings, plan.dispatcher
    board = (place := join(plan)).board
    # With one worker, a run keeps to one core.
    meanwhile = creating_store(board, settings.tracking_uri)
    try:
        with progress, meanwhile if len(dispatcher.workers) > 1 else nullcontext():
            progress.begin(plan.suite.name, len(plan.trials))
            ran = execute(plan, place, progress, lambda: refresh(board))
    finally:  # the rows that an interrupted run has stored are on the board too
        results, unwritten = refresh(board)
    show(results, PipeConsole(quiet=settings.quiet))
    warnings = [*plan.registry.broken, *place.warnings, *unwritten]
    if not settings.debugs:
        warnings += publish(board, results, settings.tracking_uri)
    for remark in dispatcher.cache.remarks():
        progress.say(remark)
    for warning in warnings:
        progress.say(f"warning: {warning}")
    folder = Path(settings.out) / board.folder.name
    if settings.debugs:
        progress.say("Nothing was stored, cached or logged, as always with --jobs 0.")
    elif board.named() == board:
        progress.say(f"Results and report are in {folder}")
    else:
        files = (folder / each.name for each in (board.results_file, board.report_file))
        progress.say(f"Results and report are {' and '.join(map(str, files))}")
    return _of_this_run(results, ran)


def _of_this_run(results: Results, ran: list[EntryResult]) -> Results:
    """An entry that failed is given as failed, though the board may keep its earlier score."""
    own = {(each.name, each.condition): each for each in ran}
    pairs = ((row, own.get((row.name, row.condition))) for row in results.entries)
    entries = [row if row.status == now.status else now for row, now in pairs if now]
    return results.model_copy(update={"entries": entries})
