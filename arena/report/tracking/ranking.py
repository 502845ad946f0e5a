"""One ranking of an experiment's runs, whichever results folders they came from."""

import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Run

from arena.board.model import EntryResult, Results
from arena.board.standings import judge
from arena.report.tables import shown_metrics
from arena.report.tracking.artifacts import RESULT
from arena.report.tracking.experiments import agreed_terms, describe
from arena.report.tracking.figures import NO_RANKS, OFF_THE_BOARD, metrics_of, tags_of
from arena.report.tracking.owners import CURRENT, HELD, Owner, holders, holdings
from arena.report.tracking.runs import ENTRY, runs_of, update
from arena.report.wording import marks_of

MOST_PASSES = 5
UNREADABLE = "cannot be read"


@dataclass
class Ranker:
    """`entries` holds the result of each run by its id: at first only this folder's."""

    client: MlflowClient
    experiment: str
    owner: Owner
    results: Results
    entries: dict[str, EntryResult]
    warnings: list[str] = field(default_factory=list)
    _judged: tuple[Results, Results] | None = None

    def settle(self) -> None:
        """Look again after writing: another folder may have logged in the meantime."""
        for _ in range(MOST_PASSES):
            if not self._rank():
                return

    def _rank(self) -> bool:
        """Whether anything had to be written."""
        runs = runs_of(self.client, self.experiment)
        folders = {id for run in runs for id in holders(run)}
        terms = agreed_terms(self.client, self.experiment, self.results, self.owner.id, folders)
        rows: dict[str, list[Run]] = {}
        changed = False
        for run in runs:
            if not holders(run):
                changed |= self._set_aside(run, "replaced")
            elif (entry := self._entry_of(run)) is None:
                changed |= self._set_aside(run, UNREADABLE)
            else:
                rows.setdefault(_outcome(entry), []).append(run)
        for alike in rows.values():  # the row keeps the most marks that any of them has
            alike.sort(key=lambda run: -len(marks_of(self.entries[run.info.run_id])))
            for run in alike[1:]:
                changed |= self._set_aside(run, "same result")
        by_id = {alike[0].info.run_id: alike for alike in rows.values()}
        entries = [self._row(alike, list(by_id.values())) for alike in by_id.values()]
        judged = self._judge(terms.model_copy(update={"entries": entries}))
        for ranking in judged.rankings():
            if ranking.metric != self.results.ranking_metric(ranking.task):
                self._warn(f"is ranked by {ranking.metric}, as the folder that began it chose.")
            describe(self.client, self.experiment, judged, ranking, shared=len(folders) > 1)
            shown = shown_metrics(judged, ranking)
            for entry in ranking.entries:
                run, *_ = alike = by_id[entry.fingerprint]
                tagged = [name for name in entry.metrics if name in run.data.tags]
                tags = tags_of(entry, ranking.metric, [*shown, *tagged])
                tags |= {CURRENT: "true", "mlflow.runName": entry.name, "by": _by(alike)}
                metrics = metrics_of(entry, ranking.metric, run.data.metrics)
                changed |= update(self.client, run, tags | _first_holding(run), metrics)
        return changed

    def _row(self, alike: list[Run], rows: list[list[Run]]) -> EntryResult:
        """Known by its run's id, and named after its holders too if another row has its name."""
        run = alike[0]
        entry = self.entries[run.info.run_id]
        namesakes = sum(row[0].data.tags[ENTRY] == run.data.tags[ENTRY] for row in rows)
        tries = [self.entries[each.info.run_id].tries for each in alike]
        tries += [int(each.data.metrics.get("tries", 1)) for each in alike]
        name = f"{entry.name} ({_by(alike)})" if namesakes > 1 else entry.name
        changes = {"name": name, "fingerprint": run.info.run_id, "tries": max(tries)}
        return entry.model_copy(update=changes)

    def _judge(self, results: Results) -> Results:
        if self._judged is None or self._judged[0] != results:
            self._judged = results, judge(results)
        return self._judged[1]

    def _entry_of(self, run: Run) -> EntryResult | None:
        id = run.info.run_id
        if id not in self.entries:
            try:
                with tempfile.TemporaryDirectory() as folder:
                    content = Path(self.client.download_artifacts(id, RESULT, folder)).read_bytes()
                self.entries[id] = EntryResult.model_validate_json(content)
            except Exception:  # each kind of file store fails in its own way
                name = f"{run.data.tags[ENTRY]} by {_by([run])}"
                self._warn(f"is ranked without {name}, whose {RESULT} cannot be read.")
        return self.entries.get(id)

    def _set_aside(self, run: Run, why: str) -> bool:
        """Take a run off the leaderboard, and keep it. One still being logged was never on it."""
        if run.info.status == "RUNNING":
            return False
        tags = {CURRENT: "false", "mlflow.runName": f"{run.data.tags[ENTRY]} ({why})"}
        return update(self.client, run, tags | OFF_THE_BOARD | _first_holding(run), NO_RANKS)

    def _warn(self, text: str) -> None:
        if (warning := f"In MLflow, {self.results.suite} {text}") not in self.warnings:
            self.warnings.append(warning)


def _outcome(entry: EntryResult) -> str:
    """Not the fingerprint, which differs between machines that get the same answers."""
    return json.dumps([entry.name, entry.error, entry.records_by_seed], sort_keys=True)


def _by(runs: list[Run]) -> str:
    return ", ".join(sorted({label for run in runs for label in holders(run).values()}))


def _first_holding(run: Run) -> dict[str, str]:
    """Spell out what the first release left to `arena.current`, before that changes."""
    said = {HELD + id: label for id, label in holdings(run).items()}
    return {key: label for key, label in said.items() if key not in run.data.tags}
