"""How well `arena annotate` knows its limits, on the data that its rules were not designed on."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from arena import load_record
from arena.data.catalog.mitdb import HALVES
from benchmarks._commands import arena
from benchmarks.alarms import WITH_FIBRILLATION, false_alarms
from benchmarks.figure import Figure

STRIP_S = 30
FIRST_STRIP_KEPT_ASIDE = "A06"
STRIPS = {"N": "normal", "A": "AF", "O": "other", "~": "noisy"}
NOISES = {"bw": "wander", "em": "electrode motion", "ma": "muscle noise"}
PACED_KEPT_ASIDE = ("104", "107")
EPISODES = {"af": "AF", "vf": "VF", "pauses": "pause"}
RATES = {"se": "Se", "ppv": "+P"}


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
        parts = _ventricular, _atrial, _paced, _handheld, _noise
        return [each for part in parts for each in part(data, Path(scratch, part.__name__))]


def _ventricular(data: Path, folder: Path) -> Iterator[Figure]:
    records = [data / f"cudb/cu{number:02}" for number in range(2, 36, 2)]
    _annotate(records, data, folder)
    yield from _episodes("vf", data / "cudb", folder)
    strips = []
    for record in map(load_record, records):
        marks, size = record.annotations, round(STRIP_S * record.ecg.fs)
        for start in marks.samples[marks.symbols == "["]:
            ends = marks.samples[(marks.symbols == "]") & (marks.samples > start)]
            end = ends[0] if len(ends) else len(record.ecg.signal)
            strips += [record.ecg.signal[at:][:size] for at in range(start, end - size, size)]
    table = _annotate(_saved(strips, folder / "strips"), data, folder / "out", "--fs", 250)
    share = (table.beats_N >= 5).mean()
    yield Figure(
        "30 s strips of VF: given five N or more", share, at_most=0.15, detail=f"of {len(table)}"
    )


def _atrial(data: Path, folder: Path) -> Iterator[Figure]:
    table = _annotate([data / "mitdb" / name for name in HALVES["ds2"]], data, folder)
    yield from _episodes("af", data / "mitdb", folder)
    yield from _episodes("pauses", data / "mitdb", folder)
    yield Figure("DS2: share of the time analysed", table.analysed_share.mean())
    yield Figure("DS2: seconds taken for VF", table.vf_s.sum())
    scored = _scores(data / "mitdb", folder)["records"]
    cells = sum((Counter(scored[name]["confusion"]) for name in WITH_FIBRILLATION), Counter[str]())
    yield false_alarms("DS2 with fibrillation", cells, 0.03)


def _paced(data: Path, folder: Path) -> Iterator[Figure]:
    _annotate([data / "mitdb" / name for name in PACED_KEPT_ASIDE], data, folder)
    for name, scored in _scores(data / "mitdb", folder)["records"].items():
        paced = {cell: count for cell, count in scored["confusion"].items() if cell[0] == "Q"}
        found, whole = paced.get("Qq", 0), sum(paced.values())
        detail = f"{found} of {whole}"
        yield Figure(f"mitdb/{name}: paced or fused, and Q", found / whole, 0.9, detail=detail)


def _handheld(data: Path, folder: Path) -> Iterator[Figure]:
    source = data / "challenge-2017/training"
    labels = pandas.read_csv(source / "REFERENCE.csv", names=["record", "label"])
    labels = labels[labels.record >= FIRST_STRIP_KEPT_ASIDE]
    table = _annotate([source / name for name in labels.record], data, folder)
    for label, strips in table.groupby(labels.label.to_numpy()):
        name, count, is_normal = f"{STRIPS[label]} strips", f"of {len(strips)}", label == "N"
        read = (strips.analysed_share > 0.5).mean()
        yield Figure(f"{name}: mostly read", read, 0.97 if is_normal else None, None, count)
        yield Figure(f"{name}: mostly taken for AF", (strips.af_s > strips.length_s / 2).mean())
        if is_normal:
            alarms = (strips.beats_S + strips.beats_V + strips.beats_F > 0).mean()
            yield Figure(f"{name}: given any S, V or F", alarms, at_most=0.15)
            yield Figure(f"{name}: given any VF", (strips.vf_s > 0).mean())


def _noise(data: Path, folder: Path) -> Iterator[Figure]:
    for kind, name in NOISES.items():
        leads = load_record(data / "nstdb" / kind, annotator=None).ecg.leads
        halves = _saved(list(leads[len(leads) // 2 :].T), folder / kind)
        table = _annotate(halves, data, folder / f"{kind}-out", "--fs", 360)
        yield Figure(f"{name} alone: found unreadable", 1 - table.analysed_share.mean())


def _saved(signals: list[np.ndarray], folder: Path) -> list[Path]:
    folder.mkdir(parents=True)
    for number, signal in enumerate(signals):
        np.save(folder / f"{number}.npy", signal)
    return [folder]


def _annotate(files: list[Path], data: Path, out: Path, *flags: object) -> pandas.DataFrame:
    arena("annotate", *files, "--out", out, "--data", data, "--offline", "--units", "mV", *flags)
    return pandas.read_csv(out / "summary.csv")


def _scores(database: Path, folder: Path) -> dict[str, Any]:
    scores = folder / "scores.json"
    arena("score", database, "--test", "arena", "--test-dir", folder, "--from", 0, "--json", scores)
    return json.loads(scores.read_text())


def _episodes(kind: str, database: Path, folder: Path) -> Iterator[Figure]:
    for counted, rates in _scores(database, folder)["gross"][kind].items():
        for rate, (found, whole) in rates.items():
            name = f"{database.name}: {EPISODES[kind]} {counted} {RATES[rate]}"
            yield Figure(name, found / whole, detail=f"{found:.0f} of {whole:.0f}")
