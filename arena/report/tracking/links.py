"""Links that land on a ranked leaderboard in the MLflow UI."""

from collections.abc import Sequence

from arena.board.store import Board
from arena.errors import ArenaError
from arena.report.tracking.stores import Store


def leaderboard_links(store: Store, boards: Sequence[Board]) -> dict[str, str]:
    """For each ranking of these boards, its name and its path on the store's server."""
    try:
        with store.opened() as client:
            from arena.report.tracking.experiments import VIEW, experiment_for, experiment_name

            # The UI opens the saved view only from a link of exactly this form.
            query = f"workflowType=machine_learning&viewStateShareKey={VIEW}"
            links = {}
            for results in (board.load() for board in boards):
                for ranking in results.rankings():
                    id = experiment_for(client, store, results, ranking).experiment_id
                    links[experiment_name(results, ranking)] = f"/#/experiments/{id}/runs?{query}"
            return links
    except Exception as error:
        raise ArenaError(f"{store}: {store.explain(error)}") from None
