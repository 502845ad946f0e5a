"""One request for one file, and what its reply means."""

import os
import re
import time
from collections.abc import Callable, Iterator
from email.utils import mktime_tz, parsedate_tz
from itertools import islice
from pathlib import Path

import requests
from urllib3.exceptions import ConnectTimeoutError, ReadTimeoutError

from arena.formats.files.sums import has_sum

CHUNK_BYTES = 8_192
LONGEST_ERROR_PAGE = 64  # chunks

_ABSENT = (403, 404, 410)  # object stores answer 403 for a file they do not have
_WEB_PAGE = re.compile(rb"\s*<(!doctype|html|\?xml)", re.IGNORECASE)

# Told the bytes that are there, the file's size if that is known, and the bytes that are new.
OnBytes = Callable[[int, int, int], None]


class DownloadFailed(Exception):
    pass


class TryAgain(Exception):
    pass


class Throttled(TryAgain):
    def __init__(self, reply: requests.Response) -> None:
        super().__init__(f"the server answered with HTTP status {reply.status_code}")
        asked = reply.headers.get("Retry-After", "").strip()
        self.seconds = 0.0
        if re.fullmatch(r"\d+(\.\d*)?", asked):
            self.seconds = float(asked)
        elif until := parsedate_tz(asked):  # by the server's clock, since ours may differ
            now = parsedate_tz(reply.headers.get("Date", ""))
            self.seconds = mktime_tz(until) - (mktime_tz(now) if now else time.time())


def receive(reply: requests.Response, part: Path, checksum: str | None, on_bytes: OnBytes) -> bool:
    """Continue `part` from the reply to a request for its rest. False if there is no such file."""
    status, have = reply.status_code, size_of(part)
    sent = re.match(r"bytes (\d+)-\d+/(\d+)", reply.headers.get("Content-Range", ""))
    if status not in (200, 206):  # a connection can be used again only if its reply was read
        list(islice(reply.iter_content(CHUNK_BYTES), LONGEST_ERROR_PAGE))
    if status in _ABSENT:
        return False
    if status == 429 or (status == 503 and "Retry-After" in reply.headers):
        raise Throttled(reply)
    if status == 416 or (status == 206 and not (sent and int(sent[1]) == have)):
        part.unlink(missing_ok=True)
        raise TryAgain("the server sent another part than was asked for")
    if status not in (200, 206):
        failure = TryAgain if status >= 500 or status == 408 else DownloadFailed
        raise failure(f"the server answered with HTTP status {status}")
    length = reply.headers.get("Content-Length", "")
    size = int(sent[2]) if sent else int(length) if length.isdecimal() else 0
    with part.open("ab" if status == 206 else "wb", buffering=0) as file:
        for chunk in reply.iter_content(CHUNK_BYTES):
            rest = chunk
            while rest:
                rest = rest[file.write(rest) :]
            on_bytes(file.tell(), size, len(chunk))
        os.fsync(file.fileno())
    if sent and size_of(part) < size:
        raise TryAgain("the connection was cut")
    with part.open("rb") as file:
        if checksum is None:  # some servers send a page in place of a 404
            sound = reply.url.endswith("/") or not _WEB_PAGE.match(file.read(100))
        else:
            sound = has_sum(file, checksum)
    if not sound:
        part.unlink()
        if checksum:
            raise TryAgain("its checksum is not the one that the mirror lists")
    return sound


def size_of(part: Path) -> int:
    return part.stat().st_size if part.exists() else 0


def never_connected(error: BaseException) -> bool:
    """No such name, no route, a refusal or no handshake: urllib3 counts all as this timeout."""
    kinds = ConnectTimeoutError, requests.exceptions.ProxyError
    return any(isinstance(each, kinds) for each in _chain(error))


def fell_silent(error: BaseException) -> bool:
    return any(isinstance(each, ReadTimeoutError) for each in _chain(error))


def cause(error: BaseException) -> str:
    """The system's own few words, from the bottom of the chain that requests wraps them in."""
    if isinstance(error, TryAgain | DownloadFailed):
        return str(error)
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was cut"
    *_, deepest = _chain(error)
    return str(getattr(deepest, "strerror", None) or deepest)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
