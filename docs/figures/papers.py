"""The papers' methods beside their claims."""

from collections.abc import Iterable, Sequence

from arena.board.model import Results
from arena.board.standings import rank_entries
from arena.data.classes import metric_prefix
from arena.data.suite.claims import Claim
from arena.tasks.scoring.metric import UNDEFINED
from docs.figures.cells import figure, named, score, table, value, values
from docs.figures.pages import ROOT
from docs.figures.runs import Run, Runs

SUITES = sorted(path.stem for path in (ROOT / "suites" / "papers").glob("*.yaml"))
# A seed of each takes many minutes, so their tables are of one fit, and have no intervals.
ONE_FIT = ("wang2021", "zahid2023", "kachuee2018", "mondejar2019")
NO_INTERVALS = (*ONE_FIT, "benali2010-wnn")
REAL_SEGMENT_SUITES = ("rhythms", "diagnosis", "apnea")
OLDER_CLASSIFIERS = {
    "lin2008": "Grey relational analysis (Lin 2008)",
    "benali2010-wnn": "Wavelet network (Benali et al. 2010)",
    "benali2010-anfis": "ANFIS, two classes (Benali et al. 2010)",
    "benali2009": "ANFIS, three classes (Benali and Chikh 2009)",
}
HEADINGS = {"paper": "Its protocol", "paper-hum": "With hum", "unseen": "Unseen patients"}
SPELLED = {
    "accuracy": "Accuracy",
    "balanced_accuracy": "Mean Se of the classes",
    "lenient_balanced_accuracy": "Mean lenient Se of the classes",
}


def board_of(name: str, runs: Runs) -> Results:
    suite = f"papers/{name}" if name in SUITES else name
    return runs.board(Run(suite, repeats=1 if name in ONE_FIT else None))


def headline(runs: Runs) -> str:
    return first_claims(board_of(name, runs) for name in SUITES)


def first_claims(boards: Iterable[Results]) -> str:
    """Simulated results stay out."""
    rows = [
        [f"`{board.suite}`", _claim_name(board.claims[0], board), *_first_claim(board)]
        for board in boards
        if board.claims and not board.simulated
    ]
    return table(["Suite", "Figure", "Claimed", HEADINGS["paper"], HEADINGS["unseen"]], rows, 2)


def older_classifiers(runs: Runs) -> str:
    rows = [
        [title, *_first_claim(board_of(name, runs))] for name, title in OLDER_CLASSIFIERS.items()
    ]
    return table(["Method", "Claimed", "Here, under its protocol", "On unseen patients"], rows)


def _first_claim(board: Results) -> list[str]:
    claim = board.claims[0]
    ours = _under_each_condition(claim, board)
    return [figure(claim.metric, claim.value), ours[claim.condition], ours.get("unseen", UNDEFINED)]


def tables(board: Results) -> str:
    if board.suite in REAL_SEGMENT_SUITES:
        return _class_by_class(board)
    if board.task == "delineation":
        return _qrs_bounds(board)
    headings = [HEADINGS.get(each.name or "", each.name or "Ours") for each in board.conditions]
    parts = ["**Simulated patients.**"] if board.simulated else []
    if board.claims:
        # A claim repeated under several conditions is one row.
        rows = {
            (claim.entry, _claim_name(claim, board), figure(claim.metric, claim.value)): claim
            for claim in board.claims
        }
        cells = [
            [f"`{entry}`", name, claimed, *_under_each_condition(claim, board).values()]
            for (entry, name, claimed), claim in rows.items()
        ]
        parts.append(table(["Entry", "Figure", "Claimed", *headings], cells, 2))
    parts.append(_variants(board, headings))
    return "\n\n".join(parts)


def _variants(board: Results, headings: Sequence[str]) -> str:
    rows: dict[str, list[str]] = {}
    for entry in board.entries:
        row = rows.setdefault(entry.name, [named(entry)])
        row.append((value if board.suite in NO_INTERVALS else score)(entry, board.rank_by))
    if board.claims and (claim := board.claims[0]).average:
        # The ranking is gross, so only this column can be set beside the claim.
        headings = [*headings, "As the paper scores"]
        for name, row in rows.items():
            own = claim.model_copy(update={"entry": name})
            row.append(_under_each_condition(own, board)[claim.condition])
    first = _metric_name(board.rank_by, board)
    first += "" if board.suite in NO_INTERVALS else " (95% interval)"
    return table([first, *headings], rows.values())


def _class_by_class(board: Results) -> str:
    metrics = ["macro_f1_judged"] if board.conditions[0].thin_classes else []
    metrics += ["accuracy", *(f"{metric_prefix(name)}_se" for name in board.classes)]
    rows = [
        [named(entry), score(entry, board.rank_by), *values(entry, *metrics)]
        for entry in board.entries
    ]
    headings = ["Entry", f"{board.rank_by} (95% interval)"]
    return table([*headings, *(_metric_name(metric, board) for metric in metrics)], rows)


def _qrs_bounds(board: Results) -> str:
    metrics = [
        f"{at}_{name}" for at in ("qrs_on", "qrs_off") for name in ("se", "mean_ms", "sd_ms")
    ]
    rows = [[named(entry), *values(entry, *metrics)] for entry in board.entries]
    return table(["Entry", *(_metric_name(metric, board) for metric in metrics)], rows)


def _under_each_condition(claim: Claim, board: Results) -> dict[str | None, str]:
    everywhere = claim.model_copy(update={"condition": None})
    measured = rank_entries(board.model_copy(update={"claims": [everywhere]})).measured_claims
    return {each.condition: figure(claim.metric, each.measured) for each in measured}


def _claim_name(claim: Claim, board: Results) -> str:
    name = _metric_name(claim.metric, board)
    if claim.record:
        return f"{name}, record {claim.record}"
    return f"{name}, mean of records" if claim.average else name


def _metric_name(metric: str, board: Results) -> str:
    return SPELLED.get(metric) or board.scorer_of(board.entries[0]).metrics[metric].heading
