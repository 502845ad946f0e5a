"""A scratch folder in which a test writes suites and plugins, and runs them."""

import contextlib
import csv
import gzip
import io
import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path
from unittest import mock

import pytest
import yaml

import arena
import arena.cli
from arena.runner.jobs.cache import contents_of

ROOT = Path(__file__).parent.parent
SPLIT = {"train": ["p0", "p1", "p2", "p3"], "test": ["p4", "p5"]}

# Quick to import, and each call leaves a line in calls.log.
QUICK_PLUGINS = """
import json, os
import numpy as np
from arena import hookimpl

def log(**call):
    if path := os.environ.get("CALLS_LOG"):
        with open(path, "a") as file:
            print(json.dumps(call), file=file)

class Intervals:
    columns = ("before", "after", "height")
    def extract(self, ecg, beats):
        log(step="extract", beats=len(beats), samples=len(ecg.signal), top=ecg.signal.max())
        rr = np.diff(beats) / ecg.fs
        return np.c_[np.r_[rr[0], rr], np.r_[rr, rr[-1]], ecg.signal[beats]]

class Nearest:
    def __init__(self, jitter=0.0, random_state=None):
        self.jitter, self.random_state = jitter, random_state
    def fit(self, X, y, groups, records, feature_names):
        log(step="fit", y=list(y), groups=groups.tolist(), records=records.tolist(),
            names=feature_names, jitter=self.jitter)
        self.X = X + self.jitter * np.random.default_rng(self.random_state).normal(size=X.shape)
        self.y = y
    def predict(self, X, groups):
        log(step="predict", groups=groups.tolist())
        return self.y[((X[:, None] - self.X) ** 2).sum(axis=2).argmin(axis=1)]

@hookimpl
def arena_features():
    return {"intervals": Intervals}

@hookimpl
def arena_classifiers():
    return {"nearest": Nearest}
"""


def entry(name="nearest", **options):
    return {"name": name, "features": ["intervals"], "classifier": "nearest"} | options


def classifier_file(name, predict, preamble=""):
    """A plugin file whose classifier has `predict` as the body of its predict method."""
    return (
        f"import os, sys, time\nfrom arena import hookimpl\n{preamble}\n"
        "class Method:\n    def fit(self, X, y): pass\n"
        f"    def predict(self, X):\n        {predict}\n"
        f"@hookimpl\ndef arena_classifiers(): return {{{name!r}: Method}}\n"
    )


class Workbench:
    def __init__(self, folder, data):
        self.folder, self.data, self.out = folder, data, folder / "out"
        self.write("quick.py", QUICK_PLUGINS)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text))
        return path

    def suite(self, *entries, plugins=(), **options):
        values = {
            "name": "trial",
            "data": {"path": str(self.data)},
            "split": SPLIT,
            "repeats": 1,
            "plugins": ["quick.py", *plugins],
            "entries": list(entries) or [entry()],
        } | options
        values = {key: value for key, value in values.items() if value is not None}
        return self.write("suite.yaml", yaml.safe_dump(values, sort_keys=False))

    def run(self, suite, **options):
        """In this process, and without the report and MLflow, which take seconds."""
        (self.folder / "calls.log").write_text("")
        options = {"out": self.out, "jobs": 1, "offline": True, "quiet": True} | options
        with (
            mock.patch("arena.api.publish", return_value=[]),
            mock.patch("arena.api.creating_store"),
            mock.patch("arena.report.publish.write_report"),
        ):
            return arena.run(suite, **options)

    def command(self, *arguments):
        """As `subprocess.run` of `command_line`, but in this process, which has the libraries."""
        out, errors, code = io.StringIO(), io.StringIO(), 0
        with (
            contextlib.chdir(self.folder),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(errors),
            mock.patch.dict(os.environ),
            mock.patch.object(sys, "argv", ["arena", *map(os.fspath, arguments)]),
            mock.patch.object(sys, "path", [str(self.folder), *sys.path]),
            mock.patch("arena.cli.gc"),
        ):
            try:
                arena.cli.main()
            except SystemExit as ended:
                code = ended.code or 0
        return subprocess.CompletedProcess(arguments, code, out.getvalue(), errors.getvalue())

    def export(self, name):
        """Into `model`, without MLflow or a detector to compile. Returns its warnings."""
        from arena.apply.models import saving
        from arena.apply.recalling import recall
        from arena.runner.settings import Settings

        entry = recall(None, Settings(out=self.out, only=[name], offline=True), tasks=saving.TASKS)
        with (
            mock.patch.object(saving, "_write_for_mlflow"),
            mock.patch("arena.apply.models.training.USUAL_DETECTOR", "pan-tompkins"),
        ):
            return saving.export(entry, self.folder / "model", lambda step: None)

    def command_line(self, *arguments):
        return [sys.executable, "-m", "arena", *map(os.fspath, arguments)]

    def calls(self, step):
        lines = (self.folder / "calls.log").read_text().splitlines()
        return [call for call in map(json.loads, lines) if call["step"] == step]

    def cached(self, step):
        """How many results of that step the cache holds."""
        return contents_of(self.folder / "cache" / "jobs").get(step, [0])[0]

    def predictions(self, result, suite="trial"):
        with gzip.open(self.out / suite / result["predictions"], "rt") as file:
            return list(csv.DictReader(file))


def wait_until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def by_name(results):
    return {result["name"]: result for result in results["entries"]}
