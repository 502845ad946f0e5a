import sys

import pytest
from workbench import by_name

import arena
from arena.tasks import TASKS

# Whether a detector finds about as many beats as there are.
COUNTING = """
from dataclasses import dataclass
from arena.tasks.scoring.scorer import Scorer, ratio
from arena.tasks.scoring.predictions import PREDICTIONS, Assessment, Reference, Sheet
from arena.tasks.scoring.metric import Metric
from arena.tasks.task import Task

class CountScorer(Scorer):
    def define(self):
        yield Metric("count_se", "Count Se", lambda w: ratio(w.count("right"), w.count("records")))
    def columns(self, ranked_by, rows):
        return []
    def cases_and_hits(self, counts):
        return counts.get("records", 0), counts.get("right", 0)

@dataclass(frozen=True)
class CountReference(Reference):
    beats: dict
    answers_in = None
    def assess(self, answers, seed, detected):
        off = {id: abs(len(answers[id].samples) - n) for id, n in self.beats.items()}
        counts = {id: {"records": 1, "right": int(off[id] < 9)} for id in off}
        return Assessment(counts, {PREDICTIONS: Sheet.of(["record"], ([id] for id in counts))})

class Counting(Task):
    name, scorer_type, default_metric = "counting", CountScorer, "count_se"
    predicts, entrants, unit = "beats", "counters", "records"
    in_words = classmethod(lambda cls, classes, cited: "Beats were counted.")
    def __init__(self, suite, corpus):
        super().__init__(suite, corpus)
        self.read_annotated(self.sides.test)
    def reference(self):
        return CountReference({id: len(self.annotated_beats(id)) for id in self.tested})
"""


def test_a_fifth_task_is_one_module_and_one_line(bench, monkeypatch, capsys):
    monkeypatch.setattr(sys, "path", [*sys.path, str(bench.write("counting.py", COUNTING).parent)])
    monkeypatch.setitem(TASKS, "counting", "counting:Counting")
    suite = bench.suite({"name": "pt", "detector": "pan-tompkins"}, task="counting", split=None)
    results = arena.run(suite, out=bench.out, jobs=1)
    assert by_name(results)["pt"]["metrics"] == {"count_se": 1.0}
    shown = capsys.readouterr()
    assert "Count Se" in shown.out and "warning" not in shown.err
    assert "Beats were counted." in (bench.out / "trial/report.html").read_text()
    assert list(bench.out.glob("mlflow-artifacts/*/artifacts/patients.csv"))


def test_an_unknown_task_is_refused_with_its_line(bench):
    with pytest.raises(arena.ArenaError, match=r"suite.yaml:\d+: unknown task 'beat'.*'beats'"):
        bench.run(bench.suite(task="beat"))
