import numpy as np
import pytest
from sklearn.calibration import calibration_curve
from sklearn.metrics import average_precision_score, roc_auc_score

from arena.tasks.scoring.probabilities import judge_probabilities


@pytest.mark.parametrize("seed", range(5))
def test_the_figures_equal_scikit_learns_with_ties_and_an_absent_class(seed):
    random = np.random.default_rng(seed)
    reference = random.choice(list("NSV"), 400, p=[0.8, 0.05, 0.15])
    truth = reference[:, None] == np.array(list("NSVF"))
    said = np.round(0.3 * truth + 0.69 * random.random(truth.shape), 1 + seed % 2) * 0.99 + 0.0001
    figures, curves = judge_probabilities("NSVF", reference, said)
    assert figures["s_ap"] == pytest.approx(average_precision_score(truth[:, 1], said[:, 1]))
    assert figures["v_ap"] == pytest.approx(average_precision_score(truth[:, 2], said[:, 2]))
    assert figures["macro_auroc"] == pytest.approx(roc_auc_score(truth[:, :3], said[:, :3]))
    assert figures["f_ap"] is None
    seen, mean = calibration_curve(truth[:, 2], said[:, 2], n_bins=10)
    assert (curves[2].seen, curves[2].said) == (
        pytest.approx(seen, abs=1e-4),
        pytest.approx(mean, abs=1e-4),
    )
