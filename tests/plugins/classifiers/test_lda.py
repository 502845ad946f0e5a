import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from arena.plugins.classifiers.lda import WeightedLda

RANDOM = np.random.default_rng(0)
Y = np.repeat(["N", "S", "V"], [300, 20, 60])
X = RANDOM.normal(size=(380, 4)) * np.where(Y == "V", 3, 1)[:, None] + (Y == "S")[:, None]


@pytest.mark.parametrize(("cap", "counted"), [(None, [300, 20, 60]), (50, [50, 20, 50])])
def test_equals_scikit_learn_with_capped_priors(cap, counted):
    # Its least-squares solver pools the classes' covariances by their priors.
    reference = LinearDiscriminantAnalysis("lsqr", priors=np.divide(counted, sum(counted)))
    expected = reference.fit(X, Y).predict_proba(X)
    assert WeightedLda(cap).fit(X, Y).predict_proba(X) == pytest.approx(expected, abs=1e-4)
