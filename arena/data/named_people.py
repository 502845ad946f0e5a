"""The people behind the records and databases that an entry names, in this suite or not."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from pathlib import PurePosixPath

from arena.data.catalog.mitdb import HALVES
from arena.data.corpus import Corpus
from arena.data.database import Database
from arena.data.suite.document import Keys
from arena.data.suite.model import Suite
from arena.errors import unknown

MITDB_HZ = 360
SHORTEST_STEM = 4  # `incart` may stand for `incartdb`, but `af` need not mean `afdb`


def people_named(
    corpus: Corpus, suite: Suite, wanted: Sequence[str], keys: Keys
) -> tuple[set[str], list[str]]:
    """Those people, and the names that the arena knows nothing of."""
    real, people, strange = corpus.library.real(), set[str](), []
    known = real | corpus.databases
    by_source = _people_by_source(corpus, len(corpus.read))
    # A copy of MIT-BIH may have any name, but for that of another database of the catalog.
    own = [each for each in corpus.read.values() if not each.database.in_catalog]
    copied = [
        (number, each.patient)
        for each in own
        if each.header.fs == MITDB_HZ and not each.database.simulated
        if _has_record(real["mitdb"], number := PurePosixPath(each.name).name)
    ]
    held = {n: [key for key, each in real.items() if _is_one_of(n, each.within)] for n in wanted}
    for name in (each for given in wanted for each in held[given] or [given]):
        database, _, record = name.rstrip("/").partition("/")
        database = database if database in known else database.lower()
        half = HALVES.get((record if database == "mitdb" else name).lower(), ())
        found = {*map(known["mitdb"].person, half), *by_source.get(name.lower().rstrip("/"), ())}
        if half:
            found.update(each.patient for each in own if each.name in half)
        else:
            found.update(map(corpus.person, corpus.matches(name)))
        if database == "mitdb":
            found.update(person for number, person in copied if record in ("", number))
        if database in known and not record:
            found.update([database, *known[database].also_of])
        elif database in known and _has_record(real.get(database, known[database]), record):
            members = real.get(database, known[database]).fixed_sets.get(record, [record])
            found.update(map(known[database].person, members))
        if not found:
            if _looks_mistyped(name, corpus.databases | real, corpus):
                valid = [*known, *corpus.known_names]
                raise suite.error(
                    f"{unknown('record or database', name, valid)} Write a whole database, as "
                    "`mitdb`, one record, as `mitdb/200`, or `ds1` or `ds2`.",
                    *keys,
                )
            strange.append(name)
        people |= found
    return set(map(corpus.people.name, people)), strange


@lru_cache(maxsize=1)
def _people_by_source(corpus: Corpus, records_read: int) -> dict[str, set[str]]:
    """By database, folder and record, so that excerpts and renamed copies are found."""
    people = defaultdict(set)
    for each in corpus.read.values():
        database, name = each.database, each.name
        for source in (each.patient, database.source(name), f"{database.folder.name}/{name}"):
            for prefix in accumulate(source.lower().split("/"), "{}/{}".format):
                people[prefix].add(each.patient)
    return people


def _is_one_of(name: str, collections: Sequence[str]) -> bool:
    """`challenge-2021` is also `CinC2021`, or `PhysioNet Challenge 2021`."""
    found = re.fullmatch(r"(?:physionet|cinc|challenge)+(\d{4})(?:challenge)?", _letters(name))
    return bool(found and f"challenge-{found[1]}" in collections)


def _has_record(database: Database, record: str) -> bool:
    return record in database.dataset.patients or bool(re.fullmatch(database.record_names, record))


def _looks_mistyped(name: str, known: Mapping[str, Database], corpus: Corpus) -> bool:
    """Whether it is a record's file or number, or has the name of a catalog database in it."""
    first, stem = name.partition("/")[0], PurePosixPath(name).stem.lower()
    is_record = re.fullmatch(r"[\d\W]+", stem) or stem in map(str.lower, corpus.known_names)
    if is_record and (first in known or first == name):
        return True
    catalog = {key: each for key, each in known.items() if each.in_catalog}
    if any(_has_record(each, name) for each in catalog.values()):
        return True
    stems = [short for key in catalog if len(short := key.removesuffix("db")) >= SHORTEST_STEM]
    titles = [each.dataset.title for each in catalog.values()]
    spellings = [_letters(each) for each in (*catalog, *stems, *titles, *HALVES, "mit-bih")]
    # As a word of its own, since `ltafdb` is another database than `afdb`.
    anywhere = "|".join(r"[\W_]*".join(each) for each in spellings)
    if re.search(rf"(?<![a-z])({anywhere})(?![a-z])", name.lower()):
        return True
    anagrams = [sorted(_letters(each)) for each in (*known, *HALVES)]
    return first not in known and sorted(_letters(first)) in anagrams


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())
