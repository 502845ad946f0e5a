"""The tables of the house methods and of leakage, and the README's ranking."""

from arena.report.tables import place
from docs.figures.cells import entries, named, score, table, value, values
from docs.figures.runs import Run, Runs, official

METRIC = "f1_sv"
IN_THE_README = {
    "house": "[`house`](docs/methods/house.md), guided",
    "anfis": "ANFIS (Benali et al. 2010)",
    "zahid2023": "Operational network (Zahid et al. 2023)",
    "wnn-morlet": "Wavelet network (Benali et al. 2010), guided, the best of four",
    "lda": "Linear discriminants, guided",
    "gra": "Grey relational analysis (Lin 2008)",
}


def annotate(runs: Runs) -> str:
    entry = entries(runs.board(Run("end-to-end", ("annotate",))), "detected")["annotate"]
    cells = [score(entry, METRIC), *values(entry, "s_se", "s_ppv", "v_se", "v_ppv")]
    return table(["`f1_sv`", "S Se", "S +P", "V Se", "V +P"], [cells], 0)


def af(runs: Runs) -> str:
    (entry,) = runs.board(Run("af", ("house",), 1)).entries
    cells = [score(each, "challenge_f1") for each in (entry, entry.groups["unguided"])]
    return table(["`challenge_f1`", "On the strips that did not guide it"], [cells], 0)


def leakage(runs: Runs) -> str:
    board = runs.board(Run("leakage", ("gra", "majority")))
    apart, mixed = (entries(board, at) for at in ("patients-apart", "random-beats"))
    rows = [
        [named(entry)]
        + [score(each, METRIC) for each in (entry, mixed[name])]
        + [value(each, "accuracy") for each in (entry, mixed[name])]
        for name, entry in apart.items()
    ]
    headings = [f"{what}, {how}" for what in ("`f1_sv`", "Accuracy") for how in ("apart", "random")]
    return table(["Entry", *headings], rows)


def ranking(runs: Runs) -> str:
    rows = [
        [
            place(entry),
            IN_THE_README[entry.name],
            score(entry, METRIC),
            value(entry.groups["mitdb"], METRIC),
            score(entry.groups["unguided"], METRIC),
        ]
        for entry in official("aami5-wide").entries
        if entry.name in IN_THE_README
    ]
    headings = [
        "Rank (could be)",
        "Method",
        "`f1_sv`",
        "On MIT-BIH alone",
        "On those who guided no entry",
    ]
    return table(headings, rows, 2)
