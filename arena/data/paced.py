"""EC57 leaves records with paced beats out of beat classification."""

from collections.abc import Mapping

from arena.data.corpus import Corpus
from arena.data.splits import Sides
from arena.data.suite.model import Suite
from arena.data.survey import RecordInfo
from arena.errors import listed

PACED_SYMBOLS = frozenset("/f")  # a paced beat, and its fusion with a normal one
STANDARD = "EC57 leaves records with paced beats out of beat classification"


def without_paced(
    suite: Suite, corpus: Corpus, sides: Sides, records: Mapping[str, RecordInfo]
) -> Sides:
    """A paced record stays if the suite names it, or has a class for paced beats alone."""
    paced = {id for id in sides.records if _is_paced(records[id])}
    if not paced:
        return sides
    own_class = any(PACED_SYMBOLS.issuperset(symbols) for symbols in suite.classes.values())
    kept = paced if own_class else paced & _named(suite, corpus)
    if kept:
        reason = "has a class for paced beats" if own_class else "names them"
        corpus.notes[f"{STANDARD}. This suite {reason}, and keeps {listed(sorted(kept))}."] = None
    if dropped := paced - kept:
        said = f"{STANDARD}. Left out, unless named one by one: {listed(sorted(dropped))}."
        corpus.notes[said] = None
        sides = sides.among({*sides.records} - dropped)
        if not (sides.train and sides.test):
            raise suite.error(f"the split leaves no record on one side. {said}", "split")
    return sides


def _is_paced(record: RecordInfo) -> bool:
    marks = record.annotations
    return bool(marks and (PACED_SYMBOLS - set(marks.own)) & set(marks.beat_symbols.tolist()))


def _named(suite: Suite, corpus: Corpus) -> set[str]:
    """The records that the suite names singly, and not as part of a database or a set."""
    lists = [suite.records, *suite.select.by_class.values()]
    lists += [suite.split.train, suite.split.valid or [], suite.split.test] if suite.split else []
    names = {name for each in lists for name in each} - corpus.databases.keys()
    return {ids[0] for name in names if len(ids := corpus.matches(name)) == 1}
