import hashlib
import shutil
from collections import Counter

import numpy as np
import pytest
import wfdb
from workbench import by_name, entry

from arena import ArenaError, load_record

TRAIN, TEST = ("p0", "p1", "p2", "p3"), ("p4", "p5")


def labels(folder, names):
    return np.concatenate([load_record(folder / name).labels for name in names]).tolist()


def test_plugins_get_whole_sequences_and_training_labels_only(bench, cohort):
    results = bench.run(bench.suite(classes={"N": "NLRejB", "V": "VEr"}, rank_by="v_f1"))
    (fit,), (predict,) = bench.calls("fit"), bench.calls("predict")
    assert fit["y"] == [label for label in labels(cohort, TRAIN) if label in "NV"]
    assert fit["records"] == sorted(fit["records"])
    assert fit["names"] == ["before", "after", "height"]
    assert not set(fit["groups"]) & set(predict["groups"])
    whole = [len(load_record(cohort / name).beats) for name in TRAIN + TEST]
    assert sorted(call["beats"] for call in bench.calls("extract")) == sorted(whole)
    rows = bench.predictions(results["entries"][0])
    assert [row["reference"] for row in rows] == [x for x in labels(cohort, TEST) if x in "NV"]
    counted = Counter(row["reference"] + row["predicted"].lower() for row in rows)
    assert counted == results["entries"][0]["confusion"]
    assert "each record is taken for one person" in results["notes"][0]


def test_changing_the_test_labels_changes_no_prediction(bench, cohort):
    entries = [
        entry("plain", transform="standardize", balance="oversample"),
        entry("searched", search={"jitter": [0.0, 0.1]}),
        entry("detected", detector="pan-tompkins"),
    ]
    before = by_name(bench.run(bench.suite(*entries)))
    bench.data = shutil.copytree(cohort, bench.folder / "changed" / "cohort")
    for name in TEST:
        beats = load_record(cohort / name).beats
        symbols = np.random.default_rng(0).choice(list("NAVF"), len(beats)).tolist()
        wfdb.wrann(name, "atr", beats, symbols, write_dir=bench.data)
    after = by_name(bench.run(bench.suite(*entries), cache=False))
    for name in before:
        old, new = (bench.predictions(each[name]) for each in (before, after))
        assert [row["predicted"] for row in old] == [row["predicted"] for row in new]
        assert before[name]["confusion"] != after[name]["confusion"]


def test_missed_and_false_beats_count(bench, cohort):
    known = {
        len(r.ecg.signal) + r.ecg.signal.sum(): r.beats.tolist()
        for r in (load_record(cohort / n) for n in TRAIN + TEST)
    }
    bench.write(
        "late.py",
        f"""
        from arena import hookimpl
        KNOWN = { {float(key): beats for key, beats in known.items()} }
        class Late:
            def detect(self, signal, fs):
                beats = KNOWN[min(KNOWN, key=lambda key: abs(key - len(signal) - signal.sum()))]
                kept = [beat + 9 for beat in beats[:10] + beats[12:-1]]
                return sorted([*kept, (beats[20] + beats[21]) // 2])
        @hookimpl
        def arena_detectors(): return {{"late": Late}}
        """,
    )
    suite = bench.suite(
        entry(detector="late"), {"name": "alone", "detector": "late"}, plugins=["late.py"]
    )
    results = by_name(bench.run(suite))
    cells, beats = results["nearest"]["confusion"], len(labels(cohort, TEST))
    assert sum(n for key, n in cells.items() if key[1] == "o") == 6
    assert sum(n for key, n in cells.items() if key[0] == "O") == 2
    assert sum(cells.values()) == beats + 2
    assert len(bench.calls("fit")[0]["y"]) == len(labels(cohort, TRAIN)) - 12
    assert results["alone"]["confusion"] == {"tp": beats - 6, "fn": 6, "fp": 2}
    assert results["alone"]["metrics"]["timing_median_ms"] == 25


def test_augmenting_balancing_and_noise_each_touch_one_side(bench, cohort):
    altered = entry(augment=[{"rate": 1.25, "gain": 100}], balance=20, columns=["after"])
    conditions = {"clean": {}, "hum": {"noise": {"kind": "50hz", "snr_db": -60}}}
    results = bench.run(bench.suite(altered, conditions=conditions))
    seen = Counter((call["samples"], call["top"] > 8) for call in bench.calls("extract"))
    assert seen == {(21_600, False): 6, (17_280, True): 4, (21_600, True): 2}
    (fit,) = bench.calls("fit")
    assert Counter(fit["y"]) == {
        k: min(2 * n, 20) for k, n in Counter(labels(cohort, TRAIN)).items()
    }
    assert fit["names"] == ["after"]
    assert [sum(e["confusion"].values()) for e in results["entries"]] == [
        len(labels(cohort, TEST))
    ] * 2


def test_a_search_keeps_the_parameter_that_does_best_on_training_patients(bench):
    bench.run(bench.suite(entry(search={"jitter": [50.0, 0.0, 60.0]})))
    assert [call["jitter"] for call in bench.calls("fit")][9:] == [0.0]


def test_repeats_give_the_mean_of_their_seeds(bench):
    (result,) = bench.run(bench.suite(entry(classifier={"nearest": {"jitter": 0.1}})), repeats=3)[
        "entries"
    ]
    scores = [each["metrics"]["accuracy"] for each in result["seeds"]]
    assert len(set(scores)) > 1
    assert result["metrics"]["accuracy"] == pytest.approx(np.mean(scores))
    assert {row["seed"] for row in bench.predictions(result)} == {"0", "1", "2"}


def test_a_table_of_patients_is_obeyed(bench, cohort):
    bench.write("who.csv", "record,patient\n" + "".join(f"p{n},{n % 5}\n" for n in range(6)))
    data = {"path": str(cohort), "patients": "who.csv"}
    with pytest.raises(ArenaError, match=r"suite.yaml:\d+: .*cohort/p0, cohort/p5"):
        bench.run(bench.suite(data=data))
    assert bench.run(bench.suite(data=data, allow_shared_patients=True))["conditions"][0][
        "shared_patients"
    ]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"entries": [entry(classifier="neerest")]}, "Did you mean 'nearest'"),
        ({"entries": [entry(classifier={"nearest": {"jiter": 1}})]}, "Did you mean 'jitter'"),
        ({"entries": [entry(columns="befor")]}, "Did you mean 'before'"),
        ({"entries": [entry(features=[])]}, "needs `features`"),
        ({"split": {"train": ["p0"], "test": ["p44"]}}, "Did you mean 'p4'"),
        ({"split": {"train": ["p0"], "test": []}}, "no record to test"),
        ({"split": {"patient-folds": {"folds": 7}}}, "needs 7 patients"),
        ({"rank_by": "f1sv"}, "Did you mean 'f1_sv'"),
        ({"data": "mitbd"}, "Did you mean 'mitdb'"),
    ],
)
def test_a_mistake_in_the_suite_is_refused_with_its_line(bench, options, says):
    with pytest.raises(ArenaError, match=rf"suite.yaml:\d+: .*{says}"):
        bench.run(bench.suite(**options))
    assert not bench.calls("fit")


def test_bad_data_is_refused(bench, cohort):
    bench.data = shutil.copytree(cohort, bench.folder / "copy")
    (bench.data / "SHA256SUMS.txt").write_text(f"{hashlib.sha256().hexdigest()} p1.dat\n")
    with pytest.raises(ArenaError, match=r"p1\.dat: its checksum"):
        bench.run(bench.suite())
    (bench.data / "SHA256SUMS.txt").unlink()
    (bench.data / "p2.atr").unlink()
    with pytest.raises(ArenaError, match=r"p2\.atr: the annotation file is missing"):
        bench.run(bench.suite())
    with pytest.raises(ArenaError, match="arena data fetch mitdb"):
        bench.run(bench.suite(data="mitdb", split="ds1-ds2"), data=bench.folder)


def test_ds1_ds2_on_mit_bih(bench, database):
    data = database("mitdb").parent
    results = bench.run("aami5", data=data, only=["majority", "wnn-morlet", "anfis"])
    used = results["conditions"][0]
    assert (len(used["train_records"]), len(used["test_records"])) == (21, 22)
    assert "mitdb/201" not in used["train_records"]
    for name, result in by_name(results).items():
        rows = {
            row: sum(n for k, n in result["confusion"].items() if k[0] == row) for row in "NSVFQ"
        }
        assert rows == {"N": 44_259, "S": 1_837, "V": 3_221, "F": 388, "Q": 7}
        if name != "majority":
            assert result["metrics"]["v_se"] >= 0.80
            assert result["metrics"]["v_ppv"] >= 0.75
