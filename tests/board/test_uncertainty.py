import numpy as np
import pytest
from made_results import CLASSES, beat_counts
from scipy import stats

from arena.board.resampling import Cohort
from arena.board.uncertainty import chance_of, difference_interval, interval, on_test_scale
from arena.tasks.beats.metrics import BeatScorer
from arena.tasks.detection import DetectionScorer
from arena.tasks.scoring.metrics import add_up
from benchmarks import coverage

DETECTION = DetectionScorer()


def samples(records, scorer=DETECTION, patients=None):
    return Cohort(patients or {name: name for name in records}).samples(scorer, [records])


def found(hits, beats=1000):
    return {f"r{at:03}": {"tp": int(tp), "fn": beats - int(tp)} for at, tp in enumerate(hits)}


def test_among_many_like_patients_it_is_about_students_interval():
    hits = np.random.default_rng(1).uniform(400, 800, 400).round()
    expected = stats.ttest_1samp(hits / 1000, 0).confidence_interval()
    assert interval(samples(found(hits))["qrs_se"], "qrs_se") == pytest.approx(expected, abs=0.0015)


def test_with_one_case_a_patient_it_is_about_wilsons_interval():
    expected = stats.binomtest(160, 200).proportion_ci(method="wilson")
    sample = samples(found([1] * 160 + [0] * 40, beats=1))["qrs_se"]
    assert interval(sample, "qrs_se") == pytest.approx(expected, abs=0.01)


def test_the_paired_difference_is_about_the_paired_t_test():
    random = np.random.default_rng(2)
    first = random.uniform(200, 900, 30).round()
    second = first - random.uniform(0, 20, 30).round()
    pair = samples(found(first))["qrs_se"], samples(found(second))["qrs_se"]
    test = stats.ttest_rel(first / 1000, second / 1000)
    low, high = difference_interval(*pair, "qrs_se")
    assert (low, high - 0.05 / 30) == pytest.approx(test.confidence_interval(), abs=3e-4)
    ours, theirs = (on_test_scale(each, "qrs_se") for each in pair)
    assert np.log(chance_of(ours - theirs)) == pytest.approx(np.log(test.pvalue), rel=0.1)


@pytest.mark.parametrize("seed", range(30))
def test_a_difference_is_significant_just_when_its_interval_leaves_out_zero(seed):
    random = np.random.default_rng(seed)
    hits = random.uniform(500, 800, random.integers(2, 12))
    pair = [samples(found(hits + random.normal(lead, 30, len(hits))))["qrs_se"] for lead in (30, 0)]
    low, high = difference_interval(*pair, "qrs_se")
    ours, theirs = (on_test_scale(each, "qrs_se") for each in pair)
    assert (chance_of(ours - theirs) < 0.05) == (not low <= 0 <= high)


@pytest.mark.parametrize("patients", [2, 3, 4, 22])
def test_patients_who_all_agree_still_leave_doubt(patients):
    half, most = (samples(found([hits] * patients))["qrs_se"] for hits in (500, 900))
    low, high = interval(half, "qrs_se")
    assert high - low > 1.5 / patients
    for other in (half, most):
        low, high = difference_interval(other, half, "qrs_se")
        assert high - low > 0.004 and (low > 0) == (other is most and patients > 3)


def test_a_lead_in_every_patient_is_not_hidden_by_one_disaster():
    best = samples(found([999] * 40))["qrs_se"]
    other = samples(found([990] * 39 + [500]))["qrs_se"]
    low, high = difference_interval(best, other, "qrs_se")
    assert 0 < low < best.value - other.value < high
    assert difference_interval(other, best, "qrs_se") == pytest.approx((-high, -low))


def test_a_difference_of_rates_stays_possible():
    first, second = (samples(found(hits))["qrs_se"] for hits in ([990, 200], [10, 300]))
    low, high = difference_interval(first, second, "qrs_se")
    assert -1 <= low < 0 and high == 1


def test_more_beats_of_the_same_patients_narrow_nothing():
    hits = np.array([500, 700, 900, 950, 990, 600])
    few, many = (samples(found(hits * times, 1000 * times))["qrs_se"] for times in (1, 100))
    assert interval(many, "qrs_se") == pytest.approx(interval(few, "qrs_se"))


def test_records_of_one_patient_are_drawn_together():
    halves = found([100, 400, 450, 450, 490, 300], beats=500)
    patients = {name: f"r{at // 2:03}" for at, name in enumerate(halves)}
    whole = samples(found([500, 900, 790]))["qrs_se"]
    assert samples(halves, patients=patients)["qrs_se"].resampled == pytest.approx(whole.resampled)


def test_seeds_are_averaged_as_metrics_not_as_counts():
    scorer, seeds = BeatScorer(CLASSES), [beat_counts(0.9), beat_counts(0.3)]
    sample = Cohort({name: name for name in seeds[0]}).samples(scorer, seeds)["f1_sv"]
    without_first = [scorer.metrics(add_up(list(each.values())[1:]))["f1_sv"] for each in seeds]
    assert sample.left_out[0] == pytest.approx(np.mean(without_first))


@pytest.mark.parametrize("hits", [0, 1000])
def test_all_right_or_all_wrong_gets_wilsons_interval_on_the_patients_with_the_class(hits):
    sample = samples(found([hits] * 10) | {"without beats": {"fp": 1}})["qrs_se"]
    expected = stats.binomtest(hits // 100, 10).proportion_ci(method="wilson")
    unseen = 0.05 / 11
    widened = max(expected.low - unseen, 0), min(expected.high + unseen, 1)
    assert interval(sample, "qrs_se") == pytest.approx(widened)


def test_one_patient_has_no_interval_and_two_a_wide_one():
    assert interval(samples(found([900]))["qrs_se"], "qrs_se") is None
    low, high = interval(samples(found([900, 950]))["qrs_se"], "qrs_se")
    assert low < 0.65 and 0.95 < high <= 1


def test_a_figure_that_rests_on_one_patient_is_not_bounded():
    sample = samples(found([900]) | {"empty": {}, "false": {"fp": 3}})["qrs_se"]
    assert interval(sample, "qrs_se") == (0, 1)
    assert difference_interval(sample, sample, "qrs_se") == (-np.inf, np.inf)


@pytest.mark.parametrize("skill", [0.0, 0.5, 1.0])
@pytest.mark.parametrize("patients", [2, 3, 22])
def test_every_interval_holds_its_figure_and_is_possible(skill, patients):
    for name, sample in samples(beat_counts(skill, patients), BeatScorer(CLASSES)).items():
        if np.isfinite(sample.value):
            low, high = interval(sample, name)
            assert (-1 if name in ("kappa", "jk") else 0) <= low <= sample.value <= high <= 1


def test_coverage_among_very_unequal_patients():
    random = np.random.default_rng(0)
    beats = np.c_[np.full(50, 2000), random.lognormal(2.5, 2, (50, 2)).clip(0, 1500)].astype(int)
    figures = coverage.coverage(coverage.CLASSIFIERS, "", beats, 22, random, trials=300)
    held = {figure.name.split(": ")[1]: figure.value for figure in figures}
    assert 0.93 <= held["f1_sv"] <= 0.995 and 0.89 <= held["f1_sv difference"] <= 0.99
    assert held["f1_sv"] > held["f1_sv, plain percentile interval"]
    assert (
        coverage.false_separations(coverage.CLASSIFIERS, 12, beats, 22, random, trials=30).value
        <= 0.1
    )


def test_coverage_of_detectors_whose_errors_lie_in_a_few_patients():
    beats, random = np.full((50, 3), 700), np.random.default_rng(0)
    held = next(coverage.coverage(coverage.DETECTORS, "", beats, 22, random, trials=300))
    assert held.name.endswith("qrs_f1") and 0.93 <= held.value < 1
