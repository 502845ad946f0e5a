"""On a real GPU, where there is one."""

import numpy as np
import pytest
import torch
from resting_ecgs import network, probe, signal_of, ward_suite, write_ward
from tiny_fits import fitted, learner, module_of, side, weights
from workbench import by_name

import arena
from arena.runner.steps import learning

pytestmark = pytest.mark.skipif(not torch.cuda.is_available(), reason="needs a CUDA device")


def test_a_fit_of_classes_repeats_and_predicts_as_the_cpu_does():
    options = {"class_weight": "balanced", "label_smoothing": 0.1, "patience": 2}
    on_gpu = learner(device="cuda", **options)
    first, again = (fitted(on_gpu, side([3])) for _ in range(2))
    assert weights(module_of(first)).equal(weights(module_of(again)))
    assert not next(module_of(first).parameters()).is_cuda
    there, here = (learning.predict(each, first, side([4])[0]) for each in (on_gpu, learner()))
    np.testing.assert_allclose(there.probabilities, here.probabilities, atol=1e-3)


def test_networks_encoders_and_own_loops_learn_labels_and_repeat(bench):
    write_ward(bench)
    cuda = {"device": "cuda"}
    entries = [
        network(**cuda, class_weight="sqrt", monitor="rank_by"),
        probe(features=["signal", "random-encoder"], training=cuda),
        {"name": "own", "features": "signal", "classifier": "house-resting", "training": cuda},
    ]
    suite = ward_suite(bench, *entries)
    first, again = (by_name(bench.run(suite, cache=False)) for _ in range(2))
    for name, row in first.items():
        assert row["metrics"]["upside_down_auroc"] > 0.9 and not row["notes"], name
        assert bench.predictions(row) == bench.predictions(again[name]), name

    bench.export("net")
    given = arena.load_model(bench.folder / "model").probabilities(arena.ECG(signal_of(32), 100))
    scored = float(bench.predictions(first["net"])[0]["p_tall"])
    assert given["tall"] == pytest.approx(scored, abs=1e-3)
