"""Bring a board's MLflow runs into line with its rows. Every step can safely be done twice."""

import hashlib
import json
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, Run

from arena.board.model import DatabaseUsed, EntryResult, Results
from arena.board.standings import judge
from arena.board.store import Board
from arena.errors import ArenaError
from arena.formats.files.text import plain
from arena.report.tracking.artifacts import RESULT, artifacts, result_json
from arena.report.tracking.experiments import experiment_for
from arena.report.tracking.figures import key_of
from arena.report.tracking.owners import FOLDER, HELD, Owner, holders
from arena.report.tracking.ranking import UNREADABLE, Ranker
from arena.report.tracking.runs import (
    ENTRY,
    FINGERPRINT,
    LONGEST_KEY,
    log_curves,
    now_ms,
    runs_of,
    update,
)
from arena.report.tracking.stores import Store
from arena.tasks import task_named

RESULT_SUM, SECONDS = "arena.result", "seconds_"


def mirror(client: MlflowClient, store: Store, board: Board) -> tuple[list[str], list[str]]:
    """Returns the ids of the runs that are now the board's rows, and warnings."""
    owner, results = Owner.of(board), judge(board.load())
    current: list[str] = []
    warnings: list[str] = []
    for ranking in results.rankings():
        experiment = experiment_for(client, store, results, ranking).experiment_id
        earlier, own = runs_of(client, experiment), {}
        logged = {(run.data.tags[ENTRY], run.data.tags.get(FINGERPRINT)): run for run in earlier}
        for entry in ranking.entries:
            run = logged.get((_entry_tag(entry), entry.fingerprint))
            run = run or _begin(client, experiment, entry, owner)
            _complete(client, run, board, results, entry)
            own[run.info.run_id] = entry
        # Only now, so that the leaderboard stays as it was if a run cannot be completed.
        for run in runs_of(client, experiment):
            if _ours_by_another_id(run, store, board):
                update(client, run, {HELD + run.data.tags[FOLDER]: ""})
            _hold_or_release(client, run, owner, run.info.run_id in own)
        current += own
        ranker = Ranker(client, experiment, owner, results, own)
        ranker.settle()
        warnings += ranker.warnings
    return current, warnings


def _entry_tag(entry: EntryResult) -> str:
    """Names that differ only in what cannot be printed stay apart."""
    return entry.name if entry.name.isprintable() else ascii(entry.name)


def _begin(client: MlflowClient, experiment: str, entry: EntryResult, owner: Owner) -> Run:
    tags = {ENTRY: _entry_tag(entry), FINGERPRINT: entry.fingerprint, FOLDER: owner.id}
    tags |= {HELD + owner.id: "", "mlflow.user": owner.user}
    start = now_ms() - _duration_ms(entry.seconds.values())
    return client.create_run(experiment, start, tags, plain(entry.name))


def _duration_ms(seconds: Iterable[float]) -> int:
    return round(1000 * sum(sorted(seconds)))


def _ours_by_another_id(run: Run, store: Store, board: Board) -> bool:
    """Under the first release, a folder's id changed with the name of its machine."""
    tags = run.data.tags
    return (
        FOLDER in tags
        and HELD + tags[FOLDER] not in tags
        and store.file is not None
        and store.file.parent == board.folder.parent
        and (board.folder / board.protocol / "runs" / tags[FINGERPRINT]).is_dir()
    )


def _hold_or_release(client: MlflowClient, run: Run, owner: Owner, held: bool) -> None:
    if held or owner.id in holders(run):
        update(client, run, {HELD + owner.id: owner.label * held})
    if run.info.status == "RUNNING" and run.data.tags.get(FOLDER) == owner.id:
        client.set_terminated(run.info.run_id, "KILLED")


def _complete(
    client: MlflowClient, run: Run, board: Board, results: Results, entry: EntryResult
) -> None:
    """Log all that other entries cannot change. A run is ended only when it is complete."""
    id, whole = run.info.run_id, run.info.status in ("FINISHED", "FAILED")
    seconds = {SECONDS + stage: value for stage, value in entry.seconds.items()}
    if whole:  # its times stay those of whoever ran it first
        seconds = {key: value for key, value in run.data.metrics.items() if key.startswith(SECONDS)}
    result = result_json(entry)
    tags = {
        "simulated": str(results.simulated).lower(),
        "shared_patients": str(results.condition_of(entry).shared_patients).lower(),
        RESULT_SUM: hashlib.sha256(result).hexdigest()[:16],
    }
    tags |= {"error": entry.error} if entry.error else {}
    try:
        if not whole:
            _upload(client, id, artifacts(board, results, entry))
        elif run.data.tags.get(RESULT_SUM) != tags[RESULT_SUM] or UNREADABLE in run.info.run_name:
            _upload(client, id, [(RESULT, result)])
        update(client, run, tags, seconds | _costs(entry, seconds), _parameters(results, entry))
        log_curves(client, run, entry.losses)
        if not (run.inputs and run.inputs.dataset_inputs):
            client.log_inputs(id, [DatasetInput(_dataset(each)) for each in results.data])
    except (KeyboardInterrupt, ArenaError, OSError):
        if not whole:
            client.set_terminated(id, "KILLED")
        raise
    end = run.info.start_time + _duration_ms(seconds.values())
    if not whole or run.info.end_time != end:
        client.set_terminated(id, "FINISHED" if entry.status == "ok" else "FAILED", end)


def _costs(entry: EntryResult, seconds: dict[str, float]) -> dict[str, float]:
    """A classifier's size, and its CPU time for each beat or segment that it answered."""
    costs: dict[str, float] = {}
    if entry.parameter_count is not None:
        costs["parameter_count"] = entry.parameter_count
    answering = seconds.get(f"{SECONDS}predict", seconds.get(f"{SECONDS}label"))
    if answering is not None and (cases := sum(entry.confusion.values())):
        unit = task_named(entry.task).unit.removesuffix("s")
        costs[f"ms_per_{unit}"] = 1000 * answering / cases
    return costs


def _upload(client: MlflowClient, run: str, files: Iterable[tuple[str, bytes]]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files:
            Path(folder, name).write_bytes(content)
        client.log_artifacts(run, folder)


def _dataset(used: DatabaseUsed) -> Dataset:
    source = json.dumps({"tags": {"title": used.title, "citation": used.citation}})
    profile = json.dumps({"num_rows": used.records})
    return Dataset(plain(used.name)[:LONGEST_KEY], used.sha256[:8], "code", source, None, profile)


def _parameters(results: Results, entry: EntryResult) -> dict[str, str]:
    condition = results.condition_of(entry)
    setting = {
        "suite": results.suite,
        "condition": entry.condition,
        "task": entry.task,
        "protocol": results.protocol,
        "split": condition.split,
        "noise": condition.noise,
        "seed": entry.seed,
        "repeats": len(entry.records_by_seed),
        "data": {each.name: {"sha256": each.sha256} for each in results.data},
        "version": entry.versions,
    }
    return dict(_flattened(entry.parameters | setting))


def _flattened(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each level whole, for the table's columns, and each value by its path, for filters."""
    for name, value in values.items():
        key = prefix + key_of(name)
        if value is not None:
            yield key[:LONGEST_KEY], value if isinstance(value, str) else json.dumps(value)
        if isinstance(value, dict):
            yield from _flattened(value, f"{key}.")
