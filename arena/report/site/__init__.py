"""The public leaderboard: the official boards as static pages, each of which needs nothing else."""

import shlex
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

from arena.board.bundles.card import Card
from arena.board.bundles.folder import Bundle
from arena.board.model import EntryResult, Ranking
from arena.board.official import official_board, official_bundles, official_names
from arena.board.standings import rank_entries
from arena.formats.files.writing import file_stem
from arena.report import remarks, tables
from arena.report.breakdown import confusion
from arena.report.comparison import Pairing, against_the_rest, comparison_tables
from arena.report.further_tables import label_tables
from arena.report.html import entry_charts, methods, sections
from arena.report.html.matrices import head_to_head
from arena.report.html.page import environment, facts
from arena.report.settings import settings
from arena.report.tables import Row, Table
from arena.report.wording import counted, in_full

INDEX, HERE = "index.html", Path(__file__).parent
HELPERS = {
    **{"remarks": remarks, "sections": sections, "tables": tables, "methods": methods},
    **{"facts": facts, "head_to_head": head_to_head, "quote": shlex.quote},
    "label_tables": label_tables,
}


class BoardPages:
    """What the templates ask of one board."""

    def __init__(self, name: str) -> None:
        self.name, self.results = name, rank_entries(official_board(name))
        for entry in self.results.entries:
            entry.official = False  # all are, so the mark would say nothing
        self.page, self.pairs_page = f"{file_stem(name)}.html", f"{file_stem(name)}-pairs.html"
        self._bundles = {(b.card.name, b.card.condition): b for b in official_bundles(name)}

    def bundle(self, entry: EntryResult) -> Bundle:
        return self._bundles[entry.name, entry.condition]

    def id(self, entry: EntryResult) -> str:
        return file_stem(self.bundle(entry).folder.name)

    def link(self, entry: EntryResult) -> str:
        return f"{file_stem(self.name)}.{self.id(entry)}.html"

    def pair_link(self, *pair: EntryResult) -> str:
        """A pair is shown once, with the higher ranked entry first."""
        a, b = sorted(pair, key=lambda entry: (entry.rank, entry.name))
        return f"{self.pairs_page}#{self.id(a)}.{self.id(b)}"

    def pairs(self, ranking: Pairing) -> Iterator[tuple[EntryResult, EntryResult, Iterator[Table]]]:
        for a, b in combinations(ranking.ranked, 2):
            yield a, b, comparison_tables(ranking.pair(a, b))


def site_pages(manual: str = "") -> dict[str, str]:
    """By file name. `manual` is the address of the docs, where the pages lie within them."""
    boards = [BoardPages(name) for name in official_names()]
    templates = environment(HERE, script=HERE / "site.js")
    templates.globals |= HELPERS | {"boards": boards, "manual": manual}

    def render(template: str, **values: Any) -> str:
        return templates.get_template(template).render(values)

    pages = {INDEX: render("index.html", board=None)}
    for board in boards:
        results, rankings = board.results, list(map(Pairing.of, board.results.rankings()))
        of_board = partial(render, board=board, results=results, rankings=rankings)
        pages |= {board.page: of_board("board.html"), board.pairs_page: of_board("pairs.html")}
        for ranking in rankings:
            for entry in ranking.entries:
                matrix = confusion(ranking, entry)
                pages[board.link(entry)] = of_board(
                    "entry.html",
                    entry=entry,
                    card=_card(board.bundle(entry).card, entry, ranking),
                    figures=_figures(ranking, entry),
                    rivals=against_the_rest(ranking, entry),
                    pair_link=partial(board.pair_link, entry),
                    confusion=matrix and entry_charts.confusion_chart(matrix),
                )
    return pages


def _card(card: Card, entry: EntryResult, ranking: Pairing) -> dict[str, str]:
    guided = "yes" if card.guided else "no"
    if card.guided and isinstance(card.guided, list):
        guided = f"by {counted(len(card.guided), 'test patient')}: {in_full(card.guided)}"
    trained = "no data outside the arena"
    if card.trained_on is not None:
        trained = f"{', '.join(card.trained_on) or 'no named data'}, outside the arena"
    if card.simulated_training:
        trained += "; also on simulated patients"
    seconds = ", ".join(f"{stage} {each:,.1f} s" for stage, each in card.cost.seconds.items())
    size = card.cost.parameter_count
    return {
        "Method": card.method,
        "Authors": ", ".join(card.authors),
        "Citation": card.citation,
        "Licence": card.licence,
        "Settings": " ".join(settings(entry, bool(ranking.condition.valid_records))),
        "Trained on": trained,
        "Guided by the test data": guided,
        "Tries on this test set": f"{card.tries:,}",
        "Seeds": ", ".join(map(str, card.seeds)) if entry.seeded else "it depends on none",
        "CPU time for one seed": seconds,
        **({} if size is None else {"Parameters": f"{size:,}"}),
        "Versions": ", ".join(f"{name} {version}" for name, version in card.versions.items()),
        **({"Not in its bundle": ", ".join(card.not_carried)} if card.not_carried else {}),
        **({"Notes": " ".join(card.notes)} if card.notes else {}),
    }


def _figures(ranking: Ranking, entry: EntryResult) -> Table:
    metrics = tables.all_shown_metrics(ranking)
    rows = [
        Row([m.heading, m.text(entry.metrics.get(m.name)), m.span(entry.intervals.get(m.name))])
        for m in metrics
    ]
    legend = remarks.legend([entry], metrics)
    return Table.of(ranking, "figures", ["figure", "value", "95% CI"], rows, legend)
