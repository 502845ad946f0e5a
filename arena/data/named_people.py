"""The people behind the records and databases that an entry names, in this suite or not."""

import re
from collections.abc import Sequence

from arena.data.catalog.mitdb import HALVES
from arena.data.corpus import Corpus
from arena.data.suite.document import Keys
from arena.data.suite.model import Suite
from arena.errors import unknown


def people_named(
    corpus: Corpus, suite: Suite, wanted: Sequence[str], keys: Keys
) -> tuple[set[str], list[str]]:
    """Those people, and the names that the arena knows nothing of."""
    known, people, strange = corpus.library.real() | corpus.databases, set[str](), []
    for name in wanted:
        database, _, record = name.partition("/")
        database = database if database in known else database.lower()
        found = set(map(corpus.person, _in_suite(corpus, name)))
        if name.lower() in HALVES:
            found.update(map(known["mitdb"].person, HALVES[name.lower()]))
        elif database in known:
            found.update([known[database].person(record)] if record else known[database].also_of)
        for each in corpus.read.values():  # excerpts and copies go by their sources
            sources = each.database.person(each.name), each.database.source(each.name)
            if any(
                source == name.lower() or source.startswith(f"{name.lower()}/")
                for source in sources
            ):
                found.add(each.patient)
        if not (found or database in known):
            if _looks_mistyped(database, [*known, *HALVES]):
                raise suite.error(
                    unknown("record or database", name, [*known, *corpus.known_names]), *keys
                )
            strange.append(name)
        people |= found
    return set(map(corpus.people.name, people)), strange


def _in_suite(corpus: Corpus, name: str) -> list[str]:
    if name.lower() not in HALVES:
        return corpus.matches(name)
    # A copy of MIT-BIH under any name, and no other database of the catalog.
    half = HALVES[name.lower()]
    return [id for id, each in corpus.read.items() if each.name in half and not each.database.about]


def _looks_mistyped(name: str, known: list[str]) -> bool:
    def letters(text: str) -> list[str]:
        return sorted(re.sub(r"[\W_]", "", text.lower()))

    is_mitdb = re.match(r"mit\W?bih", name, re.IGNORECASE)
    return name.isdigit() or bool(is_mitdb) or letters(name) in map(letters, known)
