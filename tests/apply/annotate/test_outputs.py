import numpy as np
import pytest
import wfdb

from arena.apply.annotate import outputs
from arena.apply.annotate.labelling import Labelled
from arena.apply.models.training import Provenance
from arena.stretches.spans import Kind, Stretch


@pytest.mark.parametrize("at_once", [1, 2, 7])
def test_annotations_written_in_parts_are_the_file_written_whole(at_once, monkeypatch, tmp_path):
    rng = np.random.default_rng(0)
    samples = np.cumsum(rng.integers(100, 3000, 20))  # over 1,023 takes a longer code
    labels = rng.choice(["N", "V"], len(samples))
    stretches = [Stretch(0, 50, Kind.NOISE), Stretch(int(samples[3]), int(samples[9]), Kind.AF)]
    beats = Labelled(samples, labels, np.diff(samples), stretches, 0, [], [])
    origin = Provenance("suite", "entry", {"N": "N", "V": "V"}, 1, [], False, [], [], [])
    whole = outputs.annotation_file(beats, origin, 250, 100_000)

    monkeypatch.setattr(outputs, "MARKS_AT_ONCE", at_once)
    (tmp_path / "r.arena").write_bytes(outputs.annotation_file(beats, origin, 250, 100_000))

    assert (tmp_path / "r.arena").read_bytes() == whole
    read = wfdb.rdann(str(tmp_path / "r"), "arena")
    assert read.fs == 250
    assert read.sample[np.isin(read.symbol, ["N", "V"])].tolist() == samples.tolist()
