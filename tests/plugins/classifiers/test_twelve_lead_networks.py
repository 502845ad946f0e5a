import numpy as np
import pytest
import torch
from resting_ecgs import LABELS, labels_of, signal_of
from sklearn.metrics import roc_auc_score
from torch import nn

import arena
from arena.plugins.classifiers.strodthoff2021 import ResnetWang, Xresnet101


def sizes(network):
    return sum(each.weight.numel() for each in network.modules() if isinstance(each, nn.Conv2d))


def test_resnet_wang_has_the_papers_layers():
    network = ResnetWang(12, 5)
    assert sizes(network) == 12 * 128 * 7 + 3 * 128 * 128 * (5 + 3) + 2 * 128 * 128
    assert network.body(torch.zeros(2, 12, 1, 250)).shape == (2, 128, 1, 63)


def test_xresnet_has_the_papers_layers():
    network, block = Xresnet101(12, 71), 256 * 64 + 64 * 64 * 5 + 64 * 256
    stem, first = 5 * (12 * 32 + 32 * 32 + 32 * 64), 64 * 64 * 6 + 2 * 64 * 256
    assert sizes(network) == stem + first + 32 * block
    assert network.body(torch.zeros(2, 12, 1, 250)).shape == (2, 256, 1, 8)
    assert network(torch.randn(2, 12, 250)).shape == (2, 71)


def test_the_median_beat_passes_over_an_odd_one_and_the_baseline():
    beats, times = np.arange(100, 900, 100), np.arange(1000)
    lead = np.exp(-((times[:, None] - beats) ** 2) / 4) @ [1, 1, -3, 1, 1, 1, 1, 1] + 5
    row = arena.create("features", "median-waves").extract(
        arena.ECG(np.c_[lead, -lead], 100), beats
    )
    right = np.exp(-(np.arange(-40, 64) ** 2) / 4)
    np.testing.assert_allclose(row, np.r_[right, -right][None], atol=1e-5)


@pytest.mark.parametrize("leads", [12, 1])
def test_every_member_of_house_is_trained_and_they_tell_the_labels(leads):
    signals = torch.tensor(np.array([signal_of(n).T[:leads, :300] for n in range(48)])).float()
    y = np.float32([[name in labels_of(n) for name in LABELS] for n in range(48)])
    detect, waves = (
        arena.create("detector", "pan-tompkins").detect,
        arena.create("features", "median-waves"),
    )
    ecgs = [arena.ECG(signal_of(n)[:, :leads], 100) for n in range(48)]
    beats = [detect(np.abs(ecg.signal), 100) for ecg in ecgs]
    X = np.c_[np.vstack(list(map(waves.extract, ecgs, beats))), list(map(len, beats))]
    names = [f"median-waves_{at}" for at in range(X.shape[1] - 1)] + ["beats"]
    house = arena.create("classifier", "house-resting", epochs=10)
    found = house.fit(X[:32], y[:32], signals[:32], names).predict_proba(X[32:], signals[32:])
    assert len(house.members_) == 6
    assert min(roc_auc_score(y[32:], found, average=None)[[0, 2]]) > 0.9
