"""The papers' methods beside their claims."""

from collections.abc import Iterable

from arena.board.model import Results
from arena.board.standings import rank_entries
from arena.data.suite.claims import Claim
from arena.tasks.scoring.metric import UNDEFINED
from docs.figures.cells import entries, figure, score, table, value
from docs.figures.pages import ROOT
from docs.figures.runs import Run, Runs

SUITES = sorted(path.stem for path in (ROOT / "suites" / "papers").glob("*.yaml"))
# A seed of each takes many minutes, so their tables are of one fit.
ONE_FIT = ("wang2021", "zahid2023", "kachuee2018", "mondejar2019")
ON_SEGMENTS = {
    "Acharya": ("rhythms", "acharya-fuzzy"),
    "Dalal": ("diagnosis", "pca-anfis"),
    "Abdul-Jabbar": ("diagnosis", "lattice-mamdani"),
}
OLDER_CLASSIFIERS = {
    "lin2008": "Grey relational analysis (Lin 2008)",
    "benali2010-wnn": "Wavelet network (Benali et al. 2010)",
    "benali2010-anfis": "ANFIS, two classes (Benali et al. 2010)",
    "benali2009": "ANFIS, three classes (Benali and Chikh 2009)",
}
SPELLED = {
    "accuracy": "Accuracy",
    "balanced_accuracy": "Mean Se of the classes",
    "lenient_balanced_accuracy": "Mean lenient Se of the classes",
}


def board_of(name: str, runs: Runs) -> Results:
    return runs.board(Run(f"papers/{name}", repeats=1 if name in ONE_FIT else None))


def headline(runs: Runs) -> str:
    return first_claims(board_of(name, runs) for name in SUITES)


def first_claims(boards: Iterable[Results]) -> str:
    """Simulated results stay out."""
    rows = [
        [f"`{board.suite}`", _claim_name(board.claims[0], board), *_first_claim(board)]
        for board in boards
        if board.claims and not board.simulated
    ]
    return table(["Suite", "Figure", "Claimed", "Its protocol", "Unseen patients"], rows, 2)


def older_classifiers(runs: Runs) -> str:
    rows = [
        [title, *_first_claim(board_of(name, runs))] for name, title in OLDER_CLASSIFIERS.items()
    ]
    return table(["Method", "Claimed", "Here, under its protocol", "On unseen patients"], rows)


def _first_claim(board: Results) -> list[str]:
    claim = board.claims[0]
    ours = _under_each_condition(claim, board)
    return [figure(claim.metric, claim.value), ours[claim.condition], ours.get("unseen", UNDEFINED)]


def segment_papers(runs: Runs) -> str:
    rows = []
    for paper, (suite, name) in ON_SEGMENTS.items():
        ran = entries(runs.board(Run(suite, (name, "majority"))))
        scores = score(ran[name], "macro_f1"), value(ran["majority"], "macro_f1")
        rows.append([paper, f"`{suite}`", f"`{name}`", *scores])
    return table(["Paper", "Suite", "Entry", "Score", "Always the commonest class"], rows, 3)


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
