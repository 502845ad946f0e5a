"""One ranking of an experiment's runs, whichever results folders they came from."""

import json
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Run

from arena.board.model import EntryResult, Group, Ranking, Results
from arena.board.standings import rank_entries
from arena.board.upgrade import upgrade
from arena.report.tables import place, shown_metrics
from arena.report.tracking.experiments import ORDER, describe, with_agreed_metric
from arena.report.tracking.folders import CURRENT, holders
from arena.report.tracking.runs import ENTRY, RESULT, RESULT_SUM, key_of, runs_of, update
from arena.report.wording import marks_of
from arena.tasks.scoring.metric import UNDEFINED, Metric
from arena.tasks.scoring.predictions import PREDICTIONS

LAST = 999_999
Row = list[tuple[Run, EntryResult]]  # the runs of one name with the same counts


def rank_runs(
    client: MlflowClient, id: str, folder: str, results: Results, own: dict[str, EntryResult]
) -> list[str]:
    """Of the experiment `id`. `own` holds this folder's rows by run. Returns warnings."""
    runs = runs_of(client, id)
    folders = {each for run in runs for each in holders(run)}
    agreed = with_agreed_metric(client, id, results, folder, folders)
    with tempfile.TemporaryDirectory() as scratch:
        of_cases = any(ranking.metric.of_cases for ranking in agreed.rankings())
        rows, unreadable = _rows(
            client, runs, own, partial(_stored_result, Path(scratch), of_cases)
        )
        warnings = [
            f"is ranked without {each}, whose {RESULT} cannot be read." for each in unreadable
        ]
        names = Counter(row[0][1].name for row in rows.values())
        is_ranked = rows.keys() == own.keys() and agreed.rank_by == results.rank_by
        entries = [_entry(rows[id], names) for id in (own if is_ranked else rows)]
        ranked = agreed.model_copy(update={"entries": entries})
        ranked = ranked if is_ranked else rank_entries(ranked)
    for ranking in ranked.rankings():
        if ranking.task == results.task and agreed.rank_by != results.rank_by:
            warnings.append(f"is ranked by {agreed.rank_by}, as the folder that began it chose.")
        shown, table = shown_metrics(ranking), []
        for entry in ranking.entries:
            (run, _), *_ = row = rows[entry.fingerprint]
            table.append(_tags(entry, run, ranking, shown) | {"by": _by(row)})
            update(client, run, table[-1], _metrics(entry, run, ranking.metric.name))
        describe(client, id, ranked, ranking, table)
    if list(map(holders, runs_of(client, id))) != list(map(holders, runs)):
        return rank_runs(client, id, folder, results, own)  # another folder logged meanwhile
    return [f"In MLflow, {results.suite} {warning}" for warning in warnings]


def _rows(
    client: MlflowClient,
    runs: list[Run],
    own: dict[str, EntryResult],
    fetch: Callable[[MlflowClient, Run], EntryResult | None],
) -> tuple[dict[str, Row], list[str]]:
    """Each row by the id of the run that shows it, and the names of runs that cannot be read."""
    alike: dict[str, Row] = {}
    unreadable = []
    for run in (run for run in runs if run.info.status != "RUNNING"):
        if not holders(run):
            _set_aside(client, run, "replaced")
        elif entry := own.get(run.info.run_id) or fetch(client, run):
            # Not by fingerprint, which differs between machines that get the same answers.
            outcome = json.dumps([entry.name, entry.error, entry.records_by_seed], sort_keys=True)
            alike.setdefault(outcome, []).append((run, entry))
        else:
            _set_aside(client, run, "cannot be read")
            update(client, run, {RESULT_SUM: ""})  # so that its folder sends it again
            unreadable.append(f"{run.data.tags[ENTRY]} by {', '.join(holders(run).values())}")
    for row in alike.values():
        row.sort(key=lambda each: -len(marks_of(each[1])))  # no mark may be lost
        for run, _ in row[1:]:
            _set_aside(client, run, "same result")
    return {row[0][0].info.run_id: row for row in alike.values()}, unreadable


def _stored_result(
    scratch: Path, with_predictions: bool, client: MlflowClient, run: Run
) -> EntryResult | None:
    (folder := scratch / run.info.run_id).mkdir()
    download = partial(client.download_artifacts, run.info.run_id, dst_path=str(folder))
    with suppress(Exception):  # file stores fail variously
        entry = EntryResult.model_validate(upgrade(json.loads(Path(download(RESULT)).read_bytes())))
        entry.predictions = (
            download(PREDICTIONS) if with_predictions and entry.predictions else None
        )
        return entry
    return None


def _entry(row: Row, names: Counter[str]) -> EntryResult:
    """Known by its run's id, and named after its holders too if another row has its name."""
    run, entry = row[0]
    name = f"{entry.name} ({_by(row)})" if names[entry.name] > 1 else entry.name
    tries = max(max(each.tries, int(run.data.metrics.get("tries", 1))) for run, each in row)
    return entry.model_copy(update={"name": name, "fingerprint": run.info.run_id, "tries": tries})


def _by(row: Row) -> str:
    if row[0][1].official:
        return "official"
    return ", ".join(sorted({label for run, _ in row for label in holders(run).values()}))


def _metrics(entry: EntryResult, run: Run, rank_by: str) -> dict[str, float | None]:
    """Of intervals, only the ranking metric's and those that were logged under an earlier one."""
    best, worst = entry.rank_range or (None, None)
    metrics: dict[str, float | None] = {"rank": entry.rank, "rank_best": best, "rank_worst": worst}
    groups = {f"{key_of(name)}/": group for name, group in entry.groups.items()}
    metrics |= {f"{prefix}patients": group.patients for prefix, group in groups.items()}
    parts: dict[str, EntryResult | Group] = {"": entry, **groups}
    for prefix, part in parts.items():
        for name, value in part.metrics.items():
            metrics[key := prefix + name] = value
            if name == rank_by or f"{key}_low" in run.data.metrics:
                low, high = part.intervals.get(name) or (None, None)
                metrics |= {f"{key}_low": low, f"{key}_high": high}
    return metrics | {"tries": entry.tries}


def _tags(entry: EntryResult, run: Run, ranking: Ranking, shown: list[Metric]) -> dict[str, str]:
    """MLflow's table cannot round, so its columns are tags with the metrics' names."""
    tags = {CURRENT: "true", "mlflow.runName": entry.name, ORDER: f"{entry.rank or LAST:06}"}
    tagged = (each for name, each in ranking.scorer.metrics.items() if name in run.data.tags)
    for metric in {ranking.metric, *shown, *tagged}:
        text = metric.text(entry.metrics.get(metric.name))
        tags[metric.name] = text if text == UNDEFINED else text + metric.unit.symbol
    if entry.status != "ok":
        tags[ranking.metric.name] = "failed"
    elif bounds := entry.intervals.get(ranking.metric.name):
        tags[ranking.metric.name] += f" ({ranking.metric.span(bounds)})"
    tags["rank_range"] = "–".join(map(str, entry.rank_range or [UNDEFINED]))
    tags["marks"] = ", ".join(marks_of(entry)) or UNDEFINED
    return tags | {"rank": place(entry) or UNDEFINED, "tries": str(entry.tries)}


def _set_aside(client: MlflowClient, run: Run, why: str) -> None:
    """Take a run off the leaderboard, and keep it."""
    tags = {CURRENT: "false", "mlflow.runName": f"{run.data.tags[ENTRY]} ({why})"}
    tags |= {"rank": UNDEFINED, "rank_range": UNDEFINED, ORDER: str(LAST)}
    update(client, run, tags, dict.fromkeys(["rank", "rank_best", "rank_worst"]))
