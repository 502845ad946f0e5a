"""Running a bundle's own code again, and saying how near it comes to the bundle's figures."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from arena.board.bundles.folder import CODE
from arena.board.bundles.recipe import SUITE, suite_values
from arena.board.checking import Checked
from arena.board.difference import Comparison, Side
from arena.board.model import Results
from arena.board.official import how_near, same_counts
from arena.board.rescoring import Rescorers
from arena.data.suite.document import as_yaml
from arena.errors import listed
from arena.formats.files.writing import write_whole
from arena.tasks.scoring.predictions import Mismatch

TIME_LIMIT_S = 7 * 86_400  # its fits may rightly take hours


def rerun(checked: Checked, rescorers: Rescorers) -> str:
    """Raises `Mismatch` if it fails, or if the test patients tell the two results apart."""
    results, stored = _run(checked, rescorers), checked.entry
    ours, lacking = results.entries[0], checked.bundle.card.not_carried
    if ours.status != "ok":
        raise Mismatch(_failed(str(ours.error), lacking))
    said = how_near(results, ours, stored)
    (ranking,) = results.model_copy(update={"entries": [ours, stored]}).rankings()
    patients = {id: who for id, who in ranking.patients.items() if id in stored.records}
    pair = Comparison(Side(results, ranking, ours), Side(results, ranking, stored), patients)
    low, high = pair.difference().interval or (0, 0)
    if not (same_counts(ours, stored) or low <= 0 <= high):
        raise Mismatch(
            f"its code was run again. {said} That is more than patients and seeds explain."
        )
    return f"Its code was run again. {said}"


def _run(checked: Checked, rescorers: Rescorers) -> Results:
    card = checked.bundle.card
    with tempfile.TemporaryDirectory(prefix="arena-rerun-") as scratch:
        code = shutil.copytree(checked.bundle.folder / CODE, Path(scratch, CODE))
        values = suite_values(code / SUITE, rescorers.data)
        if card.condition:
            values["conditions"] = {card.condition: values["conditions"][card.condition]}
        write_whole(code / SUITE, as_yaml(values))
        # So that the bundle's copy of a package counts as installed, and before any other copy.
        for name, entry_point in card.packages.items():
            about = code / f"{name.replace('-', '_').replace(':', '_')}-0.dist-info"
            write_whole(about / "METADATA", f"Name: {name}\nVersion: 0\n")
            write_whole(about / "entry_points.txt", f"[arena]\nplugin = {entry_point}\n")
        path = os.pathsep.join(filter(None, [str(code), os.environ.get("PYTHONPATH")]))
        file, out = Path(scratch, "results.json"), Path(scratch, "out")
        command = [sys.executable, "-m", "arena", "run", str(code / SUITE), "--no-cache"]
        command += ["--data", str(rescorers.data.resolve()), "--out", str(out), "--json", str(file)]
        command += ["--no-official", "--time-limit", str(TIME_LIMIT_S)]
        command += ["--tracking-uri", f"sqlite:///{out / 'mlflow.db'}"]
        command += ["--offline"] if rescorers.offline else []
        environment = os.environ | {"PYTHONPATH": path}
        done = subprocess.run(command, cwd=code, env=environment, capture_output=True, text=True)
        results = Results.model_validate_json(file.read_bytes()) if file.is_file() else None
    if not (results and results.entries):
        absent = results and [f"it needs {listed(each.needs)}." for each in results.not_installed]
        raise Mismatch(_failed((absent or done.stderr.splitlines() or [""])[-1], card.not_carried))
    return results


def _failed(why: str, lacking: list[str]) -> str:
    return f"its code did not run: {why}" + (f" It lacks {listed(lacking)}." if lacking else "")
