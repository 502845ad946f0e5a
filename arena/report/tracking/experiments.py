"""One MLflow experiment for each ranking, with a saved view that makes it a leaderboard."""

import hashlib
import json
from collections.abc import Collection
from itertools import count

from mlflow import MlflowClient
from mlflow.entities import Experiment
from mlflow.exceptions import MlflowException

from arena.board.model import FORMAT, Ranking, Results
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.exports import markdown
from arena.report.tables import shown_metrics
from arena.report.tracking.folders import CURRENT
from arena.report.tracking.stores import Store
from arena.report.wording import board_name
from arena.tasks.scoring.metric import UNDEFINED

RANKING, AGREED, ORDER = "arena.ranking", "arena.terms", "arena.order"
VIEW = "mlflow.sharedViewState.leaderboard"
# The page opens the saved view only from a link of exactly this form.
LINK = "/#/experiments/{}/runs?workflowType=machine_learning&viewStateShareKey=leaderboard"
LONGEST_NAME, LONGEST_TEXT, LEADERS_NAMED = 400, 4000, 3
LETTER_PX, MARGIN_PX, NAME_PX, STATUS_PX = 6.5, 36, 160, 42


def experiment_for(client: MlflowClient, store: Store, results: Results, ranking: Ranking) -> str:
    """Its id. One is passed over if it is deleted, or keeps its files where the store was."""
    identity = [results.suite, results.simulated, results.protocol, ranking.task]
    key = hashlib.sha256(json.dumps([*identity, ranking.condition.name]).encode()).hexdigest()[:8]
    tags = {RANKING: key, "arena.suite": plain(results.suite), "arena.protocol": results.protocol}
    tags |= {"arena.format": str(FORMAT), "mlflow.experimentKind": "custom_model_development"}

    def find() -> Experiment | None:
        filters = f"tags.`{RANKING}` = '{key}'", f"name LIKE '%[{key}]%'"
        found = (each for text in filters for each in client.search_experiments(filter_string=text))
        usable = (each for each in found if store.artifacts in (None, each.artifact_location))
        return min(usable, key=lambda each: each.creation_time or 0, default=None)

    if (experiment := find()) is None:
        name = name_of(results, ranking)  # which a deleted experiment may still have
        names = (name if number == 1 else f"{name} {number}" for number in count(1))
        name = next(each for each in names if not client.get_experiment_by_name(each))
        try:
            made = client.get_experiment(client.create_experiment(name, store.artifacts, tags))
            experiment = find() or made  # of two made at once, the first
        except MlflowException:  # someone else may just have created it
            if (experiment := find()) is None:
                raise
    if int(written := experiment.tags.get("arena.format", FORMAT)) > FORMAT:
        raise MlflowException(f"it has format {written}, and this release writes {FORMAT}.")
    for tag in tags.items() - experiment.tags.items():
        client.set_experiment_tag(experiment.experiment_id, *tag)
    return str(experiment.experiment_id)


def name_of(results: Results, ranking: Ranking) -> str:
    """It ends in the board's id, which the report shows too."""
    name = ("SIMULATED " if results.simulated else "") + board_name(ranking)
    name += f" / {ranking.condition.name}" if ranking.condition.name else ""
    name += " (shared patients)" if ranking.condition.shared_patients else ""
    return f"{plain(name)[:LONGEST_NAME]} [{results.protocol}]"


def with_agreed_metric(
    client: MlflowClient, id: str, results: Results, folder: str, folders: Collection[str]
) -> Results:
    """The metric and words of the folder that began the experiment hold, while that has rows."""
    agreed = json.loads(client.get_experiment(id).tags.get(AGREED, "{}"))
    if agreed.pop("folder", folder) in set(folders) - {folder}:
        return results.model_copy(update=agreed)
    agreed = {"folder": folder, "rank_by": results.rank_by, "notes": list(results.notes)}
    agreed["description"] = results.description[: LONGEST_TEXT // 4]
    while len(text := json.dumps(agreed, ensure_ascii=False)) > LONGEST_TEXT and agreed["notes"]:
        agreed["notes"].pop()
    client.set_experiment_tag(id, AGREED, text)
    return results


def describe(
    client: MlflowClient, id: str, results: Results, ranking: Ranking, rows: list[dict[str, str]]
) -> None:
    """Its description and saved view. `rows` are the tags of the runs on it."""
    # Only the first line shows until the description is opened.
    first = remarks.cautions_of(ranking)
    # Another server may list the runs by date and without scores, so the leaders are named here.
    leaders = (
        f"#{row['rank']} {row['mlflow.runName']}, {row[ranking.metric.name]}"
        for row in rows[:LEADERS_NAMED]
        if row["rank"] != UNDEFINED
    )
    first.append(f"Ranked by {ranking.metric.name}: {'; '.join(leaders) or 'no entry has a rank'}.")
    legend = [remarks.INTERVALS, *remarks.legend(ranking.entries, [])]
    lines = [" ".join(first), " ".join(legend), results.description]
    lines += [*ranking.condition.warnings, *results.notes]
    text = "\n\n".join(map(markdown, filter(None, lines)))
    text = f"[Open the leaderboard]({LINK.format(id)[1:]}). {text}"
    client.set_experiment_tag(id, "mlflow.note.content", text[:LONGEST_TEXT])
    view = {"name": "Leaderboard", "createdAt": client.get_experiment(id).creation_time}
    shown = [metric.name for metric in shown_metrics(ranking)]
    view["state"] = json.dumps(_view(shown, ranking.metric.name, rows))
    client.set_experiment_tag(id, VIEW, json.dumps(view))


def _view(shown: list[str], rank_by: str, rows: list[dict[str, str]]) -> dict[str, object]:
    # The classes' rates come before the means over them, whose names are long.
    shown.sort(key=lambda name: name.startswith(("macro_", "accuracy")))
    tags = ["rank", rank_by, *shown[:4], "marks"]
    tags += ["tries"] if any(row["tries"] != "1" for row in rows) else []
    folders = {by for row in rows for by in row["by"].split(", ")} - {"official"}
    tags += ["by"] if len(folders) > 1 else []
    # At 1440 px, MLflow's side panels leave 820. Its date cannot be hidden, only cut to the status.
    widths = {"attributes.`Run Name`": NAME_PX, "runDateAndNestInfo": STATUS_PX}
    for tag in [*tags, *shown[4:]]:
        letters = max(len(tag), *(len(row[tag]) for row in rows))
        widths[f"tags.`{tag}`"] = MARGIN_PX + round(LETTER_PX * letters)
    widths |= {"attributes.`Duration`": 90, "attributes.`Dataset`": 160}
    return {
        "selectedColumns": list(widths)[2:],
        "columnOrder": list(widths),
        "columnWidths": widths,
        "orderByKey": f"tags.`{ORDER}`",
        "orderByAsc": True,
        "searchFilter": f"tags.`{CURRENT}` = 'true'",
    }
