import numpy as np
import pytest
from made_results import beat_counts, entry, results

from arena.board.difference import Comparison, Side
from arena.board.groups import regrouped
from arena.board.model import SeedResult
from arena.board.pairs import BETTER, WORSE
from arena.board.standings import rank_entries, verdicts
from arena.data.suite.claims import Claim
from arena.report.comparison import comparison_tables
from arena.tasks.scoring.scorer import add_up


def standings(*entries, **fields):
    board = rank_entries(results(*entries, **fields))
    return [(each.name, each.rank, each.tied_with_leader) for each in board.entries]


def compared(board):
    (ranking,) = board.rankings()
    sides = (Side(ranking, each) for each in board.entries[:2])
    return list(comparison_tables(Comparison.of(*sides)))


def detector(name, *hits, **fields):
    records = {f"db/{at}": {"tp": tp, "fn": 100 - tp} for at, tp in enumerate(hits)}
    return entry(name, records, task="detection", **fields)


def delineator(name, mean, spread):
    records = {}
    for patient in range(8):
        errors = [mean + patient / 10 + sign * spread for sign in (-1, 1)]
        counts = {"marks": 2, "found": 2, "sum": sum(errors), "squares": sum(e * e for e in errors)}
        records[f"db/{patient}"] = {f"t_end_{key}": value for key, value in counts.items()}
    return entry(name, records, task="delineation")


def test_ranks_and_ties():
    assert standings(
        entry("broken", error="no"),
        entry("poor", beat_counts(0.3)),
        entry("close", beat_counts(0.89, seed=1)),
        entry("twin", beat_counts(0.9)),
        entry("best", beat_counts(0.9)),
        entry("unscored", {"db/100": {"Nn": 5}}, metrics={"f1_sv": None}),
    ) == [
        ("best", 1, None),
        ("twin", 1, True),
        ("close", 3, True),
        ("poor", 4, False),
        ("unscored", None, None),
        ("broken", None, None),
    ]


def test_more_entries_make_it_harder_to_stand_apart():
    leader, second = detector("a", *[90] * 10), detector("b", *[90, 90, 89, 86, 85] * 2)
    others = [detector(f"other {number}", *[10] * 10) for number in range(10)]
    assert standings(leader, second)[1] == ("b", 2, False)
    assert standings(leader, second, *others)[1] == ("b", 2, True)


def test_entries_that_are_plainly_worse_cost_nothing():
    leader, second = detector("a", *[90] * 10), detector("b", *[90, 90, 89, 86, 85] * 2)
    others = [detector(f"other {hits}", *[hits] * 10) for hits in range(10, 60, 10)]
    assert standings(leader, second, *others)[1] == ("b", 2, False)


@pytest.mark.parametrize("seed", range(8))
def test_ranges_hold_the_rank_and_agree_with_ties_and_verdicts(seed):
    random = np.random.default_rng(seed)
    hits = [random.normal(random.uniform(40, 70), random.uniform(1, 12), 15) for _ in range(9)]
    board = rank_entries(results(*(detector(str(n), *each.round()) for n, each in enumerate(hits))))
    best, worst = np.transpose([each.rank_range for each in board.entries])
    ranks, told = [each.rank for each in board.entries], verdicts(board.rankings()[0])
    assert all(best <= ranks) and all(ranks <= worst) and best[-1] > 1
    assert [each.tied_with_leader for each in board.entries] == [None, *(best[1:] == 1)]
    assert (told == -told.T).all() and not (np.triu(told) == WORSE).any()
    assert all(best == 1 + (told == WORSE).sum(1)) and all(worst == 9 - (told == BETTER).sum(1))


@pytest.mark.parametrize("patients", [2, 3])
@pytest.mark.parametrize("task", ["detection", "delineation"])
def test_two_or_three_patients_name_no_winner(patients, task):
    pair = [detector("a", *[100] * patients), detector("b", *[50] * patients)]
    if task == "delineation":
        pair = [delineator("a", 0, 2), delineator("b", 0, 90)]
        for each in pair:
            each.records = {f"db/{at}": each.records["db/0"] for at in range(patients)}
    board = rank_entries(results(*pair))
    (ranking,) = board.rankings()
    for each in board.entries:
        low, high = each.intervals[ranking.metric.name]
        assert each.rank_range == (1, 2) and high - low > 0.4
    assert "cannot be told apart" in compared(board)[0].warnings[0]


def seeded(name, *seeds):
    runs = [entry(name, records) for records in seeds]
    each = [
        SeedResult(seed=n, metrics=run.metrics, records=run.records) for n, run in enumerate(runs)
    ]
    return runs[0].model_copy(update={"seeds": each, "metrics": dict(runs[0].metrics)})


def alike(**cells):
    return {f"db/{at}": {key: n + at * (n > 0) for key, n in cells.items()} for at in range(12)}


ALL_N = alike(Nn=900, Sn=50, Vn=50)
FAIR = alike(Nn=850, Ns=25, Nv=25, Ss=25, Sn=25, Vv=25, Vn=25)


@pytest.mark.parametrize("metric", ["s_ppv", "jk", "f1_sv", "s_sp", "v_fpr"])
def test_never_giving_a_class_gains_nothing_in_any_or_all_seeds(metric):
    good = alike(Nn=890, Ns=5, Nv=5, Ss=50, Vv=50)
    entries = entry("silent", ALL_N), seeded("lucky", good, *[ALL_N] * 4), entry("fair", FAIR)
    ranked = standings(*entries, rank_by=metric)
    assert [row[:2] for row in ranked] == [("fair", 1), ("lucky", 2), ("silent", 3)]


def test_a_stored_mean_of_the_good_seeds_is_corrected():
    stored = seeded("lucky", alike(Nn=9, Ss=5, Vv=5), *[ALL_N] * 4)
    stored.metrics |= {"s_ppv": 1.0, "s_ap": 1.0, "times_real_time": 7.0}
    for seed, value in zip(stored.seeds, [1.0, None, None, None, None], strict=True):
        seed.metrics["s_ap"] = value
    found, silent = rank_entries(results(stored, entry("silent", ALL_N, ALL_N))).entries
    assert [found.metrics[key] for key in ("s_ppv", "s_ap", "times_real_time")] == [0.2, None, 7]
    assert silent.metrics["s_ppv"] is None


def test_a_detector_gains_nothing_by_marking_only_its_sure_beats():
    sure, full = alike(tp=10, fn=990), alike(tp=990, fn=10, fp=10)
    entries = (entry(name, each, task="detection") for name, each in [("a", sure), ("b", full)])
    board = rank_entries(results(*entries, task="detection", rank_by="qrs_ppv"))
    assert [each.name for each in board.entries] == ["b", "a"]
    assert "Ranked by qrs_f1" in board.conditions[0].warnings[0]


@pytest.mark.parametrize("metric", ["t_end_sd_ms", "t_end_mean_ms", "t_end_strict_sd_ms"])
def test_a_delineator_gains_nothing_by_marking_only_its_sure_beats(metric):
    sure, full, silent = (
        delineator(n, *e) for n, e in zip("abc", [(0, 1), (9, 40), (0, 0)], strict=True)
    )
    for counts in sure.records.values():
        counts["t_end_marks"] = 20
    silent.records = {name: {"t_end_marks": 2} for name in silent.records}
    board = rank_entries(results(sure, full, silent, task="delineation", rank_by=metric))
    assert [(each.name, each.rank) for each in board.entries] == [("b", 1), ("a", 2), ("c", 3)]
    assert (
        board.entries[1].metrics["t_end_sd_ms"] < 2 and "strict" in board.conditions[0].warnings[0]
    )


@pytest.mark.parametrize(
    ("metric", "said"),
    [
        ("f1_sv", "no S: f1_sv rests on V alone"),
        ("jk", "no S: jk rests on V alone"),
        ("macro_f1", "no S: macro_f1 rests on N, V alone"),
        ("s_f1", "no S, so s_f1 is undefined: ranked by macro_f1"),
    ],
)
def test_a_test_set_without_a_class_ranks_on_the_others(metric, said):
    good, poor = alike(Nn=899, Ns=1, Vv=100), alike(Nn=900, Vv=50, Vn=50)
    entries = entry("none", alike(Nn=900, Vn=100)), entry("poor", poor), entry("good", good)
    board = rank_entries(results(*entries, rank_by=metric))
    assert [(each.name, each.rank) for each in board.entries] == [
        ("good", 1),
        ("poor", 2),
        ("none", 3),
    ]
    assert all(each.metrics["f1_sv"] == each.metrics["v_f1"] for each in board.entries)
    assert said in board.conditions[0].warnings[0]


def test_a_test_set_of_normal_beats_ranks_by_false_alarms():
    ranked = standings(entry("a", alike(Nn=800, Nv=200)), entry("b", alike(Nn=1000)))
    assert ranked == [("b", 1, None), ("a", 2, False)]


def test_burden_is_a_mean_over_patients_of_all_their_records():
    # The first patient's errors cancel; the second's S share is 0.1 and is called 0.3.
    records = {"db/1": {"Nn": 90, "Ns": 10}, "db/2": {"Nn": 90, "Sn": 10}}
    records |= {"db/3": {"Nn": 7000, "Ns": 2000, "Ss": 1000}}
    right = {"db/1": {"Nn": 100}, "db/2": {"Nn": 90, "Ss": 10}, "db/3": {"Nn": 9000, "Ss": 1000}}
    entries = (
        entry("a", records),
        entry("b", right),
        entry("c", right | {"db/3": {"No": 9, "So": 1}}),
    )
    board = rank_entries(results(*entries, patients={"db/2": "db/1"}, rank_by="s_burden_error"))
    found = {each.name: each.metrics["s_burden_error"] for each in board.entries}
    assert list(found) == ["b", "a", "c"] and list(found.values()) == pytest.approx([0, 0.1, 0.45])
    assert board.entries[1].intervals["s_burden_error"][1] > 0.1


def test_groups_are_scored_as_boards_of_their_own():
    one = beat_counts(0.9)
    other = {
        name.replace("db/", "other/a/"): each for name, each in alike(Nn=9, Vv=5, Vn=5).items()
    }
    board = rank_entries(results(entry("a", one | other, guided_patients=list(one))))
    groups = board.entries[0].groups
    assert list(groups) == ["db", "other", "unguided"] and groups["unguided"] == groups["other"]
    for name, records in (("db", one), ("other", other)):
        alone = rank_entries(results(entry("a", records))).entries[0]
        assert groups[name].patients == 12 and groups[name].intervals == alone.intervals
        assert groups[name].metrics == pytest.approx(alone.metrics)
    assert "Not every class occurs in other" in board.conditions[0].warnings[0]


@pytest.mark.parametrize(("guides", "sizes"), [(None, []), (0, [12]), (5, [7]), (12, [])])
def test_unguided_is_the_other_patients_if_there_are_any(guides, sizes):
    guided = None if guides is None else list(FAIR)[:guides]
    (found,) = rank_entries(results(entry("a", FAIR, guided_patients=guided))).entries
    assert [group.patients for group in found.groups.values()] == sizes


def test_every_entry_is_scored_on_the_people_who_guided_none():
    names = list(FAIR)
    entries = (
        entry("a", FAIR, guided=True, guided_patients=names[:3]),
        entry("b", FAIR, guided=True, guided_patients=names[2:5]),
        entry("by all", FAIR, guided=True, guided_patients=names),
        entry("by whom", FAIR, guided=True),
        entry("plain", ALL_N),
    )
    most, rest = (
        entry(name, FAIR, guided=True, guided_patients=guides)
        for name, guides in (("most", names[:8]), ("the rest", names[8:]))
    )
    found = {
        each.name: each.groups.get("unguided") for each in rank_entries(results(rest, most)).entries
    }
    assert [(each.patients, each.guided) for each in found.values()] == [(4, False), (4, True)]
    found = {
        each.name: each.groups.get("unguided") for each in rank_entries(results(*entries)).entries
    }
    alone = rank_entries(results(entry("a", {name: FAIR[name] for name in names[5:]}))).entries[0]
    assert [name for name, each in found.items() if each.guided] == ["by all", "by whom"]
    assert found["a"] == found["b"] and found["a"].intervals == alone.intervals
    assert (found["plain"].patients, found["plain"].metrics["f1_sv"]) == (7, 0)
    titles = [table.title for table in compared(rank_entries(results(entries[0], entries[-1])))]
    assert titles[1] == "demo: a against plain, 9 unguided patients"


def test_subgroups_are_scored_as_boards_of_their_own():
    made, names = results(entry("a", counts := beat_counts(0.8))), list(beat_counts(0.8))
    made.conditions[0].sexes = dict.fromkeys(names[:4], "male") | dict.fromkeys(
        names[4:11], "female"
    )
    made.conditions[0].ages = dict(zip(names, [0, 39.9, 40, 74, 75, 300], strict=False))
    (ranking,) = rank_entries(made).rankings()
    by_sex, by_age, by_lead = (
        regrouped(ranking, by).entries[0].groups for by in ("sex", "age", "lead")
    )
    assert [(name, each.patients) for name, each in (by_sex | by_age).items()] == [
        *{"female": 7, "male": 4, "not stated": 6}.items(),
        *{"under 40": 2, "40 to 59": 1, "60 to 74": 1, "75 and over": 2}.items(),
    ]
    men = rank_entries(results(entry("a", {name: counts[name] for name in names[:4]}))).entries[0]
    assert by_sex["male"].intervals == men.intervals and by_lead == {}


def test_a_lucky_fit_gets_no_verdict_and_the_spread_of_seeds_counts():
    good, poor = beat_counts(0.8), beat_counts(0.6)
    assert standings(entry("a", good), entry("b", poor))[1] == ("b", 2, False)
    once = rank_entries(results(entry("a", good, seeded=True), entry("b", poor)))
    assert [each.rank_range for each in once.entries] == [(1, 2), (1, 2)]
    assert once.entries[0].intervals["f1_sv"] and "--repeats 3" in once.conditions[0].warnings[-1]
    assert "no verdict" in compared(once)[0].warnings[0]
    for spread, tied in ((0.01, False), (0.19, True)):
        fits = [beat_counts(0.8 + step * spread) for step in (-1, 0, 1)]
        assert standings(entry("a", *fits), entry("b", poor))[1] == ("b", 2, tied)


def test_an_interval_does_not_depend_on_the_other_entries():
    one, other = entry("a", beat_counts(0.9)), entry("b", beat_counts(0.5))
    alone, together = rank_entries(results(one)), rank_entries(results(other, one))
    assert alone.entries[0].intervals == together.entries[0].intervals
    assert one.intervals == {} and rank_entries(together) == together


def test_conditions_and_tasks_are_ranked_apart():
    ranked = standings(
        detector("d", 90, 80, condition="x"),
        *(entry(n, beat_counts(s), condition="x") for n, s in [("a", 0.9), ("b", 0.2)]),
        *(entry(n, beat_counts(s), condition="y") for n, s in [("a", 0.2), ("b", 0.9)]),
    )
    assert [row[:2] for row in ranked] == [("a", 1), ("b", 2), ("b", 1), ("a", 2), ("d", 1)]


@pytest.mark.parametrize(("metric", "order"), [("t_end_sd_ms", "ba"), ("t_end_mean_ms", "ab")])
def test_errors_are_best_at_zero(metric, order):
    entries = delineator("a", mean=2, spread=30), delineator("b", mean=-40, spread=5)
    ranked = standings(*entries, task="delineation", rank_by=metric)
    assert ranked == [(order[0], 1, None), (order[1], 2, False)]


def test_a_metric_without_counts_ranks_but_is_not_tested():
    fast, slow = (
        detector(n, 9, 8, metrics={"times_real_time": x}) for n, x in [("f", 9), ("s", 1)]
    )
    ranked = standings(slow, fast, task="detection", rank_by="times_real_time")
    assert ranked == [("f", 1, None), ("s", 2, None)]


def test_a_dominant_patient_is_named_and_left_out():
    records = beat_counts(0.8)
    board = rank_entries(results(entry("a", records), patients={"db/101": "db/100"}))
    assert board.conditions[0].warnings == [
        "Patient db/100 supplies 920 of the 1,120 S beats (82%)."
    ]
    c = add_up(list(records.values())[2:])
    f1_s, f1_v = c["Ss"] / (c["Ss"] + c["Sn"] / 2), c["Vv"] / (c["Vv"] + (c["Vn"] + c["Nv"]) / 2)
    assert board.entries[0].without_patient == {"db/100": pytest.approx((f1_s + f1_v) / 2)}


def test_few_patients_and_thin_classes_are_said():
    made = results(*(entry(name, beat_counts(0.8, patients=1)) for name in "ab"))
    made.conditions[0].thin_classes = ["S"]
    board = rank_entries(made)
    one, thin = board.conditions[0].warnings
    assert "One test patient" in one and thin == "Too few patients to judge: S."
    assert board.entries[1].intervals["f1_sv"] is board.entries[1].tied_with_leader is None


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        ({}, 140 / 300),
        ({"record": "2"}, 0.25),
        ({"record": "db/1"}, 0.9),
        ({"average": True}, (0.9 + 0.25) / 2),  # record 3 has no beats, so no Se
        ({"record": "3"}, None),
        ({"record": "4"}, None),
        ({"entry": "absent"}, None),
    ],
)
def test_claims_are_measured_as_the_paper_did(scope, expected):
    records = {"db/1": {"tp": 90, "fn": 10}, "db/2": {"tp": 50, "fn": 150}, "db/3": {"fp": 1}}
    claim = Claim(**{"entry": "d", "metric": "qrs_se", "value": 0.99} | scope)
    board = rank_entries(results(entry("d", records, task="detection"), claims=[claim]))
    assert [each.measured for each in board.measured_claims] == [pytest.approx(expected)]


def test_the_same_answers_share_a_rank_however_many_seeds_give_them():
    entries = [seeded(f"{n} seeds", *[FAIR] * n) for n in (2, 3, 6, 7)]
    assert {each.rank_range for each in rank_entries(results(*entries)).entries} == {(1, 4)}
    assert {rank for _, rank, _ in standings(*entries)} == {1}
