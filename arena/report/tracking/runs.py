"""A run for each of a board's rows. Every step can safely be done twice."""

import hashlib
import json
import re
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, Metric, Param, Run, RunTag

from arena.board.model import EntryResult, Results
from arena.board.store import Board
from arena.formats.files.text import plain
from arena.report.tracking.artifacts import artifacts
from arena.report.tracking.folders import FOLDER, HELD, folder_id, user
from arena.tasks import task_named

ENTRY, FINGERPRINT, RESULT_SUM = "arena.entry", "arena.fingerprint", "arena.result"
RESULT = "result.json"
LONGEST_KEY, LONGEST_VALUE = 240, 5000  # MLflow's limits


def log_rows(
    client: MlflowClient, experiment: str, board: Board, results: Results, rows: list[EntryResult]
) -> dict[str, EntryResult]:
    """Returns the rows by the ids of their runs."""
    folder, own = folder_id(board), {}
    logged = {run.data.tags[FINGERPRINT]: run for run in runs_of(client, experiment)}
    for entry in rows:
        duration = round(1000 * sum(entry.seconds.values()))
        tags = {ENTRY: plain(entry.name), FINGERPRINT: entry.fingerprint, FOLDER: folder}
        run = logged.get(entry.fingerprint) or client.create_run(
            experiment, _now() - duration, tags | {"mlflow.user": user()}, plain(entry.name)
        )
        # Without its standing, which changes with the other entries.
        result = entry.model_dump_json(indent=1, exclude={"rank", "rank_range", "tied_with_leader"})
        if run.data.tags.get(RESULT_SUM) != (digest := hashlib.sha256(result.encode()).hexdigest()):
            with tempfile.TemporaryDirectory() as files:
                for name, content in [(RESULT, result.encode()), *artifacts(board, results, entry)]:
                    Path(files, name).write_bytes(content)
                client.log_artifacts(run.info.run_id, files)
        if run.info.status in ("FINISHED", "FAILED"):
            update(client, run, {RESULT_SUM: digest})
        else:
            _log_facts(client, run, results, entry, {RESULT_SUM: digest})
            status = "FINISHED" if entry.status == "ok" else "FAILED"
            client.set_terminated(run.info.run_id, status, run.info.start_time + duration)
        own[run.info.run_id] = entry
    # Only now, so that the leaderboard stays as it was if a run cannot be completed.
    for run in runs_of(client, experiment):
        fingerprint = run.data.tags[FINGERPRINT]
        if run.info.run_id in own:
            update(client, run, {HELD + folder: f"{user()}-{folder[:4]}"})
        elif HELD + folder in run.data.tags or (board.home / "runs" / fingerprint).is_dir():
            update(client, run, {HELD + folder: ""})
        if run.info.status == "RUNNING" and run.data.tags[FOLDER] == folder:  # a row since replaced
            client.set_terminated(run.info.run_id, "KILLED")
    return own


def runs_of(client: MlflowClient, experiment: str) -> list[Run]:
    """The arena's own, the latest first."""
    runs = list(page := client.search_runs([experiment]))
    while page.token:
        runs += (page := client.search_runs([experiment], page_token=page.token))
    return [run for run in runs if {ENTRY, FINGERPRINT, FOLDER} <= run.data.tags.keys()]


def update(
    client: MlflowClient,
    run: Run,
    tags: Mapping[str, str],
    metrics: Mapping[str, Any] = {},
    parameters: Sequence[Param] = (),
    curves: Sequence[Metric] = (),
) -> None:
    """Write what the run does not yet say. A metric cannot be removed, so None becomes NaN."""
    id, points = run.info.run_id, [*curves]
    for name, given in metrics.items():
        key, value = name[:LONGEST_KEY], np.nan if given is None else given
        if not np.array_equal(value, run.data.metrics.get(key, np.nan), equal_nan=True):
            # The latest value counts, and the clock that logged the last may be ahead of ours.
            earlier = client.get_metric_history(id, key) if key in run.data.metrics else []
            points.append(Metric(key, value, max([_now(), *(e.timestamp + 1 for e in earlier)]), 0))
    fitted = {key[:LONGEST_KEY]: plain(text)[:LONGEST_VALUE] for key, text in tags.items()}
    changed = [RunTag(key, text) for key, text in fitted.items() if run.data.tags.get(key) != text]
    if points or parameters or changed:
        client.log_batch(id, points, parameters, changed)


def key_of(name: object) -> str:
    return re.sub(r"[^\w-]", "_", str(name))


def _now() -> int:
    return round(1000 * time.time())


def _log_facts(
    client: MlflowClient, run: Run, results: Results, entry: EntryResult, more_tags: dict[str, str]
) -> None:
    """All that other entries cannot change."""
    condition = results.condition_of(entry)
    setting = results.model_dump(include={"suite", "protocol"})
    setting |= entry.model_dump(include={"condition", "task", "seed"})
    setting |= condition.model_dump(include={"split", "noise"})
    setting |= {"repeats": len(entry.records_by_seed), "version": entry.versions}
    setting |= {"data": {each.name: {"sha256": each.sha256} for each in results.data}}
    parameters = [Param(*pair) for pair in dict(_flattened(entry.parameters | setting)).items()]
    curves = [
        Metric(key, value, run.info.start_time, epoch)
        for key, values in entry.losses.items()
        for epoch, value in enumerate(values, start=1)
    ]
    costs: dict[str, Any] = {f"seconds_{stage}": each for stage, each in entry.seconds.items()}
    costs["parameter_count"] = entry.parameter_count
    answering = entry.seconds.get("predict", entry.seconds.get("label"))
    if answering is not None and (cases := sum(entry.confusion.values())):
        costs[f"ms_per_{task_named(entry.task).unit.removesuffix('s')}"] = 1000 * answering / cases
    tags = {"simulated": results.simulated, "shared_patients": condition.shared_patients}
    error = {"error": entry.error} if entry.error else {}
    flags = {key: json.dumps(flag) for key, flag in tags.items()}
    update(client, run, flags | error | more_tags, costs, parameters, curves)
    if entry.official:  # it did not run on this copy of the data
        return
    inputs = []
    for used in results.data:
        source = json.dumps({"tags": {"title": used.title, "citation": used.citation}})
        name, size = plain(used.name)[:LONGEST_KEY], json.dumps({"num_rows": used.records})
        inputs.append(DatasetInput(Dataset(name, used.sha256[:8], "code", source, None, size)))
    client.log_inputs(run.info.run_id, inputs)


def _flattened(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each level whole, for the table's columns, and each value by its path, for filters."""
    for name, value in values.items():
        key = prefix + key_of(name)
        if value is not None:
            text = value if isinstance(value, str) else json.dumps(value)
            yield key[:LONGEST_KEY], plain(text)[:LONGEST_VALUE]
        if isinstance(value, dict):
            yield from _flattened(value, f"{key}.")
