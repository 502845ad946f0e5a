"""The database and its suite, on made-up strips in its layout."""

import hashlib
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from loopback_mirror import files_in, serving
from workbench import ROOT, by_name

from arena import ArenaError
from arena.board.model import Results
from arena.data.library import Library
from arena.data.verification import verify
from arena.report.html.methods import methods

NAME = "challenge-2017"


def write_challenge(folder, labels="NAO~"):
    """Strips of spikes, at a rate for each label. The noisy ones are flat."""
    training, names = (
        folder / "training",
        [f"A0{n % 9}/A0{n % 9}{n:03}" for n in range(len(labels))],
    )
    for number, (name, label) in enumerate(zip(names, labels, strict=True)):
        path, counts = training / name, np.full(2700 + 30 * number, number, "<i2")
        if period := {"N": 270, "A": 130, "O": 420}.get(label):
            since = np.arange(len(counts)) % (period + number) - 60
            counts += (1000 * np.exp(-((since / 4) ** 2))).astype("<i2")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".mat").write_bytes(bytes(24) + counts.tobytes())
        path.with_suffix(".hea").write_text(
            f"{path.name} 1 300 {len(counts)}\n{path.name}.mat 16+24 1000/mV 16 0 0 0 0 ECG\n"
        )
    (training / "RECORDS").write_text("\n".join(names))
    (training / "REFERENCE.csv").write_text(
        "\n".join(map(",".join, zip(names, labels, strict=True)))
    )
    sums = (
        f"{hashlib.md5(data).hexdigest()}  {file}\n" for file, data in files_in(training).items()
    )
    (training / "MD5SUMS").write_text("".join(sums))
    (folder / "validation").mkdir()
    for file in training.glob("A00/*"):
        (folder / "validation" / file.name).write_bytes(file.read_bytes())
    return folder


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    with serving(tmp_path / "served") as server:
        monkeypatch.setenv("ARENA_MIRROR", server.address)
        yield server


@pytest.mark.parametrize("layout", [NAME, f"{NAME}/1.0.0"])
def test_only_training_is_downloaded(mirror, tmp_path, layout):
    served = files_in(write_challenge(mirror.root / layout))
    database = Library(tmp_path / "data").open(NAME)
    assert files_in(database.folder) == {k: v for k, v in served.items() if "validation" not in k}
    assert vars(verify(database)) == {"summed": 10, "unsummed": 0, "faults": []}


def test_a_file_that_fails_its_md5_is_refused_everywhere(mirror, tmp_path):
    signal = write_challenge(mirror.root / NAME) / "training/A01/A01001.mat"
    signal.write_bytes(signal.read_bytes()[::-1])
    with pytest.raises(ArenaError, match=r"A01001\.mat: its checksum"):
        Library(tmp_path / "data").open(NAME)
    database = Library(mirror.root).open(NAME)
    assert verify(database).faults == [
        f"{signal}: its checksum is not the one in training/MD5SUMS."
    ]
    with pytest.raises(ArenaError, match="not the one in training/MD5SUMS"):
        database.signal_files("training/A01/A01001")


def test_without_its_list_validation_is_still_left_out(tmp_path):
    (write_challenge(tmp_path / NAME / "1.0.0", "NA") / "training/RECORDS").unlink()
    database = Library(tmp_path).open(NAME)
    assert database.sets() == {"A00": ["training/A00/A00000"], "A01": ["training/A01/A01001"]}


@pytest.mark.parametrize(
    "place", ["training2017", NAME, f"{NAME}/training2017", f"{NAME}/training"]
)
def test_the_flat_zip_has_the_same_records_as_the_download(tmp_path, place):
    nested = Library(write_challenge(tmp_path / "a" / NAME).parent).open(NAME)
    (folder := tmp_path / "b" / place).mkdir(parents=True)
    for file, content in files_in(nested.folder / "training").items():
        is_list = "/" not in file
        content = re.sub(rb"A0\d/", b"", content) if is_list else content
        if file != "MD5SUMS":
            (folder / file.rpartition("/")[2]).write_bytes(content)
    flat = Library(tmp_path / "b", offline=True).open(NAME)
    assert (flat.records, flat.statements()) == (nested.records, nested.statements())
    assert all(flat.signal_files(each) == nested.signal_files(each) for each in flat.records)
    assert not verify(flat).faults
    assert Library(tmp_path / "b").recording(Path(NAME, flat.records[1])) == folder / "A01001.hea"


@pytest.mark.parametrize(
    ("line", "said"), [("A00/A00000,A", "a second label"), ("A00/A00009,X", "one of N A O ~")]
)
def test_a_faulty_label_is_refused(tmp_path, line, said):
    training = write_challenge(tmp_path / NAME, "N") / "training"
    (training / "REFERENCE.csv").write_text(f"A00/A00000,N\n{line}\n")
    with pytest.raises(ArenaError, match=r"REFERENCE\.csv: its checksum"):
        Library(tmp_path).open(NAME).statements()
    (training / "MD5SUMS").unlink()
    with pytest.raises(ArenaError, match=rf"REFERENCE\.csv:2: .*{said}"):
        Library(tmp_path).open(NAME).statements()


def test_every_real_record_has_one_label(database):
    real = Library(database(NAME).parent).open(NAME)
    labels = {record: label for record, label, _ in real.statements()}
    assert {labels[record] for record in real.records} == {"N", "A", "O", "~"}


def test_the_suite_scores_every_strip_and_says_that_folds_are_by_record(bench):
    write_challenge(bench.folder / "data" / NAME, "NNNAAAOOO~~~")
    house, hannun, *_, majority = yaml.safe_load((ROOT / "suites/af.yaml").read_text())["entries"]
    house["classifier"]["boosted-trees"] |= {"max_iter": 10, "min_samples_leaf": 1}
    hannun["features"][0]["signal"]["seconds"], hannun["training"]["epochs"] = 5.12, 1
    hannun["classifier"]["hannun2019"]["width"] = 1
    suite = {
        "extends": "af",
        "split": {"patient-folds": {"folds": 3}},
        "entries": [house, hannun, majority],
    }
    results = bench.run(bench.write("few.yaml", yaml.safe_dump(suite)), data=bench.folder / "data")
    entries = by_name(results)
    assert [sum(each["confusion"].values()) for each in entries.values()] == [12, 12, 12]
    # One class is called: its F1 is 2 * 3 / (3 + 12), and the other two have none.
    assert entries["majority"]["metrics"]["challenge_f1"] == pytest.approx(0.4 / 3)
    low, high = entries["house"]["intervals"]["challenge_f1"]
    assert low < 0.6 < entries["house"]["metrics"]["challenge_f1"] <= high
    assert entries["house"]["groups"]["unguided"]["patients"] == 3
    assert f"{NAME} names no people, so folds and intervals are by record" in str(results["notes"])
    text = methods(Results.model_validate(results))
    assert "3 folds of records, on 12 records." in text and "names no people" in text
    assert "No patient was in both" not in text
