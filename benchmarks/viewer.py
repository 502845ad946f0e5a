"""The page of `arena annotate` for a day at 360 Hz: MIT-BIH's unpaced records, end to end."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import cycle
from pathlib import Path

import wfdb

from arena.data.catalog.mitdb import HALVES
from benchmarks._commands import arena
from benchmarks.annotate import COUNTS_PER_MV, DAY_SAMPLES, RATE_HZ, ZERO
from benchmarks.figure import Figure

DRAWN = "#paper[data-start]"


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
        folder = Path(scratch)
        write_day(data / "mitdb", folder)
        flags = "--out", folder / "out", "--data", data, "--offline"
        arena("annotate", folder / "day.hea", *flags)
        page = folder / "out/day.html"
        size = Figure("a day's page: MB", page.stat().st_size / 1e6, at_most=25)
        return [size, *browsed(page)]


def browsed(file: Path) -> Iterator[Figure]:
    """The time that the page's own process takes, which other programs do not lengthen."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, spent = browser.new_page(), 0.0
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable")
        for name, act, most in (
            ("open and draw it", partial(page.goto, file.as_uri()), 3),
            ("follow a click on the timeline", partial(page.click, "#timeline"), 0.5),
        ):
            began = time.perf_counter()
            act()
            page.wait_for_selector(DRAWN)
            waited = f"{time.perf_counter() - began:.1f} s by the clock"
            metrics = tools.send("Performance.getMetrics")["metrics"]
            cpu = next(each["value"] for each in metrics if each["name"] == "ProcessTime")
            yield Figure(f"Chromium's CPU s to {name}", cpu - spent, at_most=most, detail=waited)
            spent = cpu


def write_day(mitdb: Path, folder: Path) -> None:
    names, written = cycle([*HALVES["ds1"], *HALVES["ds2"]]), 0
    with (folder / "day.dat").open("wb") as file:
        while written < DAY_SAMPLES:
            counts = wfdb.rdrecord(str(mitdb / next(names)), physical=False).d_signal - ZERO
            file.write(counts[: DAY_SAMPLES - written].astype("<i2").tobytes())
            written += len(counts)
    signals = (f"day.dat 16 {COUNTS_PER_MV}/mV 16 0 0 0 0 {lead}\n" for lead in ("MLII", "V1"))
    (folder / "day.hea").write_text(f"day 2 {RATE_HZ} {DAY_SAMPLES}\n{''.join(signals)}")
