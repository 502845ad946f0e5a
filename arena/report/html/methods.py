"""A methods paragraph with references, from what the results say that ran."""

from collections.abc import Callable, Iterator

from arena.board.model import DatabaseUsed, EntryResult, Ranking, Results
from arena.board.uncertainty import UNSEEN_ODDS, UNSEEN_PATIENTS
from arena.report.html.design import design
from arena.report.remarks import leads_used
from arena.report.tables import rankings_by_task
from arena.report.wording import MARKS, counted, in_full, joined
from arena.tasks import task_named

PHYSIONET = "Goldberger et al., PhysioBank, PhysioToolkit, and PhysioNet, Circulation 101(23), 2000"
BOOTSTRAP = "Efron and Tibshirani, An Introduction to the Bootstrap, Chapman and Hall, 1993"
SATTERTHWAITE = (
    "Satterthwaite, An approximate distribution of estimates of variance components, "
    "Biometrics Bulletin 2(6), 1946"
)
HOLM = (
    "Holm, A simple sequentially rejective multiple test procedure, "
    "Scandinavian Journal of Statistics 6(2), 1979"
)
_PARTS = {"features": "feature set", "augment": "augmentation"}
_HERE = "We ran {}."
_ELSEWHERE = {
    "official": "The results of {} come from the arena’s official board, and were not run here.",
    "added": "The results of {} come from others’ bundles, and were verified but not run here.",
}

Cite = Callable[..., str]


def references(results: Results) -> list[str]:
    """In the order in which the paragraph cites them."""
    ran = _ran(results)
    credits = [credit for entry in ran for credit in entry.credits]
    cited = [each.citation for each in credits if each.part == "method"]
    cited += [each.citation for each in results.data]
    cited += [PHYSIONET] if any(each.physionet for each in results.data) else []
    cited += [citation for entry in ran for citation in entry.citations]
    cited += [task_named(entry.task).standard for entry in ran]
    cited += [BOOTSTRAP, SATTERTHWAITE] if _has_intervals(results) else []
    cited += [HOLM] if _has_tests(results) else []
    return list(dict.fromkeys(filter(None, cited)))


def methods(results: Results, mark: Callable[[list[int]], str] = " {}".format) -> str:
    """`mark` writes a citation, from the numbers of its references."""
    numbers = {citation: number for number, citation in enumerate(references(results), start=1)}

    def cite(*citations: str) -> str:
        found = sorted({numbers[citation] for citation in citations if citation in numbers})
        return mark(found) if found else ""

    ran, task = _ran(results), task_named(results.task)
    classes = {name: results.class_map.get(name, []) for name in results.classes}
    sentences = [
        *_what_ran(results, ran, cite),
        ("The data were SIMULATED." if results.simulated else ""),
        *_borrowed_parts(ran, cite),
        *_leads(results),
        task.in_words(classes, cite(task.standard)) * any(e.task == task.name for e in ran),
        *design(results),
        *_seeds(ran),
        *(each for rankings in rankings_by_task(results) for each in _order(rankings, cite)),
        *_statistics(results, cite),
        *_caveats(ran),
    ]
    return " ".join(filter(None, sentences))


def _ran(results: Results) -> list[EntryResult]:
    """Those that ran here come first."""
    return sorted(results.scored, key=lambda entry: (entry.added, entry.official))


def _what_ran(results: Results, ran: list[EntryResult], cite: Cite) -> Iterator[str]:
    versions = {e.versions["ecg-arena"] for e in ran if "ecg-arena" in e.versions}
    tool = f"ECG Arena {joined(sorted(versions))}".strip()
    by_origin: dict[str, dict[str, str]] = {}
    for entry in ran:
        origin = next((said for mark, said in _ELSEWHERE.items() if getattr(entry, mark)), _HERE)
        cited = cite(*(each.citation for each in entry.credits if each.part == "method"))
        by_origin.setdefault(origin, {})[entry.name] = entry.name + cited
    named = {
        origin: f"{counted(len(names), 'method')} ({in_full(names.values())})"
        for origin, names in by_origin.items()
    }
    data = {True: list[str](), False: list[str]()}
    for each in results.data:
        data[each.physionet].append(_records_of(each) + cite(each.citation))
    sources = [f"{joined(data[True])}, from PhysioNet{cite(PHYSIONET)}"] if data[True] else []
    sources += [joined(data[False])] if data[False] else []
    how = f"with {tool} on {', and on '.join(sources) or 'the suite’s data'}."
    if named.keys() - {_HERE}:
        yield from (origin.format(methods) for origin, methods in named.items())
        yield f"All were scored {how}"
    else:
        yield f"We evaluated {named.get(_HERE, '0 methods')} {how}"
    # The first release did not record which part of an entry each source belongs to.
    if unplaced := cite(*(each for entry in ran if not entry.credits for each in entry.citations)):
        yield f"The methods or their parts come from{unplaced}."


def _records_of(database: DatabaseUsed) -> str:
    title = f"the {database.title}" if database.title.endswith("Database") else database.title
    title = title if database.physionet else f"“{database.title}”"
    of_all = f"{database.records:,} of the {database.part[1]:,} records" if database.part else ""
    return f"{of_all or counted(database.records, 'record')} of {title}"


def _borrowed_parts(entries: list[EntryResult], cite: Cite) -> Iterator[str]:
    """A part's source is credited to that part, and not to every method that uses it."""
    parts: dict[str, dict[str, None]] = {}
    for credit in (credit for entry in entries for credit in entry.credits):
        if credit.part != "method" and credit.citation:
            names = parts.setdefault(_PARTS.get(credit.part, credit.part), {})
            names[credit.name + cite(credit.citation)] = None
    kinds = [f"the {kind}{'s' * (len(names) > 1)} {joined(names)}" for kind, names in parts.items()]
    if kinds:
        yield f"Their parts included {'; '.join(kinds)}."


def _leads(results: Results) -> Iterator[str]:
    if leads := leads_used(results):
        several = len({lead for each in results.conditions for lead in each.leads.values()}) > 1
        yield f"The chosen lead{', by number of records,' if several else ''} was {leads}."
        if any("features" in entry.parameters for entry in _ran(results)):
            yield "Feature sets were given a record’s other leads too."


def _seeds(ran: list[EntryResult]) -> Iterator[str]:
    """Of the entries whose answers depend on the seed."""
    users: dict[str, dict[str, None]] = {}
    for entry in ran:
        seeds, said = entry.seed_numbers, f"from one seed ({entry.seed}), and were not tested"
        if entry.seeds:
            said = f"the mean of {len(seeds)} seeds ({seeds[0]} to {seeds[-1]})"
        if entry.seeds or entry.one_fit:
            users.setdefault(said, {})[entry.name] = None
    everyone = len({entry.name for entry in ran})
    for said, names in users.items():
        yield f"Figures{f' of {in_full(names)}' * (len(names) < everyone)} are {said}."


def _order(rankings: list[Ranking], cite: Cite) -> Iterator[str]:
    task, asked = task_named(rankings[0].task), rankings[0].metric
    bases = [ranking.basis for ranking in rankings if ranking.scored]
    if not bases:
        return
    metric = bases[0].metric if len({each.metric for each in bases}) == 1 else asked
    how = "computed over all test records together"
    how = how if metric.gross else "in which every patient weighs the same"
    ranked = f"ranked by {metric.words or metric.heading}, {how}."
    if task.name == rankings[0].results.task:
        yield f"The {task.entrants} were {ranked}"
    else:
        names = dict.fromkeys(entry.name for each in rankings for entry in each.scored)
        tested = counted(len({id for each in rankings for id in each.patients}), "test record")
        yield f"The {task.entrants} ({in_full(names)}) ran on {tested}."
        yield task.in_words({}, cite(task.standard))
        yield f"They were separately {ranked}"
    yield from dict.fromkeys(each.remark for each in bases)


def _statistics(results: Results, cite: Cite) -> Iterator[str]:
    if _has_intervals(results):
        yield (
            f"Standard errors came from bootstrap resamples of the test patients{cite(BOOTSTRAP)} "
            "and from the variance between any seeds, with Satterthwaite’s degrees of freedom"
            f"{cite(SATTERTHWAITE)}. The 95% intervals are Wilson’s for the effective sample size, "
            f"widened for {UNSEEN_PATIENTS} unseen patients with {UNSEEN_ODDS:g} times or "
            f"1/{UNSEEN_ODDS:g} the odds of an error."
        )
    if _has_tests(results):
        yield (
            "All pairs of methods were compared by t tests on the arcsine scale, paired by "
            f"patient, with Holm’s correction{cite(HOLM)}; the ranges of ranks follow from these."
        )


def _has_intervals(results: Results) -> bool:
    return any(any(entry.intervals.values()) for entry in results.entries)


def _has_tests(results: Results) -> bool:
    return any(entry.tied_with_leader is not None for entry in results.entries)


def _caveats(ran: list[EntryResult]) -> Iterator[str]:
    for mark, (_, meaning) in MARKS.items():
        marked = dict.fromkeys(e.name for e in ran if getattr(e, mark))
        if marked and mark not in _ELSEWHERE:
            yield f"Marked {mark.replace('_', ' ')} ({meaning}): {in_full(marked)}."
    if simulating := dict.fromkeys(entry.name for entry in ran if entry.simulated_training):
        yield f"The training of {in_full(simulating)} also used simulated patients."
    guides = {e.name: f"{e.name} ({len(e.guided_patients):,})" for e in ran if e.guided_patients}
    if guides:
        yield f"The number of test patients who guided a design: {in_full(guides.values())}."
    if searched := dict.fromkeys(entry.name for entry in ran if entry.searches):
        yield f"Parameters of {in_full(searched)} were chosen on training patients."
    if tuned := {entry.name: f"{entry.name} ({entry.tries})" for entry in ran if entry.tries > 1}:
        yield (
            "Several versions were scored on this test set, counting all rows of a grid: "
            f"{in_full(tuned.values())}."
        )
