"""Finding a database where `wget -r` or an unzipper left it."""

import re
from pathlib import Path

from arena.contracts import Dataset
from arena.data.database import RECORDS_FILE

# A zip file is named after the title on PhysioNet. These differ from the catalog's.
TITLES = {
    "challenge-2017": "AF Classification from a Short Single Lead ECG Recording: "
    "The PhysioNet/Computing in Cardiology Challenge 2017",
    "cudb": "CU Ventricular Tachyarrhythmia Database",
    "ecg-arrhythmia": "A large scale 12-lead electrocardiogram database for arrhythmia study",
    "incartdb": "St Petersburg INCART 12-lead Arrhythmia Database",
    "ptb-xl": "PTB-XL, a large publicly available electrocardiography dataset",
}
WGET_FOLDERS = ("physionet.org/files", "files")
DEEPEST = 3


def folder_of(data: Path, name: str, dataset: Dataset) -> Path:
    """The copy in the data folder; with none, where a download would go."""
    if not dataset.version:
        return data / name
    # Whole titles only: one database's title can be the beginning of another's.
    titles = {_letters(title) for title in (name, dataset.title, TITLES.get(name, name))}

    def unzipped(parent: Path) -> list[Path]:
        ending = f"-{dataset.version}"
        found = sorted(parent.glob(f"*{ending}"))
        return [path for path in found if _letters(path.name.removesuffix(ending)) in titles]

    places = [data / name, *(data / each / name for each in WGET_FOLDERS), *unzipped(data)]
    folder = next(filter(is_filled, places), data / name)
    for _ in range(DEEPEST):
        # Some of PhysioNet's older zip files keep everything in `files`.
        within = [folder / dataset.version, *unzipped(folder), folder / "files"]
        inner = next(filter(is_filled, within), None)
        if inner is None or any(folder.glob("*.hea")) or (folder / RECORDS_FILE).is_file():
            break
        folder = inner
    return folder


def is_filled(folder: Path) -> bool:
    return folder.is_dir() and any(folder.iterdir())


def _letters(title: str) -> str:
    return re.sub(r"[^a-z0-9]", "", title.lower())
