"""Getting one file from a server, whole and correct or not at all."""

import hashlib
import os
import re
import threading
import time
from pathlib import Path
from urllib.parse import quote

import requests

DEFAULT_MIRROR = "https://physionet.org/files"

RETRY_PAUSES_S = (0.2, 0.4, 0.8, 1.6)
# A mirror that has never answered is given up on sooner than one that stalls.
FIRST_TIMEOUT_S, TIMEOUT_S = 5.0, 30.0
CHUNK_BYTES = 16_384

_ABSENT = (403, 404, 410)  # object stores answer 403 for a file they do not have
_PASSING = (408, 416, 429)
_WEB_PAGE = re.compile(rb"\s*<(!doctype|html|\?xml)", re.IGNORECASE)


class DownloadFailed(Exception):
    pass


class _TryAgain(Exception):
    pass


class Mirror:
    """The server at `ARENA_MIRROR`. Safe to use from many threads."""

    def __init__(self) -> None:
        self._address = (os.environ.get("ARENA_MIRROR", "").strip() or DEFAULT_MIRROR).rstrip("/")
        self._sessions = threading.local()
        self._answered = False
        self.stopped = False

    def __str__(self) -> str:
        return re.sub(r"//[^/]*@", "//", self._address)

    def get(self, path: str, part: Path, sha256: str | None = None) -> bool:
        """Fill `part` with the file at `path`. False if the mirror has no such file.

        What an earlier run left in `part` is continued only if a sum can vouch for the result.
        """
        if not re.match(r"https?://[^/]", self._address, re.IGNORECASE):
            raise DownloadFailed("ARENA_MIRROR must begin with http:// or https://")
        if sha256 is None:
            part.unlink(missing_ok=True)
        began, furthest, failures = time.monotonic(), _size(part), 0
        while True:
            try:
                return self._attempt(path, part, sha256)
            except (_TryAgain, requests.RequestException) as error:
                if _size(part) > furthest:
                    furthest, failures = _size(part), 0
                hopeless = not self._answered and time.monotonic() - began >= FIRST_TIMEOUT_S
                if hopeless or failures == len(RETRY_PAUSES_S):
                    subject = path if self._answered else "it cannot be reached"
                    raise DownloadFailed(f"{subject}: {_cause(error)}") from None
            time.sleep(RETRY_PAUSES_S[failures])
            failures += 1

    def _attempt(self, path: str, part: Path, sha256: str | None) -> bool:
        self._check_not_stopped()
        have = _size(part)
        with self._request(path, have) as reply:
            status, self._answered = reply.status_code, True
            if status in _ABSENT:
                return False
            sent = re.match(r"bytes (\d+)-\d+/(\d+)", reply.headers.get("Content-Range", ""))
            if status == 416 or (status == 206 and not (sent and int(sent[1]) == have)):
                part.unlink(missing_ok=True)
                raise _TryAgain("the server sent another part than was asked for")
            if status not in (200, 206):
                failure = _TryAgain if status >= 500 or status in _PASSING else DownloadFailed
                raise failure(f"the server answered with HTTP status {status}")
            with part.open("ab" if status == 206 else "wb", buffering=0) as file:
                for chunk in reply.iter_content(CHUNK_BYTES):
                    self._check_not_stopped()
                    while chunk:
                        chunk = chunk[file.write(chunk) :]
                os.fsync(file.fileno())
        if sent and _size(part) < int(sent[2]):
            raise _TryAgain("the connection was cut")
        with part.open("rb") as file:
            if sha256 is None:  # some servers send a page in place of a 404
                return path.endswith("/") or not _WEB_PAGE.match(file.read(100))
            if hashlib.file_digest(file, "sha256").hexdigest() == sha256:
                return True
        part.unlink()
        raise _TryAgain("its checksum is not the one that the mirror lists")

    def _request(self, path: str, first_byte: int) -> requests.Response:
        if not hasattr(self._sessions, "own"):
            self._sessions.own = requests.Session()
        headers = {"Accept-Encoding": "identity"}
        if first_byte:
            headers["Range"] = f"bytes={first_byte}-"
        return self._sessions.own.get(
            f"{self._address}/{quote(path)}",
            headers=headers,
            stream=True,
            timeout=TIMEOUT_S if self._answered else FIRST_TIMEOUT_S,
        )

    def _check_not_stopped(self) -> None:
        if self.stopped:
            raise DownloadFailed("the download was stopped")


def _size(part: Path) -> int:
    return part.stat().st_size if part.exists() else 0


def _cause(error: BaseException) -> str:
    """The system's own few words, from the bottom of the chain that requests wraps them in."""
    if isinstance(error, _TryAgain):
        return str(error)
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was cut"
    while deeper := error.__cause__ or error.__context__:
        error = deeper
    return str(getattr(error, "strerror", None) or error)
