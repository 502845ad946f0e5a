import pytest
from made_results import entry, results

from arena import ArenaError
from arena.board.standings import rank_entries
from arena.data.suite.claims import Claim
from benchmarks import NAMES
from benchmarks.figure import Figure
from docs.figures import catalog, measured, pages, papers, runs

PAGE = "<!-- first -->\n<!-- end -->\nKept.\n<!-- demo -->\nstale\n<!-- end -->\nKept too.\n"


def board(**fields):
    def records(right):
        return {"db/100": {"Nn": right, "Nv": 100 - right}, "db/101": {"Nn": 300}}

    claim = Claim(entry="net", metric="accuracy", value=0.99, condition="paper", average=True)
    entries = (
        entry("net", records(90), condition="paper"),
        entry("net", records(20), condition="unseen"),
    )
    return rank_entries(results(*entries, claims=[claim], rank_by="accuracy", **fields))


def test_a_claim_stands_beside_both_conditions():
    cells = "| Accuracy, mean of records | 99.0 | 95.0 | 60.0 |"
    assert f"| `demo` {cells}" in papers.first_claims([board()])


def test_a_simulated_suite_is_kept_out_of_the_headline():
    simulated = board(suite="new", simulated=True)
    assert "`new`" not in papers.first_claims([simulated])


def test_only_the_named_table_is_rewritten(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    assert pages.names_in(page) == ["first", "demo"]
    pages.rewrite(page, "demo", "fresh")
    assert page.read_text() == PAGE.replace("stale", "fresh")


@pytest.mark.parametrize("kept", ["Kept.", "Kept too."])
def test_a_lost_marker_stops_it(tmp_path, kept):
    page = tmp_path / "page.md"
    page.write_text(PAGE.replace(f"<!-- end -->\n{kept}", kept))
    with pytest.raises(ArenaError, match="lacks its"):
        pages.names_in(page)


def test_a_failed_entry_stops_it():
    with pytest.raises(ArenaError, match="net failed"):
        runs.whole(results(entry("net")))


def test_a_benchmark_prints_its_misses_and_its_table_has_no_targets():
    figures = [
        Figure("ratio", 2.5, at_most=2, detail="5 s / 2 s"),
        *(Figure("held", share, column=name) for name, share in (("few", 0.9), ("many", 0.95))),
    ]
    lines = measured.tables(figures).splitlines()
    assert "| ratio | 2.50 (5 s / 2 s) |" in lines
    assert str(figures[0]).split()[:5] == ["ratio", "2.50", "<=", "2", "MISSED"]
    assert lines[-3::2] == ["| Figure | few | many |", "| held | 0.900 | 0.950 |"]


def test_every_table_stands_once_and_has_its_source():
    placed = [name for page in pages.every_page() for name in pages.names_in(page)]
    benchmarks = [f"benchmarks/{name}" for name in NAMES if name in measured.SHOWN]
    assert sorted(placed) == sorted([*catalog.MAKERS, *benchmarks])


@pytest.mark.parametrize("name", ["commands", "ranking"])
def test_the_tables_that_need_no_run_are_current(name):
    written = "".join(page.read_text("utf-8") for page in pages.every_page())
    assert f"<!-- {name} -->\n{catalog.markdown(name, None)}\n<!-- end -->" in written
