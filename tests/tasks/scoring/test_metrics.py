from collections import Counter

import numpy as np
import pytest
from made_results import entry, results
from sklearn import metrics as reference

from arena.report.breakdown import burdens
from arena.tasks.beats.metrics import AAMI_CLASSES, BeatScorer
from arena.tasks.delineation import DelineationScorer
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.scorer import as_json

AAMI = BeatScorer(AAMI_CLASSES)


def test_de_chazals_matrix_gives_his_published_figures():
    matrix = [
        [38444, 1904, 303, 3509, 98],
        [173, 1395, 252, 16, 1],
        [117, 321, 2504, 176, 103],
        [33, 1, 7, 347, 0],
        [4, 0, 3, 0, 0],
    ]
    cells = {r + c: matrix[i][j] for i, r in enumerate("NSVFQ") for j, c in enumerate("nsvfq")}
    found = AAMI.figures(cells)
    rates = [100 * found[key] for key in ("s_se", "s_ppv", "v_se", "v_ppv")]
    assert rates == pytest.approx([75.94, 38.53, 77.74, 81.86], abs=0.005)
    assert found["f1_sv"] == pytest.approx(0.654, abs=0.0005)
    assert found["v_fpr"] == pytest.approx(555 / (555 + 43955 + 1585 + 381 + 4))
    assert found["jk"] == pytest.approx(found["kappa"] / 2 + sum(rates) / 800)


@pytest.mark.parametrize("seed", range(5))
def test_other_classes_score_as_in_scikit_learn(seed):
    random, classes = np.random.default_rng(seed), ("a", "b c", "V")
    true = random.choice(classes, 300)
    said = np.where(random.random(300) < 0.5, true, random.choice(classes, 300))
    scorer = ClassScorer(classes)
    found = scorer.figures(Counter(map(scorer.cell, true, said)))
    assert found["macro_f1"] == pytest.approx(reference.f1_score(true, said, average="macro"))
    assert found["kappa"] == pytest.approx(reference.cohen_kappa_score(true, said))
    assert found["accuracy"] == pytest.approx(reference.accuracy_score(true, said))
    assert found["balanced_accuracy"] == pytest.approx(
        reference.balanced_accuracy_score(true, said)
    )
    assert found["b_c_ppv"] == pytest.approx(
        reference.precision_score(true == "b c", said == "b c")
    )
    assert found["v_sp"] == pytest.approx(reference.recall_score(true != "V", said != "V"))


def test_a_class_never_predicted_scores_zero_and_an_undefined_rate_is_null():
    found = as_json(AAMI.figures({"Nn": 8, "Sn": 1, "Vn": 1}))
    assert (found["f1_sv"], found["s_ppv"], found["f_se"]) == (0, None, None)


def test_lenient_rates_leave_out_a_beat_given_the_wrong_abnormal_class():
    counts = {"normal>normal": 90, "normal>PVC": 4, "normal>PAC": 6}
    counts |= {"PVC>PVC": 30, "PVC>normal": 8, "PVC>(none)": 2, "PVC>PAC": 60}
    counts |= {"PAC>PAC": 6, "PAC>normal": 4, "PAC>PVC": 10}
    found = BeatScorer(("PVC", "normal", "PAC")).figures(counts)
    assert (found["pvc_se"], found["pvc_lenient_se"], found["pac_lenient_se"]) == (0.3, 0.75, 0.6)
    assert found["lenient_balanced_accuracy"] == pytest.approx((0.9 + 0.75 + 0.6) / 3)
    assert not [name for name in AAMI.figures({}) if "lenient" in name]


def test_missed_and_false_beats_count():
    found = AAMI.figures({"Vv": 6, "Vo": 1, "Vx": 1, "Ov": 3, "Xv": 1, "Fv": 5, "Nn": 3})
    assert (found["v_se"], found["v_ppv"], found["accuracy"]) == (6 / 8, 6 / 10, 9 / 20)
    assert (found["qrs_se"], found["qrs_ppv"]) == (14 / 16, 14 / 18)


def test_delineation_mean_and_sd_come_from_sums():
    errors = np.array([-8.0, 4, 12, 0])
    counts = {"marks": 5, "found": 4, "sum": errors.sum(), "squares": (errors**2).sum()}
    found = DelineationScorer().figures({f"t_end_{key}": n for key, n in counts.items()})
    assert (found["t_end_se"], found["t_end_mean_ms"]) == (0.8, 2)
    assert found["t_end_sd_ms"] == pytest.approx(errors.std(ddof=1))


def test_a_burden_is_the_share_of_each_sides_own_beats():
    records = {"db/1": {"Nn": 5, "Vv": 2, "Vo": 3, "Os": 1}, "db/2": {"Nn": 3, "Sn": 1}}
    made = results(entry("a", records))
    found = burdens(made.rankings()[0], made.entries[0])
    assert made.rankings()[0].cohort.patients == ["db/1", "db/2"]
    assert [each.tolist() for each in found["V"]] == [[0.5, 0], [0.25, 0]]
    assert [each.tolist() for each in found["S"]] == [[0, 0.25], [0.125, 0]]


def test_the_challenge_score_leaves_out_noisy_but_not_its_errors():
    scorer = ClassScorer(("Normal", "AF", "Other", "Noisy"))
    matrix = [[8, 0, 1, 1], [0, 3, 1, 0], [2, 1, 3, 0], [2, 0, 0, 1]]
    counts = {
        scorer.cell(true, called): count
        for true, row in zip(scorer.classes, matrix, strict=True)
        for called, count in zip(scorer.classes, row, strict=True)
    }
    expected = (16 / (10 + 12) + 6 / (4 + 4) + 6 / (6 + 5)) / 3
    assert scorer.figures(counts)["challenge_f1"] == pytest.approx(expected)
    assert "challenge_f1" not in ClassScorer(("normal", "af")).figures({})
    without_af = {key: count for key, count in counts.items() if not key.startswith("AF")}
    assert np.isnan(scorer.figures(without_af)["challenge_f1"])
    assert scorer.basis(scorer.metrics["challenge_f1"], without_af).metric.name == "macro_f1"
