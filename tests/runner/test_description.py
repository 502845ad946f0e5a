import pytest
from workbench import by_name, entry

from arena.board.model import Results
from arena.report.html.methods import methods, references

PARTS = """
import dataclasses, enum, functools, pathlib
import numpy as np
from sklearn.pipeline import make_pipeline
import arena
from quick import Intervals, Nearest

class Whole(Intervals):
    transductive = True

class Wrapper:
    def __init__(self, classifier=None): self.held = {"inner": [classifier]}
    def fit(self, X, y): pass
    def predict(self, X): return ["N"] * len(X)

class Late(Wrapper):
    def fit(self, X, y): self.made_ = arena.create("classifier", "fuzzy-equivalence")

class Mode(enum.Enum):
    FAST = 1
class Level(enum.IntEnum):
    HIGH = 2
class Word(enum.StrEnum):
    YES = "yes"
@dataclasses.dataclass
class Options:
    depth: int = 3

class Odd(Wrapper):
    def __init__(self, mode=Mode.FAST, level=Level.HIGH, word=Word.YES, path=pathlib.Path("a/b"),
                 pair=(1, np.float32(0.5)), options=Options(), call=np.tanh, count=np.int64(4),
                 bound=functools.partial(max, 1), names={"b", "a"}, limit=np.inf, keys={(1, 2): 3}):
        pass

@arena.hookimpl
def arena_features(): return {"whole": Whole}
@arena.hookimpl
def arena_classifiers():
    pipeline = make_pipeline(arena.create("classifier", "fuzzy-equivalence"))
    return {"wrapper": Wrapper, "late": Late, "pipeline": pipeline, "odd": Odd}
"""


@pytest.fixture
def run(bench):
    bench.write("parts.py", PARTS)
    return lambda *entries, **more: bench.run(bench.suite(*entries, plugins=["parts.py"], **more))


def test_the_transductive_mark_comes_from_any_part(run):
    results = run(
        entry("plain", classifier={"wrapper": {"classifier": "nearest"}}),
        entry("nested", classifier={"wrapper": {"classifier": "fuzzy-equivalence"}}),
        entry("searched", classifier="wrapper", search={"classifier": ["fuzzy-equivalence"]}),
        entry("pipeline", classifier="pipeline"),
        entry("late", classifier="late"),
        entry("features", features=["intervals", "whole"]),
        entry("house", features="house"),
    )
    assert {each["status"] for each in results["entries"]} == {"ok"}
    assert [each["name"] for each in results["entries"] if not each["transductive"]] == ["plain"]


def test_defaults_of_any_type_are_recorded(run):
    assert run(entry(classifier="odd"))["entries"][0]["parameters"]["classifier"]["odd"] == {
        **{"mode": "FAST", "level": "HIGH", "word": "yes", "path": "a/b", "pair": [1, 0.5]},
        **{"options": {"Options": {"depth": 3}}, "call": "tanh", "count": 4, "limit": "inf"},
        **{"bound": {"max": [1, {}]}, "names": ["a", "b"], "keys": {"[1, 2]": 3}},
    }


def test_the_winner_of_a_search_is_recorded(run):
    (result,) = run(entry(search={"jitter": [50.0, 0.001]}))["entries"]
    assert result["parameters"]["classifier"]["nearest"]["jitter"] == 0.001
    assert result["searches"] == [{"seed": 0, "fold": 0, "chosen": {"jitter": 0.001}}]


def test_options_that_move_a_score_are_recorded(bench, run):
    bench.write(
        "labels.csv", "record,patient,label\n" + "".join(f"p{n},{n},{n % 2}\n" for n in range(6))
    )
    segments = {"table": "labels.csv", "seconds": 20, "summary": "mean, sd"}
    results = run(entry(), task="segments", segments=segments, select={"train_per_class": 4})
    assert results["entries"][0]["parameters"]["segments"] == {"summary": ["mean", "sd"]}
    (condition,) = results["conditions"]
    assert condition["options"]["segments"]["seconds"] == 20
    assert condition["options"]["select"]["train_per_class"] == 4
    assert set(condition["leads"].values()) == {"MLII"}


def test_guiding_records_are_known_by_their_people(bench, cohort, run):
    bench.write("who.csv", "record,patient\np0,a\np1,b\np2,c\np3,d\np4,e\np5,f\n")
    entries = entry("none", guided=["p0", "svdb/800"]), entry("one", guided="p5"), entry("silent")
    rows = by_name(run(*entries, data={"path": str(cohort), "patients": "who.csv"}))
    said = {name: (row["guided"], row["guided_patients"]) for name, row in rows.items()}
    assert said == {"none": (False, []), "one": (True, ["f"]), "silent": (False, None)}


def test_the_methods_paragraph_credits_each_part_to_its_own_source(bench, database):
    chosen = {"only": ["majority", "pca-neuro-fuzzy"], "data": database("mitdb").parent}
    small = bench.write("small.yaml", "extends: aami5\nrecords: [100, 106, 119, 201, 202, 233]")
    results = Results.model_validate(bench.run(small, **chosen))
    text, cited = methods(results), references(results)
    number = {each.split()[0]: at for at, each in reversed(list(enumerate(cited, 1)))}
    assert f"pca-neuro-fuzzy [{number['Dalal']}]" in text and "majority [" not in text
    assert f"PhysioNet [{number['Goldberger']}]" in text
    assert "feature set timing [" in text and "record 201 was left out of training" in text
