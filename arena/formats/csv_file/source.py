"""The lines of a text file, gzipped or not, within the limits on their size."""

import contextlib
import gzip
import io
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

from arena.errors import ArenaError
from arena.formats.files.text import encoding_of

LONGEST_LINE = 65_536  # characters
MOST_BYTES = 64 * 10**9
# An ECG packs to a fifth or so. What packs far better is padding, and would take hours to read.
MOST_PACKING, PACKING_JUDGED_FROM = 200, 2**23
HEAD_CHARACTERS = 200_000
ONE_SAMPLE_A_ROW = "Give each sample a row of its own, or add a reader plugin for this layout."


def is_packed(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def head_of(path: Path) -> tuple[str, list[str]]:
    """The encoding and the first lines. Digits are the same in every code page."""
    if path.stat().st_size > MOST_BYTES:
        raise _too_large(path)
    with _opened(path) as (content, _):
        start = content.read(HEAD_CHARACTERS)
    if len(start) == HEAD_CHARACTERS:  # cut between two characters, in any encoding
        start = start[: next((at for at in range(len(start) - 4, 0, -4) if start[at] < 128), 0)]
    encoding = encoding_of(start)
    if "\0" in start.decode(encoding, "replace").rstrip("\0"):
        raise ArenaError(
            f"{path}: is not WFDB, EDF or text, nor named .npy, .npz or .mat. If it is an archive, "
            "unpack it; otherwise export the signal as CSV or EDF, or add a reader plugin."
        )
    blocks = islice(lines_of(path, encoding), HEAD_CHARACTERS // LONGEST_LINE + 1)
    return encoding, [line for block in blocks for line in block]


def lines_of(path: Path, encoding: str) -> Iterator[list[str]]:
    """All the lines, many at a time. Each has its line end, but for a last one that has none."""
    with _opened(path) as (content, stored):
        file = io.TextIOWrapper(content, encoding.replace("utf_8", "utf_8_sig"), "replace")
        count = size = 0
        while text := file.read(LONGEST_LINE):
            text += file.readline(LONGEST_LINE + 1)
            lines = io.StringIO(text).readlines()
            count, size = count + len(lines), size + len(text)
            if len(lines[-1].rstrip("\n")) > LONGEST_LINE:  # the others fit in one read
                raise ArenaError(
                    f"{path}:{count}: is longer than the limit of {LONGEST_LINE:,} characters. "
                    f"{ONE_SAMPLE_A_ROW}"
                )
            if size > MOST_BYTES:
                raise _too_large(path)
            if size > max(PACKING_JUDGED_FROM, MOST_PACKING * stored.tell()):
                raise ArenaError(
                    f"{path}: unpacks to over {MOST_PACKING} times its size, which no ECG does. "
                    "If it is one all the same, unpack it first."
                )
            yield lines


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, IO[bytes]]]:
    """The content, and the file that it comes from."""
    try:
        with path.open("rb") as file:
            yield gzip.GzipFile(fileobj=file) if is_packed(path) else file, file
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise ArenaError(f"{path}: is a truncated or damaged gzip file.") from None
    except UnicodeError:
        raise ArenaError(f"{path}: is not readable text. Save the file as UTF-8.") from None


def _too_large(path: Path) -> ArenaError:
    return ArenaError(f"{path}: has over {MOST_BYTES // 10**9} GB of text, the limit. Split it.")
