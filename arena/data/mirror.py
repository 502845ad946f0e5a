"""Getting one file, whole and correct or not at all, from the first server that has it."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import ConnectTimeoutError, ProxyError

from arena.formats.files.sums import has_sum

DEFAULT_MIRRORS = ("https://physionet.org/files", "https://physionet-open.s3.amazonaws.com")

CONNECTIONS = 4  # PhysioNet times out on more
CONNECT_S, SILENCE_S = 15.0, 60.0
LONGEST_PAUSE_S = 120
TRANSFERS = 4  # of a file that is cut off or arrives damaged, which `Retry` does not see
CHUNK_BYTES = 8_192

_BUSY = (408, 429, 500, 502, 503, 504)
_ABSENT = (403, 404, 410)  # object stores answer 403 for a file they do not have
_WEB_PAGE = re.compile(rb"\s*<(!doctype|html|\?xml)", re.IGNORECASE)


class DownloadFailed(Exception):
    pass


class _BadTransfer(DownloadFailed):
    pass


class _Retry(Retry):
    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        if (pause := super().get_retry_after(response)) and pause > LONGEST_PAUSE_S:
            raise DownloadFailed(f"with status {response.status} it asks to wait {pause:,.0f} s")
        return pause


RETRY = _Retry(
    6, connect=2, read=1, backoff_factor=0.25, status_forcelist=_BUSY, raise_on_status=False
)


class Mirror:
    """`ARENA_MIRROR` alone, or else PhysioNet and then its copy. Safe to use from many threads."""

    def __init__(self, say: Callable[[str], None]) -> None:
        chosen = os.environ.get("ARENA_MIRROR", "").strip().rstrip("/")
        self._servers, self._say = [chosen] if chosen else list(DEFAULT_MIRRORS), say
        self.failures: dict[str, str] = {}  # by server, which is then asked no more
        self.connected = False  # whether any server so much as took a connection
        self._served: set[str] = set()
        self._stopped, self._session = False, requests.Session()
        self._session.headers["Accept-Encoding"] = "identity"
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, HTTPAdapter(pool_maxsize=CONNECTIONS, max_retries=RETRY))

    def __str__(self) -> str:
        working = (each for each in self._servers if each not in self.failures)
        return _shown(next(working, self._servers[-1]))

    def stop(self) -> None:
        self._stopped = True
        self._session.close()

    def get(self, path: str, part: Path, checksum: str | None, needed: bool) -> bool:
        """Fill `part` with the file at `path`. False if there is no such file.

        What an earlier run left in `part` is continued only if a sum can vouch for the result.
        """
        if not re.match(r"https?://[^/]", self._servers[0], re.IGNORECASE):
            raise DownloadFailed("ARENA_MIRROR must begin with http:// or https://")
        for server in self._servers:
            if server in self.failures:
                continue
            if checksum is None:
                part.unlink(missing_ok=True)
            try:
                if self._transfer(f"{server}/{quote(path)}", part, checksum):
                    self._served.add(server)
                    return True
                if server in self._served and not (needed or checksum):
                    return False
            except (DownloadFailed, requests.RequestException) as error:
                self._give_up(server, path, error)
        if len(self.failures) == len(self._servers):
            raise DownloadFailed
        return False

    def _transfer(self, url: str, part: Path, checksum: str | None) -> bool:
        furthest = failures = 0
        while True:
            have = part.stat().st_size if part.exists() else 0
            rest = {"Range": f"bytes={have}-"} if have else {}
            furthest, failures = (have, 0) if have > furthest else (furthest, failures)
            reply = self._session.get(
                url, headers=rest, stream=True, timeout=(CONNECT_S, SILENCE_S)
            )
            self.connected = True
            try:
                with reply:
                    return self._receive(reply, part, have) and _is_sound(reply, part, checksum)
            except (_BadTransfer, requests.RequestException):
                if (failures := failures + 1) == TRANSFERS:
                    raise

    def _receive(self, reply: requests.Response, part: Path, have: int) -> bool:
        status = reply.status_code
        sent = re.match(r"bytes (\d+)-\d+/(\d+)", reply.headers.get("Content-Range", ""))
        if self._stopped:
            raise DownloadFailed("the download was stopped")
        if status in _ABSENT:
            reply.raw.drain_conn()  # so that the connection can be used again
            return False
        if status == 416 or (status == 206 and not (sent and int(sent[1]) == have)):
            part.unlink(missing_ok=True)
            raise _BadTransfer("the server sent another part than was asked for")
        if status not in (200, 206):
            raise DownloadFailed(f"the server answered with HTTP status {status}")
        with part.open("ab" if status == 206 else "wb") as file:
            for chunk in reply.iter_content(CHUNK_BYTES):
                if self._stopped:
                    raise DownloadFailed("the download was stopped")
                file.write(chunk)
                file.flush()
            os.fsync(file.fileno())
        if sent and part.stat().st_size < int(sent[2]):
            raise _BadTransfer("the connection was cut")
        return True

    def _give_up(self, server: str, path: str, error: BaseException) -> None:
        if self._stopped:
            raise DownloadFailed
        if server in self.failures:
            return
        # urllib3 counts no such name, no route and a refusal as this timeout too.
        reason = getattr(error.args[0], "reason", None) if error.args else None
        reached = not isinstance(reason, ConnectTimeoutError | ProxyError)
        self.connected |= reached
        subject = path if reached else "it cannot be reached"
        self.failures[server] = f"{_shown(server)}: {subject}: {_cause(error)}"
        if len(self.failures) < len(self._servers):
            self._say(f"Leaving {self.failures[server]}. Going on with {self}.")


def _is_sound(reply: requests.Response, part: Path, checksum: str | None) -> bool:
    with part.open("rb") as file:
        if checksum is None:  # some servers send a page in place of a 404
            return reply.url.endswith("/") or not _WEB_PAGE.match(file.read(100))
        if has_sum(file, checksum):
            return True
    part.unlink()
    raise _BadTransfer("its checksum is not the one that the mirror lists")


def _cause(error: BaseException) -> str:
    """The system's own few words, from the bottom of the chain that requests wraps them in."""
    while not isinstance(error, DownloadFailed) and (inner := error.__cause__ or error.__context__):
        error = inner
    return str(getattr(error, "strerror", None) or error)


def _shown(server: str) -> str:
    return re.sub(r"//[^/]*@", "//", server)  # without a password
