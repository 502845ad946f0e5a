import numpy as np
import pytest
import wfdb

from arena.formats import annotations
from arena.formats.annotations import Mark, encoded


@pytest.mark.parametrize("at_once", [1, 2, 7])
def test_annotations_written_in_parts_are_the_file_written_whole(at_once, monkeypatch, tmp_path):
    rng = np.random.default_rng(0)
    samples = np.cumsum(rng.integers(100, 3000, 20)).tolist()  # over 1,023 takes a longer code
    marks = [Mark(sample, 1, str(rng.choice(["N", "V"]))) for sample in samples]
    marks += [Mark(0, 0, "~", -1, "noise"), Mark(samples[3], 0, "+", note="(AFIB")]
    whole = encoded(marks, 250)

    monkeypatch.setattr(annotations, "MARKS_AT_ONCE", at_once)
    (tmp_path / "r.arena").write_bytes(encoded(marks, 250))

    assert (tmp_path / "r.arena").read_bytes() == whole
    read = wfdb.rdann(str(tmp_path / "r"), "arena")
    assert (read.fs, read.symbol[4]) == (250, "+")
    assert read.sample[np.isin(read.symbol, ["N", "V"])].tolist() == samples
