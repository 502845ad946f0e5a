"""An MLflow store: an SQLite file, a tracking server, or another database."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from filelock import FileLock

from arena.errors import ArenaError

if TYPE_CHECKING:
    from mlflow import MlflowClient

SQLITE, ANSWER_SECONDS, LOCK_SECONDS = "sqlite:///", 4, 600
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


@dataclass
class Store:
    uri: str
    file: Path | None = None
    artifacts: str | None = None  # where runs keep their files, unless a server decides that
    news: list[str] = field(default_factory=list)  # what opening it did to it

    @classmethod
    def at(cls, tracking_uri: str | None, out: Path) -> "Store":
        if tracking_uri and not tracking_uri.startswith(SQLITE):
            return cls(tracking_uri.rstrip("/"))
        path, mark, options = (tracking_uri or "").removeprefix(SQLITE).partition("?")
        file = (Path(unquote(path)).expanduser() if path else out / "mlflow.db").resolve()
        artifacts = file_uri(file.with_name(f"{file.stem}-artifacts"))
        return cls(SQLITE + file.as_posix() + mark + options, file, artifacts)

    def trouble(self, error: Exception) -> str:
        """The store and what went wrong with it, without any password."""
        reason = (str(error).strip() or repr(error)).splitlines()[0].rstrip(".")
        if re.search("not a database|malformed", reason):
            reason = "the file is damaged. Remove it, and it is rebuilt from the results folder"
        return without_password(f"{self.file or self.uri}: {reason}")[:600] + "."

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    def still_has(self, runs: list[str]) -> bool:
        """Only a file can be asked without MLflow, whose import takes seconds. In doubt, no."""
        if self.file:
            address = f"{file_uri(self.file)}?mode=ro"
            with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as store:
                found = store.execute("SELECT run_uuid FROM runs WHERE lifecycle_stage = 'active'")
                return set(runs) <= {run for (run,) in found}
        return False

    @contextmanager
    def opened(self) -> Iterator["MlflowClient"]:
        """A client. An SQLite store is created if need be, and is ours alone meanwhile."""
        if self.is_server:
            import requests

            try:  # MLflow's own retries take long to find that nobody is there
                with suppress(requests.exceptions.SSLError):  # it has its own certificate settings
                    requests.get(f"{self.uri}/health", timeout=ANSWER_SECONDS)
            except OSError:
                raise ArenaError("it does not answer.") from None
        elif self.file and (odd := re.search(r"\?|%[0-9a-fA-F]{2}", str(self.file))):
            raise ArenaError(f"MLflow misreads '{odd[0]}' in a path. Give another --tracking-uri.")
        elif not re.match(r"(?!file:)[\w+-]+://|databricks", self.uri):
            raise ArenaError("a store is sqlite:///FILE, or a server's http:// address.")
        lock = self.file and FileLock(self.file.with_name(f".{self.file.name}.lock"), LOCK_SECONDS)
        with mlflow_settings(), lock or nullcontext():
            from mlflow import MlflowClient

            from arena.report.tracking import schema

            if self.file and not (self.file.exists() and self.file.stat().st_size):
                schema.create(self.file)
            elif self.uri.startswith(("sqlite", "postgresql", "mysql", "mssql")):
                self.news += schema.make_current(self.uri, self.file)
            yield MlflowClient(self.uri)


def file_uri(path: Path) -> str:
    """A network drive's server goes into the path, for MLflow and SQLite refuse it as a host."""
    return re.sub(r"^file://(?!/)", "file:////", path.as_uri())


def without_password(text: str) -> str:
    return re.sub(r"://[^/\s]*@", "://", text)


@contextmanager
def mlflow_settings() -> Iterator[None]:
    """What the user has set stands. Privacy stays set; the rest is undone afterwards."""
    added = WHILE_LOGGING.keys() - os.environ.keys()
    os.environ.update({k: v for k, v in (PRIVATE | WHILE_LOGGING).items() if k not in os.environ})
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)
