import re

import pytest
from made_results import beat_counts, entry, results

from arena.board.model import Credit
from arena.board.standings import rank_entries
from arena.data.suite.model import Selection, Split
from arena.report.html.methods import methods, references


def credited(name, skill, **fields):
    credits = [
        Credit(part="features", name="shape", citation="Shape 1999"),
        Credit(part="method", name=name, citation=f"{name} 2008"),
    ]
    cited = [each.citation for each in credits]
    return entry(name, beat_counts(skill), credits=credits, citations=cited, **fields)


def test_every_reference_is_cited_in_order_and_shared_patients_are_admitted():
    entries = [
        credited(name, skill, condition=condition)
        for condition in ("clean", "noisy")
        for name, skill in [("a", 0.9), ("b", 0.6)]
    ]
    broken = entry("broken", condition="clean", citations=["Broken 2020"])
    made = results(*entries, broken, shared=["noisy"])
    made.conditions[1].noise = {"kind": "em", "snr_db": 6}
    text, cited = methods(rank_entries(made)), references(rank_entries(made))
    assert cited[:4] == ["a 2008", "b 2008", "Its authors 2001", "Shape 1999"]
    assert re.findall(r"\[(\d)\]", text) == list("12345678") and len(cited) == 8
    assert "(a [1], b [2])" in text and "the feature set shape [4]" in text
    assert "Under “clean”, no patient was in both training and test." in text
    assert "Under “noisy”, training and test had patients in common." in text
    assert re.search("Under “noisy”, noise was added[^.]*electrode motion at 6 dB", text)
    assert "Holm" in text


def test_training_on_simulated_patients_is_admitted():
    entries = (
        entry("house", beat_counts(0.9), simulated_training=True),
        entry("a", beat_counts(0.5)),
    )
    text = methods(rank_entries(results(*entries)))
    assert "The training of house also used simulated patients." in text


def test_sources_of_the_first_release_are_credited_to_no_one_method():
    text = methods(rank_entries(results(entry("majority", beat_counts(0.5), citations=["Benali"]))))
    assert "(majority)" in text and "The methods or their parts come from [2]." in text


def test_beats_are_said_to_come_from_the_detector_that_ran():
    def said(*detectors):
        entries = [
            entry(name, beat_counts(0.8), parameters={"detector": detector})
            for name, detector in zip("ab", detectors, strict=True)
        ]
        return re.search(r"beats came from ([^.]*)", methods(rank_entries(results(*entries))))[1]

    assert said({"house": {}}, {"house": {}}) == "the house detector"
    assert said({"xqrs": {}}, "reference") == (
        "the xqrs detector for a, and from the database’s annotations for b"
    )


@pytest.mark.parametrize(
    "split, select, said",
    [
        ("ds1-ds2", {}, "on DS1 (1 record of 1 patient) and tested on DS2 (12 records of 11 p"),
        ({"train": "ds1-without-201", "test": ["ds2", "svdb"]}, {}, "(DS1 without 201) and tested"),
        ({"patient-folds": {"folds": 4}}, {}, "cross-validated over 4 folds of patients"),
        ({"random-beats": {"test_share": 0.3}}, {}, "with 30% of each class for the test."),
        ("random-beats", {"train_per_class": 500}, "Training used at most 500 beats of a class."),
        ("ds1-ds2", {"test_per_record": 100}, "Only the first 100 beats of each test record"),
    ],
)
def test_the_split_is_spelled_out(split, select, said):
    made = results(entry("a", beat_counts(0.8)), patients={"db/101": "db/100"})
    made.conditions[0].options = {
        "split": Split.model_validate(split).model_dump(),
        "select": Selection(**select).model_dump(exclude_none=True),
    }
    text = methods(rank_entries(made))
    assert said in text and "50%" not in text
    assert "95% intervals" in text and "All pairs" not in text


def test_the_figure_that_really_ranks_is_named():
    entries = (entry(name, beat_counts(0.8), beat_counts(0.7)) for name in "ab")
    text = methods(rank_entries(results(*entries, rank_by="qrs_ppv")))
    assert "ranked by the F1 score of beat detection" in text
    assert "Figures are the mean of 2 seeds (0 to 1)." in text


def test_nothing_is_said_of_training_where_only_detectors_ran():
    found = {f"db/{number}": {"tp": 9, "fn": 1, "fp": 0} for number in range(3)}
    text = methods(rank_entries(results(entry("finder", found, task="detection"))))
    assert "The detectors (finder) ran on 3 test records." in text
    assert "train" not in text and "classified" not in text


def test_an_entry_from_outside_is_not_said_to_be_like_the_others():
    ours = entry("ours", beat_counts(0.9), parameters={"detector": "reference"})
    text = methods(
        rank_entries(results(ours, entry("files", beat_counts(0.5), external=True, own_beats=True)))
    )
    assert "training of files took place elsewhere" in text
    assert "annotations for ours, and from the method itself for files." in text
