"""`format_1/` holds made-up results as the first release stored them. Never regenerate it."""

import json
import shutil
from pathlib import Path

import pytest

from arena import ArenaError
from arena.board.finding import boards_named
from arena.board.standings import rank_entries
from arena.board.store import Board
from arena.report.html import write_report


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format_1", tmp_path / "out")


def assert_holds(now, then):
    """All that was stored is there and equal. Later releases may add keys."""
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == then


def test_format_1_opens_whole(out):
    (board,) = boards_named(out, "demo")
    stored = json.loads((out / "demo/results.json").read_text())
    results = rank_entries(board.load())
    opened = results.model_dump(mode="json")
    assert opened.keys() >= stored.keys()
    for now, then in zip(opened["entries"], stored["entries"], strict=True):
        assert now.keys() >= then.keys()
        for key in ("name", "status", "error", "metrics", "confusion", "records", "seeds"):
            assert_holds(now[key], then[key])
    good = results.entries[0]
    assert (board.folder / good.predictions).is_file()
    assert board.origin(good).suite == "demo.yaml"
    write_report(board, results)
    assert "if rr is short then S" in (board.folder / "report.html").read_text()


def test_a_newer_format_is_refused_and_left_alone(out):
    shared, newer = boards_named(out, "demo")[0].load(), '{"format": 99}'
    (out / "demo/results.json").write_text(newer)
    with pytest.raises(ArenaError, match=r"results\.json: has format 99"):
        Board.of(out, shared)
    assert (out / "demo/results.json").read_text() == newer
