import numpy as np

from arena import ECG, Episode, EpisodeKind
from arena.runner.steps import pieces
from arena.runner.steps.pieces import Answer


def test_pieces_give_each_beat_once_and_join_only_episodes_of_one_kind(monkeypatch):
    monkeypatch.setattr(pieces, "LONGEST_PIECE_S", 40)
    signal, beats = np.zeros(20_000), np.arange(0, 20_000, 80)  # each cut is due on a beat
    hum, af = EpisodeKind.HUM, EpisodeKind.AF
    episodes = [(3000, 9000, hum), (9000, 12_100, af), (12_100, 14_000, hum)]
    signal[:] = np.arange(len(signal))

    def answer(ecg):
        first, length = int(ecg.signal[0]), len(ecg.signal)
        own = beats[(beats >= first) & (beats < first + length)]
        seen = [Episode(*np.clip([a - first, b - first], 0, length), k) for a, b, k in episodes]
        return Answer(own - first, own.astype(str), own[:, None] / 2, seen, ["paced"])

    parts = list(pieces.pieces(lambda a, b: ECG(signal[a:b], 100), len(signal), answer))
    found = pieces.joined(parts)
    assert len(parts) == 5
    assert found.samples.tolist() == list(map(int, found.labels)) == beats.tolist()
    assert (found.probabilities[:, 0] == beats / 2).all()
    assert (found.episodes, found.doubts) == (episodes, ["paced"])
