import numpy as np
import pytest

from arena.formats.annotations import Annotations
from arena.formats.recording import Header
from arena.tasks.delineation import WaveReference
from arena.tasks.delineation.marks import marked_points
from arena.tasks.delineation.metrics import DelineationScorer
from arena.tasks.scoring.metric import Weighted
from arena.tasks.scoring.predictions import Answers

# Two marked beats: the second has a biphasic T wave, a U wave, and no marked QRS onset.
MARKS = Annotations(
    np.array([50, 60, 70, 90, 100, 110, 170, 190, 1100, 1112, 1160, 1180, 1200, 1230, 1250]),
    np.array(list("(p)(N)t)N)tt)u)")),
)


def counts_of(marks, beats, points):
    reference = WaveReference({"r": (marks, Header(250, 0))}, 0)
    return reference.assess({"r": Answers(beats, points=points)}, 0, True).counts["r"]


def test_marks_go_to_their_own_beat_and_wave():
    assert {point: list(map(tuple, rows)) for point, rows in marked_points(MARKS).items()} == {
        "p_on": [(100, 50)],
        "p_off": [(100, 70)],
        "qrs_on": [(100, 90)],
        "qrs_off": [(100, 110), (1100, 1112)],
        "t_peak": [(100, 170), (1100, 1160)],
        "t_end": [(100, 190), (1100, 1200)],
    }


def test_only_marked_beats_count_and_far_points_are_not_found():
    points = {"t_end": np.array([192.0, 0, 1300]), "qrs_off": np.array([np.nan, 0, 1111])}
    counts = counts_of(MARKS, np.array([102, 600, 1099]), points)
    assert [counts[f"t_end_{key}"] for key in ("marks", "found", "sum")] == [2, 1, 8]
    assert [counts[f"qrs_off_{key}"] for key in ("marks", "found", "sum")] == [2, 1, -4]
    assert (counts["qrs_on_marks"], counts["qrs_on_found"]) == (1, 0)


def test_a_p_wave_is_false_only_in_a_marked_beat_that_has_none():
    # The first beat's P wave may lie before the marking began. The beat at 1500 is unmarked.
    marks = Annotations(np.array([100, 350, 400, 700, 1000, 1300]), np.array(list("NpNNNN")))
    beats = np.array([100, 400, 700, 1000, 1300, 1500])
    p_on = np.array([50, 340, 640, np.nan, np.nan, 1440])
    counts = counts_of(marks, beats, {"p_on": p_on})
    assert (counts["p_absent"], counts["p_false"]) == (3, 1)
    assert DelineationScorer().figures(counts)["p_sp"] == pytest.approx(2 / 3)
    silent = counts_of(marks, beats, {})
    assert np.isnan(DelineationScorer().figures(silent)["p_sp"])
    no_p_marks = marks.without(marks.symbols == "p", ""), beats, {"p_on": p_on}
    assert "p_false" not in counts_of(*no_p_marks)


@pytest.mark.parametrize("seed", range(20))
def test_withholding_a_mark_never_lowers_a_strict_error(seed):
    random, scorer = np.random.default_rng(seed), DelineationScorer()
    errors = random.normal(random.uniform(-150, 150), random.uniform(1, 90), 40).clip(-152, 152)
    worst_first = errors[np.argsort(-abs(errors - seed % 2 * errors.mean()))]
    kept = [worst_first[withheld:] for withheld in range(41)]
    rows = np.transpose([(40, len(each), each.sum(), each @ each) for each in kept])
    counts = dict(
        zip(("t_end_marks", "t_end_found", "t_end_sum", "t_end_squares"), rows, strict=True)
    )
    found = Weighted(scorer.metrics, counts)
    for name, plain in (("mean", abs(errors.mean())), ("sd", errors.std(ddof=1))):
        strict = found.charged(f"t_end_strict_{name}_ms")
        assert strict[0] == pytest.approx(plain) and (np.diff(strict) >= 0).all()
