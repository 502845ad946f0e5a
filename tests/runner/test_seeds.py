"""Which entries run again under other seeds, and what is then said of them."""

import pytest
from workbench import by_name, entry

import arena

SEEDS = """
import numpy as np
from quick import Nearest, log

class Plain:
    def fit(self, X, y):
        log(step="plain")
        self.X, self.y = X, y
    def predict(self, X):
        return self.y[((X[:, None] - self.X) ** 2).sum(axis=2).argmin(axis=1)]

class Global(Plain):
    def fit(self, X, y):
        self.X, self.y = X + 0.2 * np.random.normal(size=X.shape), y
"""
JITTER = {"jitter": 0.2}


@pytest.fixture
def suite(bench):
    bench.write("seeds.py", SEEDS)
    return bench.suite(
        entry("plain", classifier="seeds:Plain"),
        entry("ignores its seed"),
        entry("uses its seed", classifier={"nearest": JITTER}),
        entry("draws", classifier="seeds:Global"),
        entry("balanced", balance=2),
        entry("fixes its seed", classifier={"nearest": JITTER | {"random_state": 7}}),
        repeats=None,
        split={"train": ["p0", "p1"], "test": ["p2", "p3", "p4", "p5"]},
    )


def test_three_seeds_by_default_where_they_matter(bench, suite, capsys):
    found = by_name(bench.run(suite, quiet=False))
    assert {name: (len(row["seeds"]), row["seeded"]) for name, row in found.items()} == {
        "plain": (0, False),
        "ignores its seed": (0, False),
        "uses its seed": (3, True),
        "draws": (3, True),
        "balanced": (3, True),
        "fixes its seed": (0, True),
    }
    assert len(bench.calls("plain")) == 1 and found["fixes its seed"]["rank_range"] == [1, 6]
    first, said = found["draws"]["seeds"][0]["metrics"]["f1_sv"], capsys.readouterr().err
    assert said.index(f"draws: f1_sv {first:.3f} with its first seed") < said.index("draws: ok")


def test_one_repeat_gives_a_score_and_an_interval_but_no_verdict(bench, suite):
    results = bench.run(suite, only=["plain", "draws"], repeats=1)
    draws = by_name(results)["draws"]
    assert draws["intervals"]["f1_sv"] and draws["rank_range"] == [1, 2]
    assert "One seed only: draws." in results["conditions"][0]["warnings"][-1]
    found = arena.compare("plain", "draws", out=bench.out)
    assert found.interval and found.better is None
