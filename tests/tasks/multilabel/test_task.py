"""The task from a suite to its figures, on drawn records."""

import json

import numpy as np
import pytest
from resting_ecgs import (
    LABELS,
    SPLIT,
    labels_of,
    network,
    probe,
    signal_of,
    ward_suite,
    write_record,
    write_ward,
)
from sklearn.metrics import average_precision_score, f1_score, roc_auc_score
from workbench import by_name

import arena
from arena.formats.lead_set import STANDARD

SPY = """
import json, os
import numpy as np

class Spy:
    def fit(self, X, y, signals, valid):
        with open(os.environ["CALLS_LOG"], "a") as file:
            call = dict(step="fit", y=y.tolist(), kind=str(y.dtype), valid=valid.y.tolist())
            print(json.dumps(call | {"first": signals[0].tolist()}), file=file)
    def predict(self, X): ...
    def predict_proba(self, X, signals):
        return np.full((len(signals), 3), 0.5)
"""
SPYING = {"name": "spy", "features": [{"signal": {"leads": 12}}], "classifier": "spy.py:Spy"}


@pytest.fixture
def ward(bench):
    write_ward(bench)
    bench.write("spy.py", SPY)
    return bench


def truth_of(records):
    return np.array([[name in labels_of(int(r[1:])) for name in LABELS] for r in records])


def given(bench, rows, header=None, **entry):
    lines = [header or f"record,{','.join(LABELS)}", *(",".join(map(str, row)) for row in rows)]
    bench.write("given.csv", "\n".join(lines) + "\n")
    return {"name": "given", "probabilities": "given.csv", "trained_on": []} | entry


def guesses(seed=0):
    records = SPLIT["valid"] + SPLIT["test"]
    noise = np.random.default_rng(seed).integers(0, 8, (len(records), 3))  # with ties
    return dict(zip(records, (noise + 3 * truth_of(records)) / 10, strict=True))


def test_figures_are_scikit_learns_and_thresholds_come_from_validation(ward):
    said = guesses()
    (row,) = ward.run(ward_suite(ward, given(ward, ([r, *p] for r, p in said.items()))))["entries"]
    (valid, truth), (seen, test) = (
        [of(SPLIT[side]) for side in ("valid", "test")]
        for of in (truth_of, lambda records: np.array([said[r] for r in records]))
    )
    best = [
        max(sorted({*p}, reverse=True), key=lambda at: round(f1_score(y, p >= at), 12))
        for y, p in zip(valid.T, seen.T, strict=True)
    ]
    metrics = row["metrics"]
    assert metrics["macro_auroc"] == pytest.approx(roc_auc_score(truth, test), abs=1e-12)
    assert metrics["macro_ap"] == pytest.approx(average_precision_score(truth, test), abs=1e-12)
    assert metrics["tall_auroc"] == pytest.approx(roc_auc_score(truth[:, 1], test[:, 1]))
    for mean in ("macro", "micro"):
        assert metrics[f"{mean}_f1"] == pytest.approx(f1_score(truth, test >= best, average=mean))
    assert row["external"] and not row["own_beats"] and "detector" not in row["parameters"]
    stored = {each["record"]: each for each in ward.predictions(row)}
    assert len(stored) == 16 and stored["ward/r35"]["reference"] == "fast;tall"
    assert [float(stored["ward/r35"][f"p_{name}"]) for name in LABELS] == said["r35"].tolist()
    assert arena.compare("given", "given", out=ward.out).patients == 15
    assert ward.command("verify", ward.out, "--offline").stdout.count("agrees") == 1


def test_a_table_may_have_seeds_and_be_the_arenas_own_predictions(ward):
    rows = [[r, seed, *p] for seed in (7, 9) for r, p in guesses(seed).items()]
    header = "File name,Seed," + ",".join(f"p_{name.upper()}" for name in LABELS)
    (row,) = ward.run(ward_suite(ward, given(ward, rows, header)))["entries"]
    each = [roc_auc_score(truth_of(SPLIT["test"]), [*guesses(s).values()][8:]) for s in (7, 9)]
    assert [seed["metrics"]["macro_auroc"] for seed in row["seeds"]] == pytest.approx(each)
    again = {"name": "again", "probabilities": row["predictions"], "trained_on": []}
    again["probabilities"] = str(ward.out / "trial" / row["predictions"])
    (other,) = ward.run(ward_suite(ward, again))["entries"]
    assert other["metrics"]["macro_auroc"] == pytest.approx(np.mean(each))
    assert "threshold 0.5" in other["notes"][0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows[:-1], "no row for the test record ward/r47"),
        (lambda rows: [*rows, rows[-1]], "r47 has a second row"),
        (lambda rows: [*rows[:-1], ["r47", 0.1, -2.3, 0.1]], "from 0 to 1, not '-2.3'"),
        (lambda rows: [*rows[:-1], ["r47", 0.1, "nan", 0.1]], "from 0 to 1, not 'nan'"),
    ],
)
def test_a_faulty_table_fails_its_entry(ward, change, cause):
    entry = given(ward, change([[r, *p] for r, p in guesses().items()]))
    assert cause in ward.run(ward_suite(ward, entry))["entries"][0]["error"]


def test_a_table_must_say_what_it_was_trained_on(ward):
    rows = [[r, *p] for r, p in guesses().items()]
    for trained_on, cause in ((None, "needs `trained_on`"), (["r46"], "on both sides")):
        with pytest.raises(arena.ArenaError, match=cause):
            ward.run(ward_suite(ward, given(ward, rows, trained_on=trained_on)))


def test_every_kind_of_method_learns_and_none_needs_a_detector(ward):
    entries = [
        network(),
        probe(),
        probe("encoder", features=["signal", "random-encoder"]),
        probe("forest", classifier={"extra-trees": {"n_estimators": 30}}),
        probe("margin", classifier="sklearn.svm:LinearSVC"),
        probe("searched", search={"C": [0.1, 1.0]}),
        {"name": "prevalence", "classifier": "majority"},
    ]
    rows = by_name(ward.run(ward_suite(ward, *entries), jobs=2))
    assert rows.pop("prevalence")["metrics"]["macro_auroc"] == 0.5
    for name, row in rows.items():
        assert row["metrics"]["upside_down_auroc"] > 0.95 and row["leads"] == 12, name
        assert row["metrics"]["macro_auroc"] > 0.7 and "detector" not in row["parameters"], name
    with pytest.raises(arena.ArenaError, match="needs a `detector`: its features read beats"):
        ward.run(ward_suite(ward, probe(features="hrv")))


def test_a_method_gets_a_matrix_of_training_labels_and_leads_by_name(ward):
    order = np.random.default_rng(0).permutation(12)
    names = ["Resp", *(f"ECG {STANDARD[at].upper()}" for at in order)]
    write_record(ward.folder / "ward", "r0", signal_of(0)[:, [0, *order]], names)
    conditions = {"twelve": {}, "watch": {"leads": ["i"]}}
    results = ward.run(ward_suite(ward, SPYING, conditions=conditions))
    assert [row["leads"] for row in results["entries"]] == [12, 1]
    watch, twelve = sorted(ward.calls("fit"), key=lambda call: len(call["first"]))
    np.testing.assert_allclose(twelve["first"], signal_of(0).T, atol=1e-6)
    assert watch["first"] == twelve["first"][:1] and twelve["kind"] == "float32"
    assert twelve["y"] == truth_of(sorted(SPLIT["train"])).tolist()
    assert twelve["valid"] == truth_of(SPLIT["valid"]).tolist()


def test_records_are_brought_to_the_lowest_rate(ward):
    write_record(ward.folder / "ward", "r0", np.repeat(signal_of(0), 5, axis=0), fs=500)
    assert "brought to 100 Hz" in " ".join(ward.run(ward_suite(ward, SPYING))["notes"])
    first = np.array(ward.calls("fit")[0]["first"])
    assert np.corrcoef(first.ravel(), signal_of(0).T.ravel())[0, 1] > 0.95


def test_a_label_that_the_test_set_lacks_is_left_out_and_named(ward):
    split = SPLIT | {"test": [f"r{n}" for n in range(32, 48) if "tall" not in labels_of(n)]}
    results = ward.run(ward_suite(ward, split=split))
    metrics = results["entries"][0]["metrics"]
    assert metrics["tall_auroc"] is None and "no test record has them: tall." in results["notes"][0]
    for kind in ("auroc", "ap", "f1"):
        both = metrics[f"fast_{kind}"], metrics[f"upside_down_{kind}"]
        assert metrics[f"macro_{kind}"] == pytest.approx(np.mean(both))


def test_folds_of_patients_test_every_record_once_and_take_noise(ward):
    noisy = {"clean": {}, "hum": {"noise": {"kind": "50hz", "snr_db": 6}}}
    suite = ward_suite(ward, split={"patient-folds": {"folds": 3}}, conditions=noisy)
    clean, hum = ward.run(suite)["entries"]
    assert len(ward.predictions(clean)) == 48 and clean["metrics"]["macro_auroc"] > 0.9
    assert hum["status"] == "ok"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"split": SPLIT | {"train": ["r0", "r1", "r46"], "test": ["r47"]}}, "on both sides"),
        ({"leads": ["I", "V7"]}, "has no lead V7"),
        ({"multilabel": {"table": "labels.csv", "labels": ["fsat"]}}, "Did you mean 'fast'"),
        ({"multilabel": None}, "no labels of its own"),
        ({"start": 2}, "`start` means nothing"),
        ({"entries": [probe(balance="oversample")]}, "`balance` means nothing"),
        ({"split": SPLIT | {"test": ["r39"]}}, "nothing can be scored"),
    ],
)
def test_bad_suites_are_refused(ward, options, cause):
    with pytest.raises(arena.ArenaError, match=cause):
        ward.run(ward_suite(ward, **options))


def test_a_record_without_one_of_the_leads_is_named(ward):
    write_record(ward.folder / "ward", "r40", signal_of(40)[:, :11], STANDARD[:11])
    with pytest.raises(arena.ArenaError, match="ward/r40 has no lead V6"):
        ward.run(ward_suite(ward))
    assert ward.run(ward_suite(ward, leads=["I", "V5"]))["entries"][0]["leads"] == 2


def test_an_exported_model_gives_the_probabilities_that_were_scored(ward):
    entry = network() | {"features": ["signal", "hrv"], "detector": "pan-tompkins"}
    (row,) = ward.run(ward_suite(ward, entry))["entries"]
    ward.export("net")
    model, scored = arena.load_model(ward.folder / "model"), ward.predictions(row)[3]
    found = model.probabilities(arena.ECG(signal_of(35)[:, ::-1], 100, STANDARD[::-1]))
    assert found == pytest.approx({name: float(scored[f"p_{name}"]) for name in LABELS}, abs=1e-5)
    said = [name for name in LABELS if float(scored[f"p_{name}"]) >= model.thresholds[name]]
    assert ";".join(said) == scored["predicted"]
    with pytest.raises(arena.ArenaError, match="the ECG has no lead II"):
        model.probabilities(arena.ECG(signal_of(35)[:, 0], 100, ("I",)))
    with pytest.raises(arena.ArenaError, match="labels no beats"):
        model.label(arena.ECG(signal_of(35), 100))


def test_a_bundle_verifies_and_a_changed_figure_does_not(ward):
    chosen = {"table": "labels.csv", "labels": {"=odd": ["tall", "upside down"], "fast": "fast"}}
    (row,) = ward.run(ward_suite(ward, multilabel=chosen))["entries"]
    flags = "--data", ward.folder, "--offline"
    assert ward.command("bundle", "probe", "--to", "b", "--out", ward.out).returncode == 0
    stored = json.loads((file := ward.folder / "b/result.json").read_text())
    assert stored["metrics"] == row["metrics"]
    assert ward.command("verify", "b", *flags).returncode == 0
    stored["metrics"]["macro_ap"] -= 0.001
    file.write_text(json.dumps(stored))
    assert "macro_ap is stored as" in ward.command("verify", "b", *flags).stdout


def test_the_report_has_each_label_calibration_and_the_worst_mistakes(ward):
    said = guesses() | {"r34": np.array([0.0, 0.001, 0.0])}
    ward.write("labels.csv", (ward.folder / "labels.csv").read_text().replace("fast", "<b>fast"))
    header = f"record,<b>{','.join(LABELS)}"
    suite = ward_suite(ward, given(ward, ([r, *p] for r, p in said.items()), header))
    done = ward.command("run", suite, "--out", ward.out, "--offline", "--jobs", "1")
    assert done.returncode == 0 and "warning" not in done.stderr
    page = (ward.out / "trial/report.html").read_text("utf-8")
    assert "<b>fast" not in page and 'tall</td><td data-label="positives">8<' in page
    assert "Missed tall at 0.001" in page and page.count(">aVF</text>") == 3
    assert "(all labels)" in page and "best F1 on the validation records" in page
