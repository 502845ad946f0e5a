"""One MLflow experiment for each ranking, with a saved view that makes it a leaderboard."""

import hashlib
import json
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import count

from mlflow import MlflowClient
from mlflow.entities import Experiment
from mlflow.exceptions import MlflowException

from arena.board.model import FORMAT, Ranking, Results
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.exports import markdown
from arena.report.tables import shown_metrics
from arena.report.tracking.figures import ORDER, tags_of
from arena.report.tracking.owners import CURRENT
from arena.report.tracking.stores import Store
from arena.report.wording import board_name

RANKING, TERMS, VIEW = "arena.ranking", "arena.terms", "leaderboard"
LONGEST_NAME, LONGEST_TEXT = 400, 4000
LETTER_PX, MARGIN_PX, NAME_PX, STATUS_PX = 6.5, 36, 160, 42


def experiment_for(
    client: MlflowClient, store: Store, results: Results, ranking: Ranking
) -> Experiment:
    """One is passed over if it was deleted, or keeps its files where the store used to be."""
    location = store.artifacts.as_uri() if store.artifacts else None
    key, name = _key(results, ranking), experiment_name(results, ranking)
    tags = {
        RANKING: key,
        "arena.format": str(FORMAT),
        "arena.suite": plain(results.suite),
        "arena.protocol": results.protocol,
        "mlflow.experimentKind": "custom_model_development",
    }

    def find() -> Experiment | None:
        found = client.search_experiments(filter_string=f"tags.`{RANKING}` = '{key}'")
        found += client.search_experiments(filter_string=f"name LIKE '%[{key}]%'")
        usable = (each for each in found if location in (None, each.artifact_location))
        return min(usable, key=lambda each: each.creation_time or 0, default=None)

    if (experiment := find()) is None:
        try:
            made = client.create_experiment(next(_free_names(client, name)), location, tags)
            experiment = find() or client.get_experiment(made)  # of two made at once, the first
        except MlflowException:  # someone else may just have created it
            if (experiment := find()) is None:
                raise
    written = experiment.tags.get("arena.format", "")
    if written.isdigit() and int(written) > FORMAT:
        raise MlflowException(f"it has format {written}, and this release writes {FORMAT}.")
    _set_tags(client, experiment, tags)
    if f"[{key}]" in experiment.name:  # as the first release named it
        client.rename_experiment(experiment.experiment_id, next(_free_names(client, name)))
    return experiment


def experiment_name(results: Results, ranking: Ranking) -> str:
    """It ends in the board's id, which the report shows too."""
    words = [
        "SIMULATED" * results.simulated,
        board_name(results, ranking),
        f"/ {ranking.condition.name}" if ranking.condition.name else "",
        "(shared patients)" * ranking.condition.shared_patients,
    ]
    return f"{plain(' '.join(filter(None, words)))[:LONGEST_NAME]} [{results.protocol}]"


def _key(results: Results, ranking: Ranking) -> str:
    """A digest of all that must be equal for runs to share a ranking."""
    condition = ranking.condition.name
    identity = [results.suite, results.simulated, results.protocol, ranking.task, condition]
    return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:8]


def _free_names(client: MlflowClient, name: str) -> Iterator[str]:
    """A deleted experiment keeps its name."""
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    return (each for each in names if client.get_experiment_by_name(each) is None)


def agreed_terms(
    client: MlflowClient, id: str, results: Results, folder: str, folders: Collection[str]
) -> Results:
    """With the metric and words of the folder that began the experiment, while that has rows."""
    experiment = client.get_experiment(id)
    with suppress(KeyError, ValueError):
        terms = json.loads(experiment.tags[TERMS])
        if terms["folder"] != folder and terms["folder"] in folders:
            kept = {key: terms[key] for key in ("rank_by", "description", "notes")}
            return results.model_copy(update=kept)
    terms = {"folder": folder, "rank_by": results.rank_by}
    terms |= {"description": results.description[: LONGEST_TEXT // 4], "notes": results.notes}
    while len(text := json.dumps(terms, ensure_ascii=False)) > LONGEST_TEXT and terms["notes"]:
        terms["notes"] = terms["notes"][:-1]
    _set_tags(client, experiment, {TERMS: text})
    return results


def describe(
    client: MlflowClient, id: str, results: Results, ranking: Ranking, shared: bool
) -> None:
    """`shared` says that its rows come from more than one folder."""
    experiment = client.get_experiment(id)
    state = json.dumps(_view(results, ranking, shared))
    view = {"name": "Leaderboard", "createdAt": experiment.creation_time, "state": state}
    tags = {
        "mlflow.note.content": _description(results, ranking),
        f"mlflow.sharedViewState.{VIEW}": json.dumps(view),
    }
    _set_tags(client, experiment, tags)


def _set_tags(client: MlflowClient, experiment: Experiment, tags: dict[str, str]) -> None:
    for key, value in tags.items():
        if experiment.tags.get(key) != value:
            client.set_experiment_tag(experiment.experiment_id, key, value)


def _description(results: Results, ranking: Ranking) -> str:
    # Only the first line shows until the description is opened.
    first = remarks.cautions(results, [ranking.condition])
    first += [f"Ranked by {ranking.metric}, with its 95% interval."]
    legend = " ".join(remarks.legend(ranking.entries, []))
    rest = [legend, results.description, *ranking.condition.warnings, *results.notes]
    return "\n\n".join(markdown(line) for line in [" ".join(first), *rest] if line)[:LONGEST_TEXT]


def _view(results: Results, ranking: Ranking, shared: bool) -> dict[str, object]:
    shown = shown_metrics(results, ranking)
    rows = [tags_of(entry, ranking.metric, shown) for entry in ranking.entries]
    tried = any(entry.tries > 1 for entry in ranking.entries)
    # The classes' rates come before the means over them, whose names are long.
    shown.sort(key=lambda name: name.startswith(("macro_", "accuracy")))
    tags = ["rank", ranking.metric, *shown[:4], "marks", *["tries"] * tried, *["by"] * shared]
    # At 1440 px, MLflow's side panels leave 820. Its date cannot be hidden, only cut to the status.
    widths = {"attributes.`Run Name`": NAME_PX, "runDateAndNestInfo": STATUS_PX}
    for tag in [*tags, *shown[4:]]:
        letters = max(
            len(text) for text in [tag, *(row.get(tag, "one-0000, other-0000") for row in rows)]
        )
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
