import pickle

import numpy as np
import pytest

from arena.runner.jobs.kept import Filed, Together
from arena.runner.steps import mapped
from arena.runner.steps.outputs import Features
from arena.runner.steps.rows import assembled

SIGNALS = np.random.default_rng(0).random((5, 2, 30), np.float32)


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """Gives the rows of those records, as a job would get them."""
    monkeypatch.setattr(mapped, "FEWEST_BYTES", 0)
    (step := tmp_path / "step").mkdir()
    kept = [Filed.written(step, pickle.dumps(Features("signal", (), x[None]))) for x in SIGNALS]

    def rows(records=range(5)):
        tables = pickle.loads(pickle.dumps(mapped.Mapped(Together(kept), "key")))
        return assembled([([tables[at]], np.arange(1), at, at) for at in records], [])

    return rows


def test_jobs_share_one_file_and_what_one_changes_is_its_own(opened, tmp_path):
    first, second = opened(), opened()
    (file,) = (tmp_path / mapped.FOLDER).glob("[!.]*")
    assert first.signals.whole().filename == second.signals.whole().filename == str(file)
    first.tensor().zero_()
    for rows in (first, second, opened()):
        assert np.array_equal(rows.tensor(), SIGNALS)
    assert np.array_equal(opened([0, 2, 3]).tensor(), SIGNALS[[0, 2, 3]])
    assert np.array_equal(second.at([3, 1]).tensor(), SIGNALS[[3, 1]])


def test_a_damaged_file_is_mended(opened, tmp_path):
    opened()
    (file,) = (tmp_path / mapped.FOLDER).glob("[!.]*")
    file.write_bytes(b"\xff" * 300)
    assert np.array_equal(opened().tensor(), SIGNALS)


def test_without_a_file_each_job_has_its_own_copy(opened, tmp_path):
    (tmp_path / mapped.FOLDER).write_text("in the way")
    assert np.array_equal(opened().tensor(), SIGNALS)
