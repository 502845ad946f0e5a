"""Reading an experiment's runs, and writing to one only what it does not yet say."""

import sys
import time
from collections.abc import Mapping
from math import isnan, nan
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag

from arena.formats.files.text import plain

ENTRY, FINGERPRINT = "arena.entry", "arena.fingerprint"
# MLflow's limits.
BATCH, LONGEST_KEY, LONGEST_VALUE, LARGEST = 50, 240, 5000, sys.float_info.max


def now_ms() -> int:
    return round(1000 * time.time())


def runs_of(client: MlflowClient, experiment: str) -> list[Run]:
    """The arena's own, the latest first."""
    page = client.search_runs([experiment])
    runs = list(page)
    while page.token:
        page = client.search_runs([experiment], page_token=page.token)
        runs += page
    return [run for run in runs if ENTRY in run.data.tags]


def update(
    client: MlflowClient,
    run: Run,
    tags: Mapping[str, str],
    metrics: Mapping[str, float | None] | None = None,
    parameters: Mapping[str, str] | None = None,
) -> bool:
    """Whether anything had to be written. Parameters are fixed once they are logged."""
    batches: dict[str, list[Any]] = {
        "metrics": [
            metric
            for key, value in (metrics or {}).items()
            if (metric := _if_changed(client, run, key[:LONGEST_KEY], value))
        ],
        "params": [
            Param(key, _fitted(value))
            for key, value in (parameters or {}).items()
            if key not in run.data.params
        ],
        "tags": [
            RunTag(key[:LONGEST_KEY], _fitted(value))
            for key, value in tags.items()
            if run.data.tags.get(key[:LONGEST_KEY]) != _fitted(value)
        ],
    }
    for start in range(0, max(map(len, batches.values())), BATCH):
        batch: dict[str, Any] = {
            kind: every[start : start + BATCH] for kind, every in batches.items()
        }
        client.log_batch(run.info.run_id, **batch)
    return any(batches.values())


def log_curves(client: MlflowClient, run: Run, curves: Mapping[str, list[float]]) -> None:
    """A step for each epoch, from 1. A curve that is there, whole or in part, is carried on."""
    points = []
    for key, values in curves.items():
        logged = client.get_metric_history(run.info.run_id, key) if key in run.data.metrics else []
        steps = list(enumerate(values, 1))[len(logged) :]
        points += [Metric(key, value, now_ms(), step) for step, value in steps]
    for start in range(0, len(points), BATCH):
        client.log_batch(run.info.run_id, metrics=points[start : start + BATCH])


def _fitted(text: str) -> str:
    return plain(text)[:LONGEST_VALUE]


def _if_changed(client: MlflowClient, run: Run, key: str, value: float | None) -> Metric | None:
    """A metric cannot be removed, so one that is no longer defined becomes NaN."""
    logged = run.data.metrics.get(key, nan)
    value = nan if value is None or isnan(value) else max(-LARGEST, min(value, LARGEST))
    if value == logged or (isnan(value) and isnan(logged)):
        return None
    # The latest value counts, and the clock that logged the last one may be ahead of ours.
    earlier = client.get_metric_history(run.info.run_id, key) if key in run.data.metrics else []
    return Metric(key, value, max([now_ms(), *(each.timestamp + 1 for each in earlier)]), 0)
