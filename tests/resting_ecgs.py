"""A folder of drawn twelve-lead records, whose labels can be read off their signals."""

import numpy as np
import yaml

from arena.formats.lead_set import STANDARD

LABELS = ("fast", "tall", "upside down")
SECONDS = 6
SPLIT = {
    side: [f"r{number}" for number in numbers]
    for side, numbers in {"train": range(24), "valid": range(24, 32), "test": range(32, 48)}.items()
}
NETWORK = """
import torch
from torch import nn

class Net(nn.Module):
    def __init__(self, leads, classes):
        super().__init__()
        self.body = nn.Sequential(nn.Conv1d(leads, 16, 5, 2), nn.BatchNorm1d(16), nn.ReLU())
        self.head = nn.Sequential(nn.Dropout(0.1), nn.Linear(32, classes))
    def forward(self, x):
        x = self.body(x)
        return self.head(torch.cat([x.mean(2), x.amax(2)], 1))
"""
# It never looks at the beats.
LEVELS = """
import numpy as np

class Levels:
    per_segment = True
    def extract(self, ecg, beats):
        return np.r_[ecg.leads.max(axis=0), ecg.leads.mean(axis=0)][None]
"""


def labels_of(number):
    return [name for bit, name in enumerate(LABELS) if number >> bit & 1]


def signal_of(number, fs=100):
    """In mV. `tall` shows in V5 alone, and `upside down` in lead I alone."""
    own, random = labels_of(number), np.random.default_rng(number)
    times, interval = np.arange(SECONDS * fs) / fs, 0.5 if "fast" in own else 0.9
    beats = np.arange(0.3, SECONDS, interval * random.uniform(0.9, 1.1))
    heights = random.uniform(0.7, 1.3, len(STANDARD))
    heights[STANDARD.index("V5")] *= 1.6 if "tall" in own else 1
    heights[0] *= -1 if "upside down" in own else 1
    pulses = np.exp(-(((times[:, None] - beats) / 0.02) ** 2)).sum(axis=1)
    return np.round(np.outer(pulses, heights) + random.normal(0, 0.02, (len(times), 12)), 3)


def write_record(folder, name, leads, names=STANDARD, fs=100, comment=""):
    lines = [f"{name} {len(names)} {fs} {len(leads)}"]
    lines += [f"{name}.dat 16 1000/mV 16 0 0 0 0 {each}" for each in names]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.hea").write_text("\n".join(lines) + f"\n{comment}")
    (folder / f"{name}.dat").write_bytes(np.rint(1000 * leads).astype("<i2").tobytes())


def write_ward(bench):
    """48 records in `ward`, of whom the last two are one person, and `labels.csv`."""
    rows = ["record,patient,labels"]
    for number in range(48):
        write_record(bench.folder / "ward", f"r{number}", signal_of(number))
        rows.append(f"r{number},p{min(number, 46)},{';'.join(labels_of(number))}")
    bench.write("labels.csv", "\n".join(rows) + "\n")
    bench.write("net.py", NETWORK)
    bench.write("levels.py", LEVELS)


def ward_suite(bench, *entries, **options):
    values = {
        "name": "trial",
        "task": "multilabel",
        "data": {"path": "ward"},
        "split": SPLIT,
        "multilabel": {"table": "labels.csv"},
        "repeats": 1,
        "entries": list(entries) or [probe()],
    }
    return bench.write("suite.yaml", yaml.safe_dump(values | options, sort_keys=False))


def probe(name="probe", **options):
    usual = {"features": "levels.py:Levels", "transform": "standardize"}
    return {"name": name, "classifier": "sklearn.linear_model:LogisticRegression"} | usual | options


def network(name="net", **training):
    training = {"epochs": 12, "batch_size": 8, "learning_rate": 0.02, "crop": 2.5} | training
    return {"name": name, "classifier": "net.py:Net", "training": training}
