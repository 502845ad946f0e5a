import numpy as np
import pytest
import torch
from drawn_beats import draw

from arena import ECG
from arena.plugins.classifiers.sequence import SequenceClassifier
from arena.plugins.features.house import HouseFeatures
from arena.plugins.features.house.beat_waves import BeatWaves

LONE_ECTOPICS = ("N" * 5 + "S" + "N" * 5 + "V") * 12


def rows(ecg, beats):
    """The interval alone, so that a beat's shape can come only from its signal."""
    features = HouseFeatures()
    X = features.extract(ecg, beats)[:, [features.columns.index("rr")]]
    return X, torch.from_numpy(BeatWaves().extract(ecg, beats)), np.zeros(len(X), int)


def fitted(pattern=LONE_ECTOPICS, names=("rr",), **parameters):
    ecg, beats, labels = draw(pattern)
    X, signals, records = rows(ecg, beats)
    model = SequenceClassifier(**{"epochs": 1, "simulated_patients": 0} | parameters)
    return model.fit(X, labels, signals, records, names)


@pytest.fixture(scope="module")
def model():
    return fitted(epochs=8, simulated_patients=60, width=32)


@pytest.mark.parametrize("leads", [[0, 1], [1, 0], [0]])
@pytest.mark.parametrize("gain", [1, -3])
def test_it_labels_whatever_the_leads_and_the_rate(model, leads, gain):
    ecg, beats, labels = draw("NNNNVNNNNNNSNNN" * 13, fs=250)
    assert (model.predict(*rows(ECG(gain * ecg.leads[:, leads], 250), beats)) == labels).all()


@pytest.mark.parametrize("count", [1, 2, 80, 81])
def test_a_record_of_any_length_is_read_by_itself(model, count):
    one, other = rows(*draw("N" * count)[:2]), rows(*draw("NV" * 20)[:2])
    both = np.vstack([one[0], other[0]]), torch.cat([one[1], other[1]]), np.r_[one[2], other[2] + 1]
    shares = model.predict_proba(*both)
    assert shares[:count] == pytest.approx(model.predict_proba(*one))
    assert shares.sum(axis=1) == pytest.approx(1)


def test_a_template_leaves_only_what_sets_a_beat_apart():
    ecg, beats, labels = draw(LONE_ECTOPICS)
    change = BeatWaves().extract(ECG(ecg.signal, ecg.fs), beats)[:, 2:]
    p_wave, qrs = (np.abs(change[:, 0, at]).max(axis=1) for at in (slice(28, 42), slice(46, 64)))
    assert qrs[labels == "V"].min() > 5 * np.median(qrs[labels == "N"])
    assert p_wave[labels == "S"].min() > 2 * np.median(p_wave[labels == "N"])
    assert not change[:, 1].any()


def test_it_says_when_it_lacks_what_it_was_made_for():
    with pytest.warns(UserWarning) as said:
        model = fitted("NNV" * 5, ["other"], simulated_patients=5)
    assert "reads no rhythm" in str(said[0].message) and "simulated" in str(said[1].message)
    assert not model.simulated_training
    with pytest.raises(ValueError, match="beat-waves"):
        model.fit(np.zeros((2, 1)), ["N", "V"], torch.zeros(2, 1, 250), np.zeros(2), ["rr"])
