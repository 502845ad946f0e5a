import pickle

import numpy as np
import pytest
from drawn_beats import draw

from arena import ECG, load_record
from arena.plugins.classifiers._simulator import IN_FIBRILLATION, simulated_patient
from arena.plugins.classifiers.house import HouseClassifier, _agree_along_runs
from arena.plugins.features.house import HouseFeatures

FEATURES = HouseFeatures()
LONE_ECTOPICS = ("N" * 9 + "S" + "N" * 9 + "V") * 5 + "NNN"


def fitted(pattern=LONE_ECTOPICS, **parameters):
    ecg, beats, labels = draw(pattern)
    rows = FEATURES.extract(ecg, beats)
    return HouseClassifier(**parameters).fit(rows, labels, feature_names=FEATURES.columns)


@pytest.fixture(scope="module")
def model():
    """Its one given patient has only lone ectopic beats: the rest is from the simulated ones."""
    return fitted(simulated_patients=250, networks=2)


@pytest.mark.parametrize(
    "episode",
    ["NS" * 40, "NV" * 40, "NVV" * 20, "SSSSSNNN" * 10, "S" * 60],
    ids=["atrial bigeminy", "ventricular bigeminy", "couplets", "atrial runs", "tachycardia"],
)
def test_rhythms_that_no_given_patient_had_are_labelled(model, episode):
    ecg, beats, labels = draw("N" * 30 + episode + "N" * 30)
    assert (model.predict(FEATURES.extract(ecg, beats)) == labels).mean() > 0.9


def test_fibrillation_is_not_called_ectopic(model):
    rr = np.random.default_rng(0).gamma(16, 0.75 / 16, 300)
    ecg, beats, _ = draw("N" * 300, rr=rr, p_waves=False)
    assert (model.predict(FEATURES.extract(ecg, beats)) == "N").mean() > 0.95


def called(model, ecg, beats):
    return model.predict(FEATURES.extract(ecg, beats))


@pytest.mark.parametrize("beats_a_breath", [4.3, 6, 9])
def test_a_rate_that_swings_with_breathing_is_normal(model, beats_a_breath):
    rr = 0.95 + 0.22 * np.sin(2 * np.pi * np.arange(120) / beats_a_breath)
    assert set(called(model, *draw("N" * 120, rr=rr)[:2])) == {"N"}


def test_a_strip_may_start_and_end_within_a_beat(model):
    ecg, beats, _ = draw("N" * 30)
    start, end = beats[0] - 7, beats[-1] + 7
    assert set(called(model, ECG(ecg.signal[start:end], ecg.fs), beats - start)) <= {"N", "Q"}


@pytest.mark.parametrize("spread_s", [0.05, 0.12])
def test_a_jolt_under_a_normal_beat_raises_no_alarm(model, spread_s):
    ecg, beats, _ = draw("N" * 30)
    from_jolt = (np.arange(len(ecg.signal)) - beats[15]) / ecg.fs - 0.03
    jolted = ecg.signal + 1.5 * np.ptp(ecg.signal) * np.exp(-0.5 * (from_jolt / spread_s) ** 2)
    assert set(called(model, ECG(jolted, ecg.fs), beats)) == {"N"}


def test_beats_between_lost_ones_are_no_tachycardia(model):
    ecg, beats, _ = draw("N" * 200)
    assert set(called(model, ecg, np.delete(beats, [40, 41, 75, 150, 151, 152]))) == {"N"}


@pytest.mark.parametrize("fs", [100, 1000])
def test_ten_seconds_of_one_inverted_lead_are_enough(model, fs):
    ecg, beats, labels = draw("NNNSNNNVNNN", fs)
    rows = FEATURES.extract(ECG(-ecg.signal, fs), beats)
    assert model.predict(rows).tolist() == labels.tolist()


@pytest.mark.parametrize("count", [0, 1, 50])
def test_any_subset_of_rows_is_labelled(model, count):
    ecg, beats, labels = draw("NNNSNNNNVNNN" * 10)
    kept = np.sort(np.random.default_rng(0).permutation(len(beats))[:count])
    rows = FEATURES.extract(ecg, beats)[kept]
    assert model.predict(rows, np.zeros(count, int)).tolist() == labels[kept].tolist()


@pytest.mark.parametrize(("name", "ectopic"), [("119", "V"), ("220", "S")])
def test_real_ectopic_beats_are_found_with_no_real_training(model, database, name, ectopic):
    record = load_record(database("mitdb") / name)
    called = model.predict(FEATURES.extract(record.ecg, record.beats)) == ectopic
    actual = record.labels == ectopic
    assert 2 * (called & actual).sum() / (called.sum() + actual.sum()) > 0.85


def test_a_seed_fixes_the_model_and_pickling_keeps_it():
    rows = FEATURES.extract(*draw("NNSNVN" * 5)[:2])
    first, again, other = (
        fitted(simulated_patients=2, networks=1, random_state=seed) for seed in (1, 1, 2)
    )
    shares = first.predict_proba(rows)
    assert np.array_equal(pickle.loads(pickle.dumps(again)).predict_proba(rows), shares)
    assert not np.array_equal(other.predict_proba(rows), shares)
    assert shares.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(("pattern", "classes"), [("NNNV" * 9, ["N", "V"]), ("N" * 9, ["N"])])
def test_simulated_patients_add_no_class(pattern, classes):
    model = fitted(pattern, simulated_patients=10, networks=1)
    rows = FEATURES.extract(*draw(LONE_ECTOPICS)[:2])
    assert model.predict_proba(rows).shape[1] == len(classes)
    assert sorted(set(model.predict(rows))) == classes


def test_other_features_are_learned_without_simulation_and_it_says_so():
    rows = np.random.default_rng(0).normal(size=(400, 2))
    labels = np.where(rows[:, 0] > 0, "V", "N")
    with pytest.warns(UserWarning, match="without its simulated patients"):
        model = HouseClassifier(networks=1).fit(rows, labels, feature_names=["a", "b"])
    assert model.score(rows, labels) > 0.9


@pytest.mark.parametrize("bad", [{"networks": 0}, {"networks": 1.5}, {"simulated_patients": -1}])
def test_bad_parameters_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        fitted(**bad)


@pytest.mark.parametrize(
    ("rr", "off", "records", "outvoted"),
    [(0, -4, 0, True), (-0.3, -4, 0, False), (0, 1, 0, False), (0, -4, 1, False)],
    ids=["same run", "early", "odd shape", "another record"],
)
def test_a_beat_is_outvoted_only_within_its_run(rr, off, records, outvoted):
    last = np.arange(6) == 5
    shares = np.where(last[:, None], [0.3, 0.7], [0.9, 0.1])
    agreed = _agree_along_runs(shares, last * rr, np.where(last, off, -4), last * records)
    assert agreed.argmax(axis=1).tolist() == [0] * 5 + [0 if outvoted else 1]


def test_simulated_labels_follow_their_definitions():
    random, steps = np.random.default_rng(0), {name: [] for name in "NSVF"}
    for _ in range(80):
        ecg, beats, labels = simulated_patient(random, 100)
        assert len(beats) == len(labels) <= 100
        labels = np.where(labels == IN_FIBRILLATION, "N", labels)
        assert np.isfinite(ecg.leads).all()
        rr = np.diff(beats) / ecg.fs
        assert rr.min() > 0.12
        for index in range(3, len(beats)):
            if set(labels[index - 3 : index]) == {"N"}:
                steps[labels[index]].append(rr[index - 1] / rr[index - 2])
    assert np.median(steps["N"]) == pytest.approx(1, abs=0.01)
    assert np.median(steps["F"]) == pytest.approx(1, abs=0.07)
    assert np.percentile(steps["S"], 90) < 0.92
    assert np.median(steps["V"]) < 0.85
