import numpy as np

from arena.formats.annotations import Annotations, read_annotations
from arena.tasks.segments import cutting


def marks(*rows):
    """Rows of sample and symbol; a symbol that starts with `(` is a rhythm note."""
    notes = {index: text for index, (_, text) in enumerate(rows) if text.startswith("(")}
    symbols = ["+" if index in notes else text for index, (_, text) in enumerate(rows)]
    return Annotations(np.array([at for at, _ in rows]), np.array(symbols), {}, notes)


def test_a_rhythm_lasts_until_the_next_and_wanted_neighbours_join():
    found = marks((10, "(N"), (50, "(B"), (60, "N"), (80, "(AFIB"), (120, "(N"))
    assert cutting.rhythm_spans(found, ["N", "(B"], 200) == [(10, 80), (120, 200)]
    assert cutting.rhythm_spans(found, ["AF"], 200) == []


def test_flutter_interrupts_a_rhythm_and_may_last_to_the_end():
    found = marks((0, "(N"), (40, "["), (70, "]"), (90, "["), (90, "(VF"))
    assert cutting.rhythm_spans(found, ["N"], 200) == [(0, 40), (70, 90)]
    assert cutting.rhythm_spans(found, ["["], 200) == [(40, 70), (90, 200)]
    assert cutting.rhythm_spans(found, ["VF"], 200) == [(90, 200)]


def test_a_mark_labels_the_minute_that_follows_it():
    found = marks((0, "N"), (600, "A"), (1200, "A"), (2400, "A"))
    assert cutting.minute_spans(found, ["A"], 10) == [(600, 1800), (2400, 3000)]


def test_segments_are_whole_and_start_with_their_span():
    spans = [(5, 30), (40, 49), (50, 100)]
    assert list(cutting.cut(spans, 10, (6, 75))) == [(15, 25), (50, 60), (60, 70)]
    assert list(cutting.cut(spans, None, (35, 75))) == [(40, 49), (50, 75)]


def test_shares_count_beats_only_and_an_empty_segment_has_none():
    found = marks(*enumerate("NNNV~~NLVV"))
    spans = [(0, 6), (6, 10), (10, 20)]
    assert cutting.with_beats(spans, found, {"V": 0.25}) == [(0, 6), (6, 10)]
    assert cutting.with_beats(spans, found, {"V": 0.25, "NL": 0.6}) == [(0, 6)]
    assert cutting.with_beats([], found, {"V": 0.25}) == []


def test_an_earlier_class_keeps_whatever_a_later_one_overlaps():
    later = [(0, 10), (15, 25), (29, 39), (40, 50), (55, 90)]
    found = cutting.first_come([("a", [(20, 30), (60, 70)]), ("none", []), ("later", later)])
    assert found.starts.tolist() == [0, 20, 40, 60]
    assert found.labels.tolist() == ["later", "a", "later", "a"]


def test_the_cap_is_per_person_and_class_and_spreads_over_their_records():
    def record(labels):
        return cutting.Segmented(np.arange(10), np.arange(1, 11), np.array(list(labels)))

    records = {"one": record("a" * 10), "two": record("a" * 9 + "b"), "other": record("a" * 10)}
    kept = cutting.capped(records, {"one": "x", "two": "x", "other": "y"}, 2)
    starts = {name: each.starts.tolist() for name, each in kept.items()}
    assert starts == {"one": [4], "two": [4, 9], "other": [2, 7]}


def test_apnea_minutes_are_those_of_the_databases_own_table(database):
    folder = database("apnea-ecg")
    table = (folder / "additional-information.txt").read_text().splitlines()
    for name in ("a01", "b02"):
        _, _, _, apnea, *_ = next(line.split() for line in table if line.startswith(name))
        spans = cutting.minute_spans(read_annotations(folder / name, "apn", 100), ["A"], 100)
        assert len(list(cutting.cut(spans, 6000, (0, 10**8)))) == int(apnea)
