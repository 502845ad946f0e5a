import numpy as np

from arena import ECG, create


def test_a_stretch_without_beats_is_not_an_interval_of_minutes():
    beats = np.array([100, 200, 300, 10_300, 10_400])
    rows = create("features", "de-chazal").extract(ECG(np.zeros(11_000), 100), beats)
    assert rows[:, 0].tolist() == [1, 1, 1, 3, 1]
    assert rows[:, :4].max() == 3
