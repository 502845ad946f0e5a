"""WFDB headers, and the files that they name.

They are parsed here because wfdb drops what is not ASCII, so that µV becomes V, and stops short
in a number such as 2.0E2, without a word in either case.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PurePosixPath

from arena.errors import ArenaError
from arena.formats.files.text import decoded, read_bytes

BYTES_PER_SAMPLE = {
    **dict.fromkeys(("8", "80"), 1.0),
    **dict.fromkeys(("16", "61", "160"), 2.0),
    **dict.fromkeys(("310", "311"), 4 / 3),
    **{"212": 1.5, "24": 3.0, "32": 4.0},
}
NOTHING = "~"  # in place of a file or a segment
DEFAULT_RATE_HZ, DEFAULT_GAIN = 250.0, 200.0
MOST_HEADER_BYTES = 2**24
MOST_PADDING_BYTES = 1024  # older tools fill up a signal file's last block

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_RATE = re.compile(rf"({_NUMBER})(?:/{_NUMBER})?(?:\({_NUMBER}\))?")
_SIGNAL = re.compile(
    rf"(?P<file>\S+)\s+(?P<format>\d+)(?:x(?P<per_frame>\d+))?(?::(?P<skew>\d+))?"
    rf"(?:\+(?P<offset>\d+))?"
    rf"(?:\s+(?P<gain>{_NUMBER})(?:\((?P<baseline>{_NUMBER})\))?"
    rf"(?:/(?P<unit>\S*)|(?P<joined>[^\W\d]+))?(?P<numbers>(?:\s+{_NUMBER}(?!\S)){{0,5}}))?"
    r"(?:\s+(?P<name>.*))?"
)


@dataclass(frozen=True)
class SignalSpec:
    """`gain` is 0 where the header gives none."""

    file: str
    format: str
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: float
    unit: str
    first_value: int
    checksum: int
    name: str


@dataclass(frozen=True)
class WfdbHeader:
    """`fs` and `sig_len` count frames. Each of `segments` has its length, and None for a gap."""

    path: Path
    fs: float
    sig_len: int
    signals: list[SignalSpec] = field(default_factory=list)
    segments: list[tuple["WfdbHeader | None", int]] = field(default_factory=list)

    @property
    def parts(self) -> list["WfdbHeader"]:
        """The headers that describe signals: the record's own, or those of its segments."""
        return [part for part, _ in self.segments or [(self, 0)] if part and part.signals]


def checked_header(path: Path, is_segment: bool = False) -> WfdbHeader:
    """A header, with those of its segments. No message quotes it: it may name the patient."""
    if not path.is_file():
        raise ArenaError(f"{path}: the header file is missing.")
    lines, folder = _lines(path), path.parent
    try:
        count, fs, length = _record_line(lines[0].split())
        if not _has_segments(lines):
            signals = [_signal(folder, line) for line in lines[1 : count + 1]]
    except (ValueError, IndexError, OverflowError):
        raise ArenaError(
            f"{path}: is not a readable WFDB header: a field of its record line or of a signal "
            "is missing, or is not the number that belongs there."
        ) from None
    if not 0 < fs < math.inf:
        raise ArenaError(f"{path}: gives no sampling rate.")
    if _has_segments(lines):
        if is_segment:
            raise ArenaError(f"{path}: is a segment, and cannot have segments of its own.")
        segments = _segments(path, lines, fs)
        return WfdbHeader(path, fs, sum(frames for _, frames in segments), [], segments)
    if len(signals) != count:
        raise ArenaError(f"{path}: does not describe as many signals as its first line counts.")
    header = WfdbHeader(path, fs, length, signals)
    for line in lines[count + 1 :]:
        with suppress(ValueError):  # a remark without its #
            header = _with_uncounted(header, _signal(folder, line))
    return header if length else replace(header, sig_len=_length_by_size(header))


def _with_uncounted(header: WfdbHeader, signal: SignalSpec) -> WfdbHeader:
    """A line past the count is stale, unless its samples lie between those of the others.

    Only the file's size tells, and the wrong choice would shuffle the signals.
    """
    file, counted = header.path.parent / signal.file, _file_sizes(header)
    if signal.file not in counted or not file.is_file():
        return header
    wider, size = replace(header, signals=[*header.signals, signal]), file.stat().st_size
    if header.sig_len and size >= _file_sizes(wider)[signal.file]:
        return wider
    if header.sig_len and size <= counted[signal.file] + MOST_PADDING_BYTES:
        return header
    raise ArenaError(
        f"{header.path}: describes more signals than its first line counts, and the size of "
        f"{signal.file} does not show which is right. Correct the count, or remove the last lines."
    )


def _lines(path: Path) -> list[str]:
    """Those that are neither empty nor comments."""
    if path.stat().st_size > MOST_HEADER_BYTES:
        raise ArenaError(f"{path}: is not a readable WFDB header: it has over 16 MB.")
    return _lines_of(read_bytes(path))


@lru_cache(maxsize=1)  # a header is asked for its files, and then for the rest
def _lines_of(content: bytes) -> list[str]:
    # A comment may be in another code page than the rest.
    lines = re.split(r"[\r\n]+", decoded(re.sub(rb"(?m)^#[^\r\n]*", b"", content)))
    lines = [line.replace("−", "-").strip(" \t\0\x1a\xa0\ufeff") for line in lines]
    return [line for line in lines if line.strip() and not line.startswith("#")]


def _has_segments(lines: list[str]) -> bool:
    """In `export/100`, a folder was left before the name: what follows are lines of signals."""
    counted = lines and re.search(r"/\d+$", lines[0].split()[0])
    return bool(counted) and all(re.fullmatch(r"\S+\s+\d+", line) for line in lines[1:2])


def _number(text: str | None) -> float:
    value = float((text or "0").replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _record_line(words: list[str]) -> tuple[int, float, int]:
    rate = _RATE.fullmatch(words[2]) if words[2:] else None
    length = _number(words[3]) if words[3:] and ":" not in words[3] else 0
    if (words[2:] and not rate) or length < 0:
        raise ValueError
    return int(words[1]), _number(rate[1]) if rate else DEFAULT_RATE_HZ, int(length)


def _signal(folder: Path, line: str) -> SignalSpec:
    read = _SIGNAL.fullmatch(line)
    # A gain that cannot be read must not pass for the start of the name.
    if not read or (not read["gain"] and re.match(r"[-+.\d]|\S*/|nan|inf", read["name"] or "")):
        raise ValueError
    numbers = dict(enumerate(map(_number, (read["numbers"] or "").split())))
    zero, file = numbers.get(1, 0.0), _signal_file(folder, line)
    if not _stays_inside(file):
        file = PurePosixPath(file).name
    return SignalSpec(
        file,
        read["format"],
        int(read["per_frame"] or 1) or 1,
        int(read["skew"] or 0),
        int(read["offset"] or 0),
        _number(read["gain"]),
        _number(read["baseline"]) if read["baseline"] else zero,
        read["unit"] or read["joined"] or "mV",
        int(numbers.get(2, zero)),
        int(numbers.get(3, 0)),
        (read["name"] or "").split("\t")[0].strip(),
    )


def _segments(path: Path, lines: list[str], fs: float) -> list[tuple[WfdbHeader | None, int]]:
    rows = [line.split() for line in lines[1:]]
    counted = int(lines[0].split()[0].rpartition("/")[2])
    if len(rows) != counted or not all(row[1:] and row[1].isdecimal() for row in rows):
        raise ArenaError(f"{path}: does not describe as many segments as its first line counts.")
    segments: list[tuple[WfdbHeader | None, int]] = []
    for name, frames in ((row[0], int(row[1])) for row in rows):
        file = path.with_name(PurePosixPath(_located(path.parent, f"{name}.hea")).name)
        part = None if name == NOTHING else checked_header(file, is_segment=True)
        if part and frames and not math.isclose(part.fs, fs, rel_tol=1e-6):
            raise ArenaError(f"{file}: has another rate than the record's other segments.")
        if part and 0 < part.sig_len < frames:
            raise ArenaError(f"{file}: is shorter than {path.name} says.")
        segments.append((part and replace(part, sig_len=part.sig_len or frames), frames))
    return segments


def _length_by_size(header: WfdbHeader) -> int:
    """0 if the first signal file is absent or compressed."""
    for first in header.signals[:1]:
        file, size = header.path.parent / first.file, BYTES_PER_SAMPLE.get(first.format)
        if size and file.is_file():
            frame = size * sum(each.per_frame for each in header.signals if each.file == first.file)
            return max(int((file.stat().st_size - first.offset) / frame), 0)
    return 0


def _located(folder: Path, name: str) -> str:
    """A name that keeps a folder from where it was written means the file beside the header."""
    last = re.split(r"[/\\]", name)[-1]
    is_there = last == name or (_stays_inside(name) and (folder / name).is_file())
    return last if not is_there and (folder / last).is_file() else name


def _signal_file(folder: Path, line: str) -> str:
    """Its name may lack the ending. A MATLAB file's samples begin at an offset, as in `16+24`."""
    name, form, *_ = *line.split(), ""
    found = _located(folder, name)
    if name.endswith((".dat", ".mat", NOTHING)) or (folder / found).is_file():
        return found
    endings = (".mat", ".dat") if "+" in form else (".dat",)
    completed = (_located(folder, name + ending) for ending in endings)
    return next((each for each in completed if (folder / each).is_file()), found)


def _stays_inside(name: str) -> bool:
    return not re.search(r"^[/\\]|^\w:|(^|[/\\])\.\.([/\\]|$)", name)


def has_signal(path: Path, header: WfdbHeader) -> bool:
    """Raises if only some signal files are there, or one is shorter than the header says."""
    needed = {
        path.parent / name: size
        for each in header.parts
        for name, size in _file_sizes(each).items()
    }
    if not any(file.is_file() for file in needed):
        return False
    for file, size in needed.items():
        if not file.is_file():
            raise ArenaError(f"{file}: the signal file is missing.")
        if file.stat().st_size < size:
            raise ArenaError(
                f"{file}: is truncated: it has {file.stat().st_size:,} bytes, "
                f"and {path.name} calls for {size:,}."
            )
    return True


def _file_sizes(header: WfdbHeader) -> dict[str, int]:
    """The least size of each signal file. Compressed formats have none."""
    sizes: dict[str, float] = {}
    for signal in header.signals:
        if signal.file != NOTHING:
            size = header.sig_len * signal.per_frame * BYTES_PER_SAMPLE.get(signal.format, 0)
            sizes[signal.file] = sizes.get(signal.file, signal.offset) + size
    return {name: int(size) for name, size in sizes.items()}


def named_in_header(folder: Path, header: str) -> list[str]:
    """The signal files that a header names, or the headers of its segments."""
    beside = PurePosixPath(header).parent
    return [str(beside / name) for name in _named(folder / header, folder / beside)]


def _named(header: Path, folder: Path) -> list[str]:
    lines = _lines(header)
    has_segments, count = _has_segments(lines), re.match(r"\S+\s+(\d+)", "".join(lines[:1]))
    end = int(count[1]) + 1 if count and not has_segments else None
    rows = {line.split()[0]: line for line in lines[1:end]}
    return [
        _located(folder, f"{name}.hea") if has_segments else _signal_file(folder, line)
        for name, line in rows.items()
        if name != NOTHING
    ]


def header_files(header: Path) -> list[Path]:
    """A header, the files that it names, and those that the headers of its segments name."""

    def named_by(path: Path) -> list[Path]:
        folder = path.parent
        return [folder / name for name in _named(path, folder) if _stays_inside(name)]

    named = named_by(header)
    segments = [path for path in named if path.suffix == ".hea" and path.is_file()]
    return [header, *named, *(path for segment in segments for path in named_by(segment))]
