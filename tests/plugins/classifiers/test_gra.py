import numpy as np
import pytest
from scipy.spatial.distance import cdist

from arena.plugins.classifiers.gra import GreyRelational

RANDOM = np.random.default_rng(0)
X, Y, TEST = RANDOM.random((200, 12)), RANDOM.choice(list("NSV"), 200), RANDOM.random((80, 12))


def test_answer_is_the_nearest_neighbour_and_the_highest_grade():
    model = GreyRelational().fit(X, Y)
    nearest = cdist(TEST, X).argmin(axis=1)
    assert (model.predict(TEST) == Y[nearest]).all()
    assert (model.template_rows_[model.grades(TEST).argmax(axis=1)] == nearest).all()
    assert model.explain(TEST, 7).training_rows == list(cdist(TEST, X)[7].argsort()[:3])


def test_grades_by_equation_7_with_a_spread_for_each_row():
    model = GreyRelational().fit([[0, 0], [3, 4]], ["N", "V"])
    # Deviations 0 0 3 4 spread over 4; deviations 1 1 2 3 spread over 2.
    expected = np.exp(-5 * np.array([[0, 25 / 16], [2 / 4, 13 / 4]]))
    assert model.grades([[0, 0], [1, 1]]) == pytest.approx(expected)


def test_templates_are_averages():
    rows = np.array([[0.0], [2], [100], [104], [50], [51], [55]])
    model = GreyRelational({"N": 2, "V": 1}, random_state=0).fit(rows, list("NNNNVVV"))
    assert sorted(model.templates_.ravel()) == pytest.approx([1, 52, 102])
    assert model.explain([[53.0]], 0).training_rows[0] == 5


def test_editing_templates_equals_refitting():
    model = GreyRelational().fit(X[:150], Y[:150]).add_templates(X[150:], ["paced"] * 50)
    model.remove_templates(model.template_classes_ == "S")
    labels = np.r_[Y[:150], ["paced"] * 50]
    refitted = GreyRelational().fit(X[labels != "S"], labels[labels != "S"])
    assert (model.predict(TEST) == refitted.predict(TEST)).all()
    assert list(model.classes_) == ["N", "V", "paced"]
    assert all(0 <= row < 150 for row in model.explain(X, 160).training_rows)
    with pytest.raises(ValueError, match="must remain"):
        model.remove_templates(range(len(model.templates_)))
