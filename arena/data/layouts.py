"""Finding a database where `wget -r` or an unzipper left it."""

import re
from pathlib import Path

from arena.contracts import Dataset
from arena.data.catalog import CATALOG
from arena.data.database import RECORDS_FILE
from arena.formats.files.folders import is_filled

# A zip file is named after the title on PhysioNet. These differ from the catalog's.
TITLES = {
    "challenge-2017": "AF Classification from a Short Single Lead ECG Recording: "
    "The PhysioNet/Computing in Cardiology Challenge 2017",
    "cudb": "CU Ventricular Tachyarrhythmia Database",
    "ecg-arrhythmia": "A large scale 12-lead electrocardiogram database for arrhythmia study",
    "ptb-xl": "PTB-XL, a large publicly available electrocardiography dataset",
}
WGET_FOLDERS = ("physionet.org/files", "files")
FLAT_ZIP = "training2017"
WITH_SIGNALS = "-signals"  # a download beside a copy that has beat times alone
DEEPEST = 3


def folder_of(data: Path, name: str, dataset: Dataset) -> Path:
    """The copy in the data folder; with none, where a download would go."""
    if not dataset.version:
        return data / name
    places = [data / f"{name}{WITH_SIGNALS}", data / name]
    places += [*(data / each / name for each in WGET_FOLDERS), *_unzipped(data, name, dataset)]
    return _innermost(next(filter(is_filled, places), data / name), name, dataset)


def published_copy(folder: Path) -> tuple[str, Path] | None:
    """The catalog's name and the records' folder, if `wget` or an unzipper left this one."""
    for name, dataset in CATALOG.items():
        outer = (folder, *folder.parents[: DEEPEST - 1])
        for place in (p for p in outer if p.name == name or _is_unzipped(p, name, dataset)):
            inner = _innermost(place, name, dataset)
            if inner.name != name and inner.is_relative_to(folder):
                return name, inner
    return None


def _innermost(folder: Path, name: str, dataset: Dataset) -> Path:
    for _ in range(DEEPEST):
        # Some of PhysioNet's older zip files keep everything in `files`.
        unzipped = (path for path in _unzipped(folder, name, dataset) if path.name != FLAT_ZIP)
        within = [folder / str(dataset.version), *unzipped, folder / "files"]
        inner = next(filter(is_filled, within), None)
        if inner is None or any(folder.glob("*.hea")) or (folder / RECORDS_FILE).is_file():
            break
        folder = inner
    return folder


def _unzipped(parent: Path, name: str, dataset: Dataset) -> list[Path]:
    found = [*sorted(parent.glob(f"*-{dataset.version}")), parent / FLAT_ZIP]
    return [path for path in found if _is_unzipped(path, name, dataset)]


def _is_unzipped(folder: Path, name: str, dataset: Dataset) -> bool:
    """Whole titles only: one database's title can be the beginning of another's."""
    if folder.name == FLAT_ZIP:
        return name == "challenge-2017"
    title, _, version = folder.name.rpartition("-")
    titles = map(_letters, (name, dataset.title, TITLES.get(name, name)))
    return version == dataset.version and _letters(title) in titles


def _letters(title: str) -> str:
    return re.sub(r"[^a-z0-9]", "", title.lower())
