import numpy as np
import pytest
from made_results import beat_counts, entry, results, stored
from sklearn.metrics import roc_auc_score
from workbench import by_name
from workbench import entry as written

import arena

GOOD, POOR = beat_counts(0.9), beat_counts(0.5)


def figures(found):
    return found.difference, found.interval, found.patients


def test_entries_are_compared_across_conditions_and_suites_as_on_one_board(tmp_path):
    stored(tmp_path, results(entry("a", GOOD), entry("b", POOR), suite="both"))
    sizes = entry("m", GOOD, condition="ten"), entry("m", POOR, condition="five")
    stored(tmp_path, results(*sizes, suite="sizes"))
    stored(tmp_path, results(entry("wide", beat_counts(0.5, patients=20)), suite="wide"))
    expected = figures(arena.compare("a", "b", out=tmp_path))
    found = arena.compare("m", "m", condition=["ten", "five"], out=tmp_path)
    assert figures(found) == expected and found.better == "m (sizes, ten)"
    assert figures(arena.compare("a", "wide", out=tmp_path)) == expected
    across = {"suite": ["both", "sizes"], "out": tmp_path}
    assert figures(arena.compare("a", "m", condition="five", **across)) == expected
    with pytest.raises(arena.ArenaError, match="Name one of ten, five"):
        arena.compare("a", "m", **across)


@pytest.mark.parametrize(
    ("records", "fields", "why"),
    [
        (POOR | {"db/100": {"Nn": 5}}, {}, "not tested on the same beats of db/100"),
        ({"other/1": {"Nn": 5}}, {}, "no task and test record in common"),
        (POOR, {"simulated": True}, "differ in `simulated`"),
    ],
)
def test_unlike_tests_are_not_compared(tmp_path, records, fields, why):
    stored(tmp_path, results(entry("a", GOOD), suite="one"))
    stored(tmp_path, results(entry("b", records), suite="other", **fields))
    with pytest.raises(arena.ArenaError, match=why):
        arena.compare("a", "b", out=tmp_path)


def test_auroc_ranks_with_intervals_and_a_paired_test(bench):
    logistic = written("logistic", classifier="sklearn.linear_model:LogisticRegression")
    prior = written("prior", classifier="sklearn.dummy:DummyClassifier")
    split = {"patient-folds": {"folds": 2}}
    suite = bench.suite(logistic, prior, written("hard"), split=split, rank_by="v_auroc", repeats=2)
    found = by_name(bench.run(suite))
    assert [each["rank"] for each in found.values()] == [1, 2, None]
    rows = bench.predictions(found["logistic"])
    truth, said = np.transpose([(row["reference"] == "V", float(row["p_V"])) for row in rows])
    assert found["logistic"]["metrics"]["v_auroc"] == pytest.approx(roc_auc_score(truth, said))
    for metric in ("v_auroc", "v_ap", "macro_auroc"):
        low, high = found["logistic"]["intervals"][metric]
        assert 0 <= low < found["logistic"]["metrics"][metric] <= high <= 1
    gap = arena.compare("logistic", "prior", out=bench.out)
    assert gap.better == "logistic" and 0 < gap.interval[0] < gap.difference <= gap.interval[1]
    assert found["prior"]["tied_with_leader"] is False
