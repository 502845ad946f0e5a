from pathlib import Path

import numpy as np
import pytest
from made_results import CLASSES, beat_counts
from scipy import stats
from scipy.special import expit, logit

from arena.board.pairs import verdicts_among
from arena.board.resampling import Bootstrap, Cohort, Estimate
from arena.board.uncertainty import Spread, difference_interval, interval
from arena.tasks.beats.metrics import BeatScorer
from arena.tasks.detection import DetectionScorer
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.metric import Cases
from arena.tasks.scoring.scorer import add_up
from benchmarks import coverage, rare_labels, seeds

SE = DetectionScorer().metrics["qrs_se"]
NORMAL = stats.norm.ppf((np.arange(400) + 0.5) / 400)
UNEQUAL = np.c_[
    np.full(50, 2000), np.random.default_rng(0).lognormal(2.5, 2, (50, 2)).clip(0, 1500)
].astype(int)


def bootstrap(*by_seed, scorer=None, patients=None):
    cohort = Cohort(patients or {name: name for name in by_seed[0]})
    return Bootstrap(cohort, scorer or DetectionScorer(), by_seed)


def found(hits, beats=1000):
    return {f"r{at:03}": {"tp": int(tp), "fn": beats - int(tp)} for at, tp in enumerate(hits)}


def se(*hits_by_seed, beats=1000):
    return bootstrap(*(found(hits, beats) for hits in hits_by_seed)).estimate(SE)


def p_value(*pair):
    return Spread.of(SE, pair).differences(0).p_values().item()


def without_unseen(estimate):
    """Three more patients, with a twentieth of the odds at one end and 20 times at the other."""
    p, share = estimate.value, 3 / (estimate.patients + 3)
    theirs = expit(logit(p) + np.log([1 / 20, 20]))
    return [*(interval(SE, estimate) - share * (theirs - p))]


def test_among_many_like_patients_it_is_about_students_interval():
    hits = np.random.default_rng(1).uniform(400, 800, 400).round()
    expected = stats.ttest_1samp(hits / 1000, 0).confidence_interval()
    assert without_unseen(se(hits)) == pytest.approx([*expected], abs=0.001)


def test_with_one_case_a_patient_it_is_about_wilsons_interval():
    expected = stats.binomtest(160, 200).proportion_ci(method="wilson")
    assert without_unseen(se([1] * 160 + [0] * 40, beats=1)) == pytest.approx(
        [*expected], abs=0.006
    )


def test_the_paired_difference_is_about_the_paired_t_test():
    random = np.random.default_rng(2)
    first = random.uniform(200, 900, 30).round()
    second = first - random.uniform(0, 20, 30).round()
    test, pair = stats.ttest_rel(first / 1000, second / 1000), (se(first), se(second))
    low, high = difference_interval(SE, *pair)
    unseen = 20 * (pair[0].value - pair[1].value) / 30
    assert [low, high - unseen] == pytest.approx([*test.confidence_interval()], abs=3e-4)
    assert np.log(p_value(*pair)) == pytest.approx(np.log(test.pvalue), rel=0.05)


def test_where_only_seeds_differ_it_is_about_welchs_test():
    first, second = [520, 560, 500], [470, 430, 490]
    pair = [se(*([hits] * 300 for hits in each)) for each in (first, second)]
    test = stats.ttest_ind(np.divide(first, 1000), np.divide(second, 1000), equal_var=False)
    assert difference_interval(SE, *pair) == pytest.approx((*test.confidence_interval(),), abs=4e-3)
    assert p_value(*pair) == pytest.approx(test.pvalue, rel=0.02)
    alone = stats.ttest_1samp(np.divide(first, 1000), 0).confidence_interval()
    assert without_unseen(pair[0]) == pytest.approx([*alone], abs=0.002)


@pytest.mark.parametrize("seed", range(30))
def test_a_difference_is_significant_just_when_its_interval_leaves_out_zero(seed):
    random = np.random.default_rng(seed)
    hits = random.uniform(500, 800, random.integers(2, 12))
    pair = [se(*hits + random.normal(lead, 30, (1 + seed % 3, len(hits)))) for lead in (30, 0)]
    low, high = difference_interval(SE, *pair)
    assert (p_value(*pair) < 0.05) == (not low <= 0 <= high)


@pytest.mark.parametrize("patients", [2, 3, 4, 22])
def test_patients_who_all_agree_still_leave_doubt(patients):
    half, most = se([500] * patients), se([900] * patients)
    low, high = interval(SE, half)
    assert high - low > 0.9 / patients
    low, high = difference_interval(SE, most, half)
    assert high - low > 0.05 and (low > 0) == (patients > 3)


def test_a_lead_in_every_patient_is_not_hidden_by_one_disaster():
    best, other = se([999] * 40), se([990] * 39 + [500])
    low, high = difference_interval(SE, best, other)
    assert 0 < low < best.value - other.value < high
    assert difference_interval(SE, other, best) == pytest.approx((-high, -low))


def test_more_beats_of_the_same_patients_narrow_nothing():
    hits = np.array([500, 700, 900, 950, 990, 600])
    assert interval(SE, se(hits * 100, beats=100_000)) == pytest.approx(interval(SE, se(hits)))


def test_records_of_one_patient_are_left_out_together():
    halves = found([100, 400, 450, 450, 490, 300], beats=500)
    patients = {name: f"r{at // 2:03}" for at, name in enumerate(halves)}
    left_out = bootstrap(halves, patients=patients).estimate(SE).left_out
    assert left_out == pytest.approx([0.845, 0.645, 0.7])


def test_seeds_are_averaged_as_metrics_not_as_counts():
    scorer, both = BeatScorer(CLASSES), [beat_counts(0.9), beat_counts(0.3)]
    estimate = bootstrap(*both, scorer=scorer).estimate(scorer.metrics["f1_sv"])
    without_first = [scorer.figures(add_up(list(each.values())[1:]))["f1_sv"] for each in both]
    assert estimate.left_out[0] == pytest.approx(np.mean(without_first))


@pytest.mark.parametrize("hits", [0, 1000])
def test_all_right_or_all_wrong_gets_wilsons_interval_on_the_patients_with_the_class(hits):
    estimate = bootstrap(found([hits] * 10) | {"without beats": {"fp": 1}}).estimate(SE)
    expected = stats.binomtest(hits // 100, 10).proportion_ci(method="wilson")
    assert interval(SE, estimate) == pytest.approx(expected)


def test_one_patient_has_no_interval_and_two_a_wide_one():
    assert interval(SE, se([900])) is None
    low, high = interval(SE, se([900, 950]))
    assert low < 0.65 and 0.95 < high <= 1


def test_a_figure_that_rests_on_one_patient_has_the_whole_range():
    estimate = bootstrap(found([900]) | {"empty": {}, "false": {"fp": 3}}).estimate(SE)
    assert interval(SE, estimate) == (0, 1)
    assert difference_interval(SE, estimate, estimate) == (-1, 1)


@pytest.mark.parametrize("seed", range(12))
def test_every_interval_holds_its_figure_and_is_possible(seed):
    random, scorer, patients = (
        np.random.default_rng(seed),
        BeatScorer(CLASSES),
        (2, 3, 22)[seed % 3],
    )
    counts = beat_counts(seed // 3 / 3, patients)
    truth = np.eye(3, dtype=bool)[[0] * 27 + [1, 2, 2]]
    said = random.random(truth.shape) + truth * seed / 8
    cases = [Cases(list(counts), np.arange(30) % patients, truth, said)]
    entry = Bootstrap(Cohort({name: name for name in counts}), scorer, [counts], cases.copy)
    for metric in scorer.metrics.values():
        if np.isfinite((estimate := entry.estimate(metric)).value):
            low, high = interval(metric, estimate)
            assert metric.range[0] <= low <= estimate.value <= high <= metric.range[1]


def test_among_thousands_of_patients_auroc_has_about_delongs_interval():
    random, scorer = np.random.default_rng(0), ClassScorer(("a", "b"))
    truth = np.eye(2, dtype=bool)[(random.random(2000) < 0.3).astype(int)]
    said, names = random.normal(size=truth.shape) + truth, list(map(str, range(2000)))
    cases = [Cases(names, np.arange(2000), truth, said)]
    entry = Bootstrap(Cohort({name: name for name in names}), scorer, [], cases.copy)
    above = said[truth[:, 1], 1][:, None] > said[~truth[:, 1], 1]
    error = np.hypot(stats.sem(above.mean(axis=0)), stats.sem(above.mean(axis=1)))
    low, high = interval(auroc := scorer.metrics["b_auroc"], entry.estimate(auroc))
    assert high - low == pytest.approx(2 * 1.96 * error, rel=0.2)


def test_three_seeds_that_agree_by_chance_do_not_pass_for_many():
    """Plain Welch's test would tell two of twelve such copies apart on one board in seven."""
    random, apart = np.random.default_rng(0), []
    for _ in range(400):
        copies = []
        for patients, fits in zip(
            random.normal(0.5, 0.002, 12), random.normal(0, 0.011, (12, 3)), strict=True
        ):
            value = patients + fits.mean()
            resampled = value + 0.002 * random.permutation(NORMAL)
            copies.append(Estimate(value, resampled, np.empty(0), patients + fits, 90))
        apart.append(verdicts_among(SE, copies).any())
    assert np.mean(apart) <= 0.05


def test_coverage_among_very_unequal_patients():
    random = np.random.default_rng(0)
    figures = coverage.coverage(coverage.CLASSIFIERS, "", UNEQUAL, 22, random, trials=300)
    held = {figure.name.split(": ")[1]: figure.value for figure in figures}
    assert 0.93 <= held["f1_sv"] <= 0.995 and 0.89 <= held["f1_sv difference"] <= 0.99


def test_coverage_of_detectors_whose_errors_lie_in_a_few_patients():
    beats, random = np.full((50, 3), 700), np.random.default_rng(0)
    held = next(coverage.coverage(coverage.DETECTORS, "", beats, 22, random, trials=300))
    assert held.name.endswith("qrs_f1") and 0.93 <= held.value < 1


def test_copies_of_a_method_under_other_seeds_are_seldom_told_apart():
    few, many, held = seeds.copies_told_apart(UNEQUAL, 22, 0.06, np.random.default_rng(0), 40)
    assert few <= 0.1 and many <= 0.1 and held >= 0.9


def test_intervals_hold_where_a_class_has_one_or_two_positives():
    figures = rare_labels.measure(Path(), trials=40)
    assert min(each.value for each in figures if each.at_least) >= 0.87
    assert max(each.value for each in figures if not each.at_least) <= 0.13
