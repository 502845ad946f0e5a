"""What a results folder's MLflow store holds."""

from made_results import stored
from mlflow import MlflowClient

from arena.board.finding import ranked
from arena.report.publish import publish
from arena.report.tracking import stores


def logged(out, made, tracking_uri=None, details=None):
    """Store results and log them, without the report. Returns the warnings."""
    board = stored(out, made, details)
    return publish(board, ranked(board.load()), tracking_uri)


def client_of(out):
    return MlflowClient(stores.Store.at(None, out).uri)


def runs_in(out, where=""):
    client = client_of(out)
    return client.search_runs([each.experiment_id for each in client.search_experiments()], where)


def rows_in(out, suite=None):
    where = "tags.`arena.current` = 'true'" + f" AND params.suite = '{suite}'" * bool(suite)
    return {run.info.run_name: run for run in runs_in(out, where)}
