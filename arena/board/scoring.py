"""From each seed's scored answers to a row. A run and a check of stored predictions share this."""

from collections.abc import Mapping
from typing import Any

from arena.board.figures import fill_in_figures
from arena.board.model import EntryResult, SeedResult
from arena.board.resampling import Bootstrap, Cohort, Patients, ScoredSeed, mean_of_seeds
from arena.board.uncertainty import interval
from arena.tasks.scoring.scorer import RecordCounts, Scorer, add_up, defined


def fill_in_scores(
    entry: EntryResult, scorer: Scorer, patients: Patients, by_seed: Mapping[int, ScoredSeed]
) -> None:
    seeds = [
        SeedResult(
            seed=seed,
            metrics={name: defined(each.value) for name, each in of_cases.items()} | found.figures,
            records=found.counts,
        )
        for seed, (found, of_cases, _) in by_seed.items()
    ]
    entry.metrics, entry.records = seeds[0].metrics, seeds[0].records
    entry.seeds, entry.intervals = seeds if seeds[1:] else [], {}
    bootstrap = Bootstrap(Cohort(patients), scorer, entry.records_by_seed)
    fill_in_figures(entry, bootstrap, scorer.metrics.values())
    for name, metric in scorer.metrics.items():
        if all(name in each.of_cases for each in by_seed.values()):
            charged = [each.charged[name] for each in by_seed.values() if metric.charged]
            mean = mean_of_seeds([each.of_cases[name] for each in by_seed.values()], charged)
            if charged and entry.metrics[name] is None:
                entry.metrics[name] = defined(mean.value)
            entry.intervals[name] = interval(metric, mean)
    entry.confusion = _confusion(entry, scorer)


def on_records(entry: EntryResult, scorer: Scorer, patients: Patients) -> EntryResult:
    """A copy with the counts of these records alone, and no figures until they are derived."""

    def part(records: RecordCounts) -> dict[str, Any]:
        return {"metrics": {}, "records": {id: records[id] for id in patients}}

    found = entry.model_copy(update=part(entry.records) | {"intervals": {}})
    found.seeds = [seed.model_copy(update=part(seed.records)) for seed in entry.seeds]
    found.confusion = _confusion(found, scorer)
    if entry.guided_patients is not None:
        found.guided_patients = sorted({*entry.guided_patients} & {*patients.values()})
        found.guided = bool(found.guided_patients)
    return found


def _confusion(entry: EntryResult, scorer: Scorer) -> dict[str, int]:
    total = add_up(entry.records.values())
    return dict(sorted(total.items())) if scorer.confusion(total) else {}
