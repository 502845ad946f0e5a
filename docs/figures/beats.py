"""The tables of the beat classifiers."""

import numpy as np

from arena.board.model import EntryResult
from arena.report.tables import place
from docs.figures.cells import entries, figure, named, score, table, value, values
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
HOUSE_TESTS = (
    ("DS2", "aami5", "house", None),
    ("DS2, detected beats", "end-to-end", "house", "detected"),
    ("DS2, as `arena annotate` labels it", "end-to-end", "annotate", "detected"),
    ("39 `svdb` records", "transfer", "house", None),
)


def house(runs: Runs) -> str:
    rows = []
    for title, suite, name, condition in HOUSE_TESTS:
        board = official(suite) if suite == "aami5" else runs.board(Run(suite, (name,)))
        entry = entries(board, condition)[name]
        rates = (" / ".join(values(entry, f"{at}_se", f"{at}_ppv")) for at in "svf")
        lowest, patient = min((f1 or 0.0, who) for who, f1 in entry.without_patient.items())
        command = f"`arena run {suite} --only {name}`"
        without = f"{figure(METRIC, lowest)} ({patient})"
        rows.append([title, command, score(entry, METRIC), _seed_sd(entry), *rates, without])
    headings = ["Test", "Command", "`f1_sv`", "Seed SD", "S", "V", "F", "Without one patient"]
    return table(headings, rows, 2)


def house_ablation(runs: Runs) -> str:
    rows = [
        [f"`{entry.name}`", value(entry, METRIC), _seed_sd(entry), *values(entry, "s_f1", "v_f1")]
        for entry in runs.board("house-ablation").entries
    ]
    return table(["Entry", "`f1_sv`", "Seed SD", "S F1", "V F1"], rows)


def leakage(runs: Runs) -> str:
    apart, mixed = (entries(runs.board("leakage"), at) for at in ("patients-apart", "random-beats"))
    rows = [
        [named(entry)]
        + [score(each, METRIC) for each in (entry, mixed[name])]
        + [value(each, "accuracy") for each in (entry, mixed[name])]
        for name, entry in apart.items()
    ]
    headings = [f"{what}, {how}" for what in ("`f1_sv`", "Accuracy") for how in ("apart", "random")]
    return table(["Entry", *headings], rows)


def wide(runs: Runs) -> str:
    databases = ("mitdb", "svdb", "qtdb")
    rows = [
        [place(entry), named(entry), score(entry, METRIC)]
        + [value(entry.groups[name], METRIC) for name in (*databases, "unguided")]
        + values(entry, "s_burden_error", "v_burden_error")
        for entry in official("aami5-wide").entries
    ]
    headings = ["Rank", "Entry", "`f1_sv`", *(f"On `{name}`" for name in databases)]
    return table([*headings, "Unguided", "S burden error", "V burden error"], rows, 2)


def ds2(runs: Runs) -> str:
    rows = [
        [
            place(entry),
            named(entry),
            score(entry, METRIC),
            _seed_sd(entry),
            *values(entry, "s_f1", "v_f1"),
        ]
        for entry in official("aami5").entries
    ]
    return table(["Rank", "Entry", "`f1_sv`", "Seed SD", "S F1", "V F1"], rows, 2)


def pooled(runs: Runs) -> str:
    from_ds1 = {e.name: value(e.groups["unguided"], METRIC) for e in official("aami5-wide").entries}
    rows = [
        [
            place(entry),
            named(entry),
            score(entry, METRIC),
            _seed_sd(entry),
            *values(entry, "s_f1", "v_f1"),
            from_ds1.get(entry.name, "-"),
        ]
        for entry in official("aami5-pooled").entries
    ]
    return table(["Rank", "Entry", "`f1_sv`", "Seed SD", "S F1", "V F1", "From 21 people"], rows, 2)


def pooled_folds(runs: Runs) -> str:
    rows = [
        [named(entry), score(entry, METRIC), *values(entry, "s_f1", "v_f1")]
        for entry in runs.board(Run("pooled-folds", repeats=1)).entries
    ]
    return table(["Entry", "`f1_sv`", "S F1", "V F1"], rows)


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


def _seed_sd(entry: EntryResult) -> str:
    by_seed = [each.metrics[METRIC] or 0.0 for each in entry.seeds]
    return figure(METRIC, float(np.std(by_seed, ddof=1)) if by_seed else None)
