"""An MLflow store: an SQLite file, a tracking server, or another database."""

import os
import re
import socket
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from filelock import FileLock

from arena.errors import ArenaError
from arena.report.tracking.schema import SQLITE, create, make_current

if TYPE_CHECKING:
    from mlflow import MlflowClient

ANSWER_SECONDS = 4
LOCK_SECONDS = 600
LONGEST_REASON = 200
DATABASES = {"postgresql": 5432, "mysql": 3306, "mssql": 1433, "sqlite": None}  # with usual ports
# MLflow would otherwise send usage data, and fetch a list of models.
PRIVATE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
WHILE_LOGGING = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",  # the default waits for minutes
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "15",
    "MLFLOW_SQLALCHEMYSTORE_POOLCLASS": "NullPool",  # hold no file open: it may be replaced
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_ENABLE_ASYNC_LOGGING": "false",
}


@dataclass(frozen=True)
class Store:
    uri: str
    file: Path | None = None
    news: list[str] = field(default_factory=list, compare=False)  # what opening it did to it

    @classmethod
    def at(cls, tracking_uri: str | None, out: Path) -> "Store":
        if tracking_uri and not tracking_uri.startswith(SQLITE):
            return cls(tracking_uri.rstrip("/"))
        path, mark, options = (tracking_uri or "").removeprefix(SQLITE).partition("?")
        file = (Path(unquote(path)).expanduser() if path else out / "mlflow.db").resolve()
        return cls(SQLITE + file.as_posix() + mark + options, file)

    def __str__(self) -> str:
        return str(self.file or _without_password(self.uri))

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    @property
    def _dialect(self) -> str:
        return urlsplit(self.uri).scheme.partition("+")[0]

    @property
    def artifacts(self) -> Path | None:
        """Where runs keep their files, unless a server decides that."""
        return self.file and self.file.with_name(f"{self.file.stem}-artifacts")

    def still_has(self, runs: list[str]) -> bool:
        """Ask without importing MLflow, which takes seconds. In doubt, the answer is no."""
        try:
            if self.file:
                return set(runs) <= _active_runs(self.file)
            if self.is_server:
                return all(map(self._server_has, runs[:1]))
        except (OSError, ValueError, KeyError, sqlite3.Error):
            pass
        return False

    def _server_has(self, run: str) -> bool:
        import requests

        address = f"{self.uri}/api/2.0/mlflow/runs/get"
        answer = requests.get(address, params={"run_id": run}, timeout=ANSWER_SECONDS).json()
        return bool(answer["run"]["info"]["lifecycle_stage"] == "active")

    @contextmanager
    def opened(self) -> Iterator["MlflowClient"]:
        """A client. An SQLite store is created if need be, and is ours alone meanwhile."""
        if self.file is None:
            self._require_answer()
        elif odd := re.search(r"\?|%[0-9a-fA-F]{2}", str(self.file)):
            raise ArenaError(f"MLflow misreads '{odd[0]}' in a path. Give another --tracking-uri.")
        with mlflow_settings():
            from mlflow import MlflowClient

            if self.file is None:
                if self._dialect in DATABASES:
                    make_current(self.uri, None)
                yield MlflowClient(self.uri)
                return
            self.file.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self.file.with_name(f".{self.file.name}.lock"), timeout=LOCK_SECONDS):
                if not self.file.exists() or not self.file.stat().st_size:
                    create(self.file)
                else:
                    self.news.extend(make_current(self.uri, self.file))
                yield MlflowClient(self.uri)

    def _require_answer(self) -> None:
        """MLflow's own retries would take minutes to find that nobody is there."""
        import requests

        address = urlsplit(self.uri)
        usual_port = DATABASES.get(self._dialect)
        if address.scheme in ("", "file") and self.uri != "databricks":
            raise ArenaError("a store is sqlite:///FILE, or a server's http:// address.")
        try:
            if self.is_server:
                requests.get(f"{self.uri}/health", timeout=ANSWER_SECONDS)
            elif usual_port and address.hostname:
                place = address.hostname, address.port or usual_port
                socket.create_connection(place, ANSWER_SECONDS).close()
        except requests.exceptions.SSLError:
            pass  # it answers, and MLflow has its own settings for certificates
        except OSError:
            raise ArenaError("it does not answer.") from None

    def explain(self, error: Exception) -> str:
        if isinstance(error, ArenaError):
            return str(error)
        reason = _without_password(str(error).strip() or type(error).__name__).splitlines()[0]
        if self.file and re.search("not a database|malformed", reason):
            return "the file is damaged. Remove it, and it is rebuilt from the results folder."
        return reason[:LONGEST_REASON].rstrip(".") + "."


def _active_runs(file: Path) -> set[str]:
    query = "SELECT run_uuid FROM runs WHERE lifecycle_stage = 'active' AND status != 'RUNNING'"
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as database:
        return {run for (run,) in database.execute(query)}


@contextmanager
def mlflow_settings() -> Iterator[None]:
    """What the user has set stands. Privacy stays set; the rest is undone afterwards."""
    added = WHILE_LOGGING.keys() - os.environ.keys()
    for name, value in (PRIVATE | WHILE_LOGGING).items():
        os.environ.setdefault(name, value)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


def _without_password(text: str) -> str:
    return re.sub(r"://[^/\s]*@", "://", text)
