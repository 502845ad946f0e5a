"""Networks and estimators, given several labels a row."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.multioutput import MultiOutputClassifier
from sklearn.neural_network import MLPClassifier
from tiny_fits import CLASSES, learner, module_of, plugin, side, small, weights
from torch import nn

from arena.runner.steps import learning
from arena.runner.steps.outputs import BrokenContract


def labelled(patients):
    """The first two labels are classes of `side`, and no row has the third."""
    parts, labels = side(patients)
    return parts, [np.float32(each[:, None] == ["N", "V", ""]) for each in labels]


def of_labels(*arguments, **options):
    return replace(learner(*arguments, **options), multilabel=True)


def probabilities(chosen):
    fitted = learning.fit(chosen, *labelled(range(3)))
    return np.vstack(learning.predict(chosen, fitted, labelled([4])[0]).probabilities), fitted


def test_a_network_is_trained_as_a_plain_loop_trains_it():
    chosen = of_labels(class_weight={"S": 3}, label_smoothing=0.2, beta2=0.9)
    parts, labels = labelled(range(3))
    x, y = torch.tensor(np.vstack([p[0][0].values for p in parts])), torch.tensor(np.vstack(labels))
    torch.manual_seed(0)
    net, loss = small(2, 20, 3), nn.BCEWithLogitsLoss(pos_weight=torch.tensor([1.0, 3, 1]))
    optimizer = torch.optim.Adam(net.parameters(), 0.02, (0.9, 0.9))
    for _ in range(3):
        for rows in torch.utils.data.DataLoader(range(len(x)), 16, shuffle=True):
            optimizer.zero_grad()
            loss(net(x[rows]), y[rows] + 0.2 * (0.5 - y[rows])).backward()
            optimizer.step()
    assert weights(module_of(probabilities(chosen)[1])).equal(weights(net))


@pytest.mark.parametrize(("join", "joined"), [("mean", np.mean), ("max", np.max)])
def test_each_label_is_joined_over_windows_by_itself(join, joined):
    found, fitted = probabilities(of_labels(crop=1.0, join=join))
    x, net = torch.tensor(labelled([4])[0][0][0][0].values), module_of(fitted)
    each = [net(x[..., at : at + 10]).sigmoid().detach().numpy() for at in (0, 5, 10)]
    np.testing.assert_allclose(found, joined(each, axis=0), atol=1e-6)


@pytest.mark.parametrize("last", [nn.Sigmoid(), nn.LogSoftmax(1)])
def test_a_last_sigmoid_or_softmax_is_refused(last):
    def squashed(leads, samples, classes):
        return nn.Sequential(
            small(leads, samples, classes), last, nn.Unflatten(1, (3, 1)), nn.Flatten()
        )

    with pytest.raises(BrokenContract, match="Remove its last sigmoid"):
        probabilities(of_labels(squashed))


@pytest.mark.parametrize(
    ("make", "takes_all"),
    [
        (LogisticRegression, False),
        (lambda: MultiOutputClassifier(LogisticRegression()), False),
        (lambda: RandomForestClassifier(10, random_state=0), True),
        (lambda: MLPClassifier(4, solver="lbfgs", max_iter=999, random_state=0), True),
    ],
)
def test_an_estimator_gives_what_scikit_learn_would(make, takes_all):
    found, _ = probabilities(replace(of_labels(), candidates=[plugin("classifier", make)]))
    (parts, labels), (tested, _) = labelled(range(3)), labelled([4])
    X, rows = (np.vstack([p[0][0].values.reshape(24, -1) for p in ps]) for ps in (parts, tested))
    right = make() if takes_all else MultiOutputClassifier(LogisticRegression())
    right = np.array(right.fit(X, np.vstack(labels)[:, :2]).predict_proba(rows))
    np.testing.assert_allclose(found[:, :2], right[..., 1].T if right.ndim == 3 else right)
    assert found.shape[1] == len(CLASSES) and not found[:, 2].any()


def test_a_regressor_is_refused():
    with pytest.raises(BrokenContract, match="Is it a regressor"):
        probabilities(replace(of_labels(), candidates=[plugin("classifier", LinearRegression)]))
