"""The page of `arena annotate` for a day at 360 Hz: MIT-BIH's unpaced records, end to end."""

import shutil
import tempfile
import time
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
        opening, jump = browsed(page)
        return [
            Figure("a day's page: MB", page.stat().st_size / 1e6, at_most=25),
            Figure("seconds until it is drawn in Chromium", opening, at_most=5),
            Figure("seconds from a click on the timeline to the signal", jump, at_most=1),
        ]


def browsed(file: Path) -> tuple[float, float]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, began = browser.new_page(), time.perf_counter()
        page.goto(file.as_uri())
        page.wait_for_selector(DRAWN)
        opened = time.perf_counter()
        page.click("#timeline")
        page.wait_for_selector(DRAWN)
        return opened - began, time.perf_counter() - opened


def write_day(mitdb: Path, folder: Path) -> None:
    names, written = cycle([*HALVES["ds1"], *HALVES["ds2"]]), 0
    with (folder / "day.dat").open("wb") as file:
        while written < DAY_SAMPLES:
            counts = wfdb.rdrecord(str(mitdb / next(names)), physical=False).d_signal - ZERO
            file.write(counts[: DAY_SAMPLES - written].astype("<i2").tobytes())
            written += len(counts)
    signals = (f"day.dat 16 {COUNTS_PER_MV}/mV 16 0 0 0 0 {lead}\n" for lead in ("MLII", "V1"))
    (folder / "day.hea").write_text(f"day 2 {RATE_HZ} {DAY_SAMPLES}\n{''.join(signals)}")
