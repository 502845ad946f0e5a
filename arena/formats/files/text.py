"""Users' text: read as people and spreadsheets really save it, and shown as no more than text."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

from arena.errors import ArenaError

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES = 4096
_DIRECTION_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def start_of(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(min(size, os.fstat(file.fileno()).st_size or size))
    except OSError as error:
        raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None


def encoding_of(path: Path) -> str:
    return encoding_in(start_of(path, _SNIFFED_BYTES))


def encoding_in(content: bytes) -> str:
    """The encoding that a file's first bytes show; UTF-8 if they show none."""
    start = content[:_SNIFFED_BYTES]
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Unmarked UTF-16 of mostly Latin text has a zero in every other byte.
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return "utf-8-sig"


def read_text(path: str | Path) -> str:
    """A user's text file in UTF-8, -16, -32 or Windows-1252, with plain line ends and spaces."""
    path = Path(path)
    encoding = encoding_of(path)
    content = path.read_bytes()
    try:
        text = content.decode(encoding if _is_unicode(content, encoding) else "cp1252")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ArenaError(
            f"{path}:{line}: is not UTF-8, UTF-16 or Windows-1252 text. Save the file as UTF-8."
        ) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")


def _is_unicode(content: bytes, encoding: str) -> bool:
    """Or else Windows-1252: no UTF-8 at all, and accents among plain letters, as in French."""
    if encoding != "utf-8-sig" or content.startswith(codecs.BOM_UTF8) or b"\0" in content:
        return True
    has_utf8 = not content.decode(errors="ignore").isascii()
    return has_utf8 or content.isascii() or bool(re.search(rb"[\x80-\xff]{4}", content))


def plain(text: str) -> str:
    """Text on one line, with whatever could steer a terminal written out as an escape."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in ("Cc", "Cs") or char in _DIRECTION_CONTROLS
        else char
        for char in re.sub(r"\s+", " ", text).strip()
    )
