import numpy as np
import pytest

from arena.runner.steps.outputs import BrokenContract, checked_beats, checked_points, checked_table


@pytest.mark.parametrize(
    "found", [None, "12", [[1, 2]], [0.5], [np.nan], [-1], [100], [5, 3], [3, 3], {"r": [1]}, 7]
)
def test_nonsense_from_a_detector(found):
    with pytest.raises(BrokenContract, match="detect must"):
        checked_beats(found, 100)


@pytest.mark.parametrize(
    "rows", [None, np.ones((2, 2)), np.ones((3, 5)), [[1, np.inf]] * 3, [["a"] * 2] * 3]
)
def test_nonsense_from_a_feature_set(rows):
    with pytest.raises(BrokenContract, match="extract"):
        checked_table(rows, 3, "f", ("a", "b"))


@pytest.mark.parametrize("points", [[1, 2], {"tend": [1, 2]}, {"t_end": [1]}])
def test_nonsense_from_a_delineator(points):
    with pytest.raises(BrokenContract, match="delineate"):
        checked_points(points, 2)


def test_plain_lists_are_accepted():
    assert checked_beats([], 100).tolist() == []
    assert checked_beats([1.0, 99.0], 100).tolist() == [1, 99]
    assert checked_table([1, 2, 3], 3, "f", None).columns == ("f_0",)
