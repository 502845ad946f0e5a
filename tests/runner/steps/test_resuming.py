import random
from dataclasses import replace

import numpy as np
import pytest
import torch
from tiny_fits import fitted, learner, module_of, plugin, side, weights
from workbench import entry

from arena.runner.jobs import checkpoints, progress, reads
from arena.runner.steps import learning, resuming


class Drifting:
    """Draws from every generator, and counts its calls."""

    def __init__(self):
        self.calls, self.own = 0, np.random.default_rng(0)

    def __call__(self, x):
        self.calls += 1
        noise = random.random() + np.random.rand() + self.own.random() + torch.rand(())
        return x + noise / self.calls


def long_fit(**changes):
    settings = {"epochs": 6, "schedule": "one-cycle", "crop": 1, "patience": 6} | changes
    return learner(parts=[plugin("augment", Drifting)], **settings)


@pytest.fixture
def news(tmp_path, monkeypatch):
    """After a fit that was interrupted in its fourth epoch."""

    def interrupt(said):
        if said.startswith("epoch 4"):
            raise KeyboardInterrupt

    monkeypatch.setattr(checkpoints, "inbox", str(tmp_path))
    monkeypatch.setattr(resuming, "FIRST_AFTER_S", 0)
    monkeypatch.setattr(resuming, "MOST_SHARE", np.inf)
    (read := tmp_path / "read.txt").write_text("as it was")
    monkeypatch.setattr(reads, "reads", {str(read): reads.state_of(str(read), {})})
    monkeypatch.setattr(progress, "listeners", [interrupt])
    with pytest.raises(KeyboardInterrupt):
        fitted(long_fit())
    monkeypatch.setattr(progress, "listeners", [(said := []).append])
    return said


def test_a_resumed_fit_equals_one_that_was_not_interrupted(news, tmp_path):
    resumed = fitted(long_fit())
    assert [each[:7] for each in news] == ["resumin", "epoch 4", "epoch 5", "epoch 6"]
    assert not list((tmp_path / resuming.FOLDER).iterdir())
    whole = fitted(long_fit())
    assert news[4].startswith("epoch 1") and whole.report == resumed.report
    assert weights(module_of(whole)).equal(weights(module_of(resumed)))


@pytest.mark.parametrize("change", ["seed", "option", "label", "signal", "file", "damage"])
def test_no_other_fit_gets_its_state(news, tmp_path, change):
    other, (parts, labels) = long_fit(), side(range(3))
    if change == "seed":
        other = replace(other, seed=1)
    elif change == "option":
        other = long_fit(epochs=7)
    elif change == "label":
        labels = [each[::-1] for each in labels]
    elif change == "signal":
        parts[2][0][0].values[-1, 0, -1] += 1
    elif change == "file":
        (tmp_path / "read.txt").write_text("edited")
    else:
        (file,) = (tmp_path / resuming.FOLDER).iterdir()
        file.write_bytes(file.read_bytes()[:-99] + b"?" + file.read_bytes()[-98:])
    learning.fit(other, parts, labels)
    assert news[0].startswith("epoch 1")


KILLED = """
import os, signal, numpy as np
from torch import nn
from arena.runner.steps import resuming

resuming.FIRST_AFTER_S, resuming.MOST_SHARE = 0, float("inf")
GENERATOR = np.random.default_rng(0)

def Net(samples, classes):
    return nn.Sequential(nn.Flatten(), nn.Linear(samples, classes))

def shaken(x):
    with open(os.environ["CALLS_LOG"], "a") as log:
        log.write("x")
        if log.tell() == 3 and os.fstat(log.fileno()).st_mode & 0o100:
            os.kill(os.getpid(), signal.SIGKILL)
    return x + GENERATOR.normal(size=x.shape)
"""


def test_a_run_resumes_a_killed_fit_with_its_modules_variables(bench):
    def run(mode, **options):
        (log := bench.write("calls.log", "")).chmod(mode)  # a cue that is no input of the fit
        return bench.run(suite, **options)["entries"][0], len(log.read_text())

    bench.write("own.py", KILLED)
    training = {"epochs": 5, "batch_size": 999, "augment": "own:shaken"}
    suite = bench.suite(entry(features="signal", classifier="own:Net", training=training))
    assert "crashed its process" in run(0o700)[0]["error"]
    (whole, of_whole), (resumed, of_resumed) = run(0o600, cache=False), run(0o600)
    assert (of_whole, of_resumed) == (5, 3)
    assert resumed["losses"] == whole["losses"] and resumed["metrics"] == whole["metrics"]
