"""Users' text: read as people and spreadsheets really save it, and shown as no more than text."""

import re
import unicodedata
from pathlib import Path

from charset_normalizer import from_bytes

from arena.errors import ArenaError

_USUAL = ["utf_8", "utf_16", "utf_32", "cp1252"]
_WIDE = ["utf_16", "utf_32", "utf_16_le", "utf_16_be"]
# What Windows-1252 would garble: a letter in UTF-8, or a word in another alphabet.
_NOT_CP1252 = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\x80-\xff]{4}")
_DIRECTION_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def read_bytes(path: Path, size: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None


def encoding_of(content: bytes) -> str:
    """Almost any bytes are valid UTF-16, so that is on offer only with a mark or many zeros."""
    offered = _WIDE if 4 * content.rstrip(b"\0").count(0) > len(content) else _USUAL
    matches = from_bytes(content, cp_isolation=offered, threshold=100, preemptive_behaviour=False)
    fitting = [each.encoding for each in matches]  # best first, but `°C` looks better as `Â°C`
    return fitting[0] if fitting and "utf_8" not in fitting else "utf_8"


def decoded(content: bytes) -> str:
    return content.decode(encoding_of(content), "replace")


def read_text(path: str | Path) -> str:
    """A user's text file in UTF-8, -16, -32 or Windows-1252, with plain line ends and spaces."""
    return text_of(read_bytes(Path(path)), path)


def text_of(content: bytes, path: str | Path) -> str:
    encoding = encoding_of(content)
    try:
        is_garbled = encoding == "cp1252" and _NOT_CP1252.search(content)
        text = content.decode("utf_8" if is_garbled else encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ArenaError(
            f"{path}:{line}: is not UTF-8, UTF-16 or Windows-1252 text. Save the file as UTF-8."
        ) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")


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
