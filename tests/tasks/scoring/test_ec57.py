"""The cases are generated annotations; `expected.json` holds the answers of WFDB's `bxb`."""

import json
from pathlib import Path

import numpy as np
import pytest

from arena.formats.annotations import read_annotations
from arena.formats.reading import read_header
from arena.formats.recording import Hints
from arena.tasks.scoring import ec57

CASES = Path(__file__).parent / "ec57_cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.mark.parametrize("start", [0, 300])
@pytest.mark.parametrize("name", EXPECTED)
def test_every_cell_equals_the_reference_program(name, start):
    header = read_header(CASES / f"{name}.hea", Hints())
    reference, test = (read_annotations(CASES / name, kind, header.fs) for kind in ("atr", "tst"))
    cells = ec57.compare(reference, test, header.fs, header.length, start)
    assert cells == EXPECTED[name][f"from_{start}"]


@pytest.mark.parametrize("seed", range(20))
def test_each_beat_is_counted_once_and_pairs_lie_within_the_window(seed):
    random = np.random.default_rng(seed)
    reference, test = (np.unique(random.integers(0, 20_000, random.integers(200))) for _ in "ab")
    pairing = ec57.pair(ec57.unlabelled(reference), ec57.unlabelled(test), 360)
    assert pairing.reference[pairing.reference >= 0].tolist() == list(range(len(reference)))
    assert pairing.test[pairing.test >= 0].tolist() == list(range(len(test)))
    gaps = reference[pairing.reference[pairing.paired]] - test[pairing.test[pairing.paired]]
    assert (np.abs(gaps) <= 54).all()


def test_mitdb_has_the_published_number_of_beats(database):
    files = [
        read_annotations(p.with_suffix(""), "atr", 360) for p in database("mitdb").glob("*.atr")
    ]
    for start, beats in ((0, 109_494), (300, 91_285)):
        assert sum(sum(ec57.compare(f, f, 360, 650_000, start).values()) for f in files) == beats
