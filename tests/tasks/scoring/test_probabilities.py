import numpy as np
import pytest
from sklearn.calibration import calibration_curve
from sklearn.metrics import average_precision_score, roc_auc_score

from arena.tasks.scoring import probabilities
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.metric import Cases, Weighted

SCORER = ClassScorer(tuple("NSVF"))


def cases(seed, scale=1.0):
    """With ties, and without class F."""
    random = np.random.default_rng(seed)
    truth = random.choice(list("NSV"), 400, p=[0.8, 0.05, 0.15])[:, None] == np.array(list("NSVF"))
    said = np.round(0.3 * truth + 0.69 * random.random(truth.shape), 1 + seed % 2) * 0.99 + 0.0001
    return Cases(range(8), random.integers(8, size=400), truth, said * scale)


@pytest.mark.parametrize("scale", [1, 1e-12])
@pytest.mark.parametrize("seed", range(4))
def test_under_any_weights_the_figures_equal_scikit_learns(seed, scale, monkeypatch):
    monkeypatch.setattr(probabilities, "VALUES_AT_ONCE", 20)
    _, patient, truth, said, _ = given = cases(seed, scale)
    weights = np.c_[np.ones(8), np.random.default_rng(seed).integers(3, size=(8, 4))]
    found = Weighted(SCORER.metrics, {}, lambda each: each @ weights, given)
    for at, own in enumerate(weights[patient].T):
        for kind, score in (("ap", average_precision_score), ("auroc", roc_auc_score)):
            one = score(truth[:, 1], said[:, 1], sample_weight=own)
            mean = score(truth[:, :3], said[:, :3], sample_weight=own)
            assert [found[f"s_{kind}"][at], found[f"macro_{kind}"][at]] == pytest.approx(
                [one, mean]
            )
    assert np.isnan(found["f_ap"]).all()


def test_calibration_equals_scikit_learns():
    given = cases(1)
    *_, v = probabilities.class_curves("NSVF", given)
    seen, mean = calibration_curve(given.truth[:, 2], given.probabilities[:, 2], n_bins=10)
    assert [*v.seen, *v.said] == pytest.approx([*seen, *mean], abs=1e-4)
