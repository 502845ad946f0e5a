"""Time and memory at ten days against one, of one lead at 125 Hz in each kind of file."""

import contextlib
import gzip
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import edfio
import numpy as np
import psutil
from scipy.signal import resample_poly

from arena import load_record
from benchmarks._commands import arena
from benchmarks.figure import Figure

RATE_HZ, COUNTS_PER_MV = 125, 200
PIECE_S = 1000  # repeated; in text, the number of the piece is the thousands of the time
PIECES_A_DAY = 87
SAMPLE_EVERY_S = 0.01
MOST_TIME, MOST_MEMORY = 12, 2
ENDINGS = (".hea", ".edf", ".npy", ".csv", ".csv.gz")
READ = """
import sys, time
from pathlib import Path
from arena.formats import array_file, edf_file, wfdb_file
from arena.formats.csv_file import rows
from arena.formats.reading import open_recording
from arena.formats.recording import Hints

began = time.process_time()
with open_recording(Path(sys.argv[1]), Hints(fs=125)) as recording:
    print(time.process_time() - began, recording.length)
"""


def measure(data: Path) -> list[Figure]:
    signal = load_record(data / "mitdb/100").ecg.signal[: PIECE_S * 360]
    piece = np.rint(COUNTS_PER_MV * resample_poly(signal, RATE_HZ, 360)).astype("<i2")
    figures = []
    for ending in ENDINGS:
        read, labelled = [], []
        for days in (1, 10):
            with tempfile.TemporaryDirectory(prefix="arena-") as scratch:
                path = Path(scratch, f"long{ending}")
                _write(path, piece, days * PIECES_A_DAY)
                read.append(_read(path, days * PIECES_A_DAY * len(piece)))
                if ending == ".edf":
                    flags = "--out", Path(scratch, "out"), "--data", data, "--offline"
                    if days == 1:  # trains, if the model is not cached
                        arena("annotate", data / "mitdb/100", *flags)
                    cost = arena("annotate", path, *flags, watch_memory=True)
                    labelled.append((cost.seconds, cost.peak_mb))
        figures += _ratios(f"reading {ending}", *read)
        figures += _ratios(f"annotating {ending}", *labelled) if labelled else []
    return figures


def _ratios(name: str, one: tuple[float, float], ten: tuple[float, float]) -> list[Figure]:
    kinds = (
        ("time", MOST_TIME, "{:.2f} s / {:.2f} s"),
        ("memory", MOST_MEMORY, "{:.0f} / {:.0f} MB"),
    )
    return [
        Figure(
            f"{name}, 10 days / 1: {kind}", many / few, at_most=most, detail=text.format(many, few)
        )
        for (kind, most, text), few, many in zip(kinds, one, ten, strict=True)
    ]


def _read(path: Path, length: int) -> tuple[float, float]:
    """Processor seconds, and the peak in MB of a process that does nothing else."""
    with subprocess.Popen([sys.executable, "-c", READ, path], stdout=subprocess.PIPE) as process:
        peak = 0  # sampled, as the system's own figure starts from this process's peak
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, psutil.Process(process.pid).memory_info().rss)
            time.sleep(SAMPLE_EVERY_S)
        said = process.communicate()[0].split()
    if said[1:] != [str(length).encode()]:
        sys.exit(f"{path.name}: not all of its {length:,} samples were read.")
    return float(said[0]), peak / 1e6


def _write(path: Path, piece: np.ndarray, pieces: int) -> None:
    start, body = b"", piece.tobytes()
    if path.suffix == ".hea":
        path.write_text(f"long 1 {RATE_HZ}\nlong.dat 16 {COUNTS_PER_MV}/mV 16 0 0 0 0 II\n")
        path = path.with_suffix(".dat")
    elif path.suffix == ".edf":
        lead = edfio.EdfSignal(piece / COUNTS_PER_MV, RATE_HZ, label="II", physical_dimension="mV")
        body = lead.digital.tobytes()
        header = edfio.Edf([lead]).to_bytes()[:512]
        start = header[:236] + f"{pieces * PIECE_S:<8}".encode() + header[244:]
    elif path.suffix != ".npy":
        start = b"time_s,II (mV)\n"
        rows = enumerate((piece / COUNTS_PER_MV).tolist())
        body = "".join(f"@{at / RATE_HZ:07.3f},{value}\n" for at, value in rows).encode()
    with (
        gzip.open(path, "wb", compresslevel=1) if path.suffix == ".gz" else path.open("wb") as file
    ):
        if path.suffix == ".npy":
            about = {"descr": "<i2", "fortran_order": False, "shape": (pieces * len(piece),)}
            np.lib.format.write_array_header_1_0(file, about)
        file.write(start)
        for number in range(pieces):
            file.write(body.replace(b"@", b"%d" % number) if ".csv" in path.name else body)
