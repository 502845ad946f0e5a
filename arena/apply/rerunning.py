"""Running a bundle's own code again, and saying how near it comes to the bundle's figures."""

import contextlib
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from arena.board.bundles.folder import CODE, Bundle
from arena.board.bundles.recipe import SUITE, suite_at, suite_values
from arena.board.checking import Checked
from arena.board.difference import Comparison, Side
from arena.board.model import EntryResult
from arena.board.official import how_near, same_counts
from arena.board.rescoring import Rescorers
from arena.errors import ArenaError, listed
from arena.formats.files.writing import write_whole
from arena.runner.evaluation import Evaluated, Evaluation
from arena.runner.plan import make_plan
from arena.runner.settings import Settings
from arena.tasks.scoring.predictions import PREDICTIONS, Mismatch, prediction_files

TIME_LIMIT_S = 7 * 86_400  # its fits may rightly take hours


def rerun(checked: Checked, rescorers: Rescorers) -> str:
    """Raises `Mismatch` if it fails, or if the test patients tell the two results apart."""
    bundle, results = checked.bundle, checked.rescorer.empty_board()
    if checked.absent or checked.untested:
        raise ArenaError(
            f"{bundle.folder}: --rerun needs the records that it ran on, and no others."
        )
    with tempfile.TemporaryDirectory(prefix="arena-rerun-") as scratch:
        try:
            with _installed(bundle, Path(scratch, CODE)) as code:
                again = _evaluated(bundle, code, rescorers)
        except ArenaError as why:
            lacks = f" It lacks {listed(files)}." if (files := bundle.card.not_carried) else ""
            raise Mismatch(f"its code did not run: {why}{lacks}") from None
        ours = _filed(again.entry, again.predictions, Path(scratch, "ours"))
        theirs = _filed(
            checked.entry, prediction_files(checked.assessments), Path(scratch, "theirs")
        )
        ranking = results.ranking_of([ours, theirs])
        pair = Comparison.of(Side(ranking, ours), Side(ranking, theirs))
        low, high = pair.difference().interval or (0, 0)
        said = f"Its code was run again. {how_near(results, ours, theirs)}"
    if not (same_counts(ours, theirs) or low <= 0 <= high):
        raise Mismatch(f"{said} The interval of that difference leaves out zero.")
    return said


@contextlib.contextmanager
def _installed(bundle: Bundle, to: Path) -> Iterator[Path]:
    """A copy of its code, whose packages count as installed, and before any other copy of them."""
    shutil.copytree(bundle.folder / CODE, to)
    for name, entry_point in bundle.card.packages.items():
        about = to / f"{name.replace('-', '_').replace(':', '_')}-0.dist-info"
        write_whole(about / "METADATA", f"Name: {name}\nVersion: 0\n")
        write_whole(about / "entry_points.txt", f"[arena]\nplugin = {entry_point}\n")
    sys.path.insert(0, str(to))
    try:
        yield to
    finally:
        sys.path.remove(str(to))


def _evaluated(bundle: Bundle, code: Path, rescorers: Rescorers) -> Evaluated:
    suite = suite_at(code / SUITE, suite_values(code / SUITE, rescorers.data))
    settings = Settings(
        rescorers.data.path, time_limit=TIME_LIMIT_S, offline=rescorers.offline, cache=False
    )
    with settings.worker_pool() as dispatcher:
        plan = make_plan(suite, settings, dispatcher)
        if absent := plan.shared.not_installed:
            raise ArenaError(f"it needs {listed(absent[0].needs)}, which is not installed.")
        trial = next(each for each in plan.trials if each.condition == bundle.card.condition)
        done = Evaluation(trial, dispatcher, len(bundle.card.seeds)).evaluate()
    if done.entry.error:
        raise ArenaError(done.entry.error)
    return done


def _filed(entry: EntryResult, predictions: Mapping[str, bytes], file: Path) -> EntryResult:
    """A metric of cases reads them from there."""
    write_whole(file := file / PREDICTIONS, predictions[PREDICTIONS])
    return entry.model_copy(update={"predictions": str(file)})
