"""Seeded cohorts of simulated patients, written as WFDB records.

They let the arena run without a download, and stand for conditions that no open database holds
in enough patients. A score on them shows that a method works, not what it is worth.
"""

import hashlib
import shutil
from pathlib import Path

from arena.errors import ArenaError, unknown
from arena.formats.files.folders import cache_folder

COHORTS = {
    "simulated-mitdb": "Simulated patients under the record names of MIT-BIH's DS1 and DS2",
    "simulated-acharya": "Simulated patients with the eight rhythms of Acharya et al. 2004",
    "simulated-dalal": "Simulated patients with the four conditions of Dalal and Birok",
    "simulated-abdul-jabbar": "Simulated patients with the five conditions of Abdul-Jabbar 2014",
}


def cohort_folder(name: str) -> Path:
    """The folder of one of `COHORTS`, written to the cache on first use."""
    if name not in COHORTS:
        raise ArenaError(unknown("simulated cohort", name, COHORTS))
    folder = cache_folder() / "simulated" / f"{name}-{_source_key()}"
    if not (folder / "RECORDS").is_file():
        try:
            _write_once(name, folder)
        except OSError as error:
            raise ArenaError(f"{folder}: cannot be written: {error.strerror}.") from None
    return folder


def _source_key() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def _write_once(name: str, folder: Path) -> None:
    from filelock import FileLock

    from arena.data.simulated.cohorts import write_cohort

    folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.with_suffix(".lock")):
        if (folder / "RECORDS").is_file():  # another process was first
            return
        draft = folder.with_suffix(".part")
        for leftover in (draft, folder):
            shutil.rmtree(leftover, ignore_errors=True)
        write_cohort(name, draft)
        draft.rename(folder)
