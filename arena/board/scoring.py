"""From each seed's scored answers to a row. A run and a check of stored predictions share this."""

from collections.abc import Mapping

from arena.board.figures import fill_in_figures
from arena.board.model import EntryResult, SeedResult
from arena.board.resampling import Bootstrap, Cohort, Patients, ScoredSeed, mean_of_seeds
from arena.board.uncertainty import interval
from arena.tasks.scoring.scorer import Scorer, add_up, defined


def fill_in_scores(
    entry: EntryResult, scorer: Scorer, patients: Patients, by_seed: Mapping[int, ScoredSeed]
) -> None:
    seeds = [
        SeedResult(
            seed=seed,
            metrics={name: defined(each.value) for name, each in of_cases.items()} | found.figures,
            records=found.counts,
        )
        for seed, (found, of_cases) in by_seed.items()
    ]
    entry.metrics, entry.records = seeds[0].metrics, seeds[0].records
    entry.seeds, entry.intervals = seeds if seeds[1:] else [], {}
    bootstrap = Bootstrap(Cohort(patients), scorer, entry.records_by_seed)
    fill_in_figures(entry, bootstrap, scorer.metrics.values())
    for name, metric in scorer.metrics.items():
        if all(name in each.of_cases for each in by_seed.values()):
            mean = mean_of_seeds([each.of_cases[name] for each in by_seed.values()])
            entry.intervals[name] = interval(metric, mean)
    if scorer.confusion(total := add_up(entry.records.values())):
        entry.confusion = dict(sorted(total.items()))
