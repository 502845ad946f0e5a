"""Results folders and MLflow stores that earlier releases wrote, from `released/`."""

import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path


def unpacked(release, folder):
    """The results folder, as if that release had run in `folder`."""
    with tarfile.open(Path(__file__).parent / f"released/{release}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    out = folder / "arena-results"
    for path in [out / "mlflow.sql", *folder.rglob("origin.json"), *folder.rglob("owner*")]:
        path.write_text(path.read_text("utf-8").replace("/HOME", folder.as_posix()), "utf-8")
    with closing(sqlite3.connect(out / "mlflow.db")) as database:
        database.executescript((out / "mlflow.sql").read_text("utf-8"))
    return out
