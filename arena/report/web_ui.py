"""MLflow's web interface on loopback. It is served by this process, so it cannot outlive it."""

import json
import os
import signal
import socket
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from jinja2.utils import htmlsafe_json_dumps

from arena.errors import ArenaError
from arena.report.tracking.stores import Store, file_uri

HOST, USUAL_PORT = "127.0.0.1", 5000
# MLflow's page drops a saved view on reload and ignores it without a link, but it always reads
# these keys. A view is put there once, so that a visitor's own choice of columns lasts.
SET_DEFAULT_VIEWS = """<script>
localStorage.setItem("mlflow.workflowType_v1", '"machine_learning"');
for (const [id, view] of Object.entries(VIEWS)) {
  if (localStorage.getItem(`arena.view.${id}`) === view) continue;
  localStorage.setItem(`arena.view.${id}`, view);
  localStorage.setItem(`MLflowLocalStorage-1.1-ExperimentPage-["${id}"]-ReactComponentState`, view);
}
</script>"""


def listen(port: int | None) -> socket.socket:
    """On that port, which must be free; with none, on the usual one or else any."""
    try:
        listener = socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = os.strerror(error.errno or 0)
        raise ArenaError(f"port {port}: {reason}. Give another --port.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each reply waits 40 ms
    return listener


@contextmanager
def serving(store: Store, out: Path) -> Iterator[Callable[[list[socket.socket]], None]]:
    """What it gives runs until Ctrl-C or SIGTERM. Open the store first, to turn telemetry off."""
    import uvicorn
    from mlflow import MlflowClient
    from mlflow.server import app as pages
    from mlflow.server import constants

    from arena.report.tracking.experiments import VIEW

    os.environ["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false"
    os.environ[constants.BACKEND_STORE_URI_ENV_VAR] = store.uri
    os.environ[constants.SERVE_ARTIFACTS_ENV_VAR] = "true"
    os.environ[constants.ARTIFACT_ROOT_ENV_VAR] = "mlflow-artifacts:/"
    os.environ[constants.ARTIFACTS_DESTINATION_ENV_VAR] = store.artifacts or file_uri(
        out.resolve() / "mlflow-artifacts"
    )
    warnings.filterwarnings("ignore", module="mlflow")  # of its own use of other libraries
    from mlflow.server.fastapi_app import app

    def start_page() -> str:
        saved = MlflowClient(store.uri).search_experiments(filter_string=f"tags.`{VIEW}` LIKE '%'")
        views = {each.experiment_id: json.loads(each.tags[VIEW])["state"] for each in saved}
        script = SET_DEFAULT_VIEWS.replace("VIEWS", htmlsafe_json_dumps(views))
        page = Path(str(pages.static_folder), "index.html").read_text("utf-8")
        return page.replace("</head>", f"{script}</head>")

    pages.view_functions["serve"] = start_page
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        yield uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="off")).run
