"""A bundle's predictions: each seed's answers, without the labels, as JSON in xz."""

import lzma
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat, TypeAdapter, ValidationError

from arena.errors import listed
from arena.tasks.multilabel.reference import LabelReference
from arena.tasks.scoring.metric import Cases
from arena.tasks.scoring.predictions import Answers, Mismatch, Reference

MOST_BYTES = 2**27  # unpacked

BySeed = dict[int, dict[str, Answers]]
Labelled = Mapping[str, list[str]]  # by record
Whole = Annotated[int, Field(ge=0, lt=2**32)]


class _Packed(BaseModel, extra="forbid", strict=True):
    """`steps` are the samples' differences, and are left out where the suite gave the samples.

    `classes` count from 1 in the suite's order, and 0 is a beat that was not asked about.
    So do `labels`, which are those that a whole record was given.
    """

    steps: list[Whole] | None = None
    classes: list[Whole] | None = None
    labels: list[Whole] | None = None
    probabilities: list[list[FiniteFloat]] | None = None
    points: dict[str, list[FiniteFloat | None]] = {}


_FILE = TypeAdapter(dict[int, dict[str, _Packed]])


def packed(answers: BySeed, reference: Reference, classes: Sequence[str]) -> bytes:
    numbers = {name: at for at, name in enumerate(["", *classes])}

    def one(id: str, said: Answers) -> _Packed:
        given, probabilities = reference.given_samples(id), said.probabilities
        is_given = given is not None and np.array_equal(given, said.samples)
        return _Packed(
            steps=None if is_given else np.diff(said.samples, prepend=0).tolist(),
            classes=None if said.classes is None else [numbers[c] for c in said.classes.tolist()],
            labels=None if said.labels is None else [numbers[name] for name in said.labels],
            probabilities=None if probabilities is None else probabilities.tolist(),
            points={
                name: [at if np.isfinite(at) else None for at in each.tolist()]
                for name, each in said.points.items()
            },
        )

    whole = {seed: {id: one(id, a) for id, a in own.items()} for seed, own in answers.items()}
    return lzma.compress(_FILE.dump_json(whole, exclude_defaults=True))


def unpacked(
    content: bytes,
    reference: Reference,
    classes: Sequence[str],
    listing: Mapping[int, Collection[str]],
    wanted: Collection[str],
) -> BySeed:
    """The answers for the `wanted` records. `listing` has each seed's records, as they must be."""
    if list(whole := _read(content)) != list(listing):
        raise Mismatch(f"its predictions are of the seeds {listed(map(str, whole)) or 'none'}.")
    for seed, own in whole.items():
        if other := own.keys() ^ {*listing[seed]}:
            raise Mismatch(f"its predictions and its result differ in {listed(sorted(other))}.")
    return {
        seed: {id: _answers(id, own[id], reference, classes) for id in wanted}
        for seed, own in whole.items()
    }


def packed_cases(content: bytes, scorer: Any, labels: Labelled, ids: Iterable[str]) -> list[Cases]:
    """Each seed's, where the true labels are known without the database."""
    cases, records = _whole_cases(content, scorer), list(ids)
    rows = {id: at for at, id in enumerate(cases[0].owners)}
    truth, kept = scorer.matrix([labels[id] for id in records]), [rows[id] for id in records]
    return [
        Cases(records, np.arange(len(kept)), truth, each.probabilities[kept], each.decisions[kept])
        for each in cases
    ]


@lru_cache(maxsize=16)
def _whole_cases(content: bytes, scorer: Any) -> list[Any]:
    by_seed = _read(content).values()
    unlabelled = LabelReference(scorer, {id: [] for id in next(iter(by_seed))})
    return [
        unlabelled.cases({id: _answers(id, a, unlabelled, scorer.classes) for id, a in own.items()})
        for own in by_seed
    ]


def _read(content: bytes) -> dict[int, dict[str, _Packed]]:
    reader = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=MOST_BYTES)
    try:
        text = reader.decompress(content, MOST_BYTES)
        if not reader.eof or reader.unused_data:
            raise lzma.LZMAError(f"they are damaged, or unpack to over {MOST_BYTES:,} bytes")
        return _FILE.validate_json(text)
    except (lzma.LZMAError, ValidationError) as error:
        why = error.errors()[0]["msg"] if isinstance(error, ValidationError) else error
        raise Mismatch(f"its predictions cannot be read: {why}.") from None


def _answers(id: str, said: _Packed, reference: Reference, classes: Sequence[str]) -> Answers:
    samples = reference.given_samples(id)
    if said.steps is not None:
        samples = np.cumsum(said.steps, dtype=np.int64)
    lists = [said.classes, said.probabilities, *said.points.values()]
    if (
        samples is None
        or any(len(each) != len(samples) for each in lists if each is not None)
        or any(len(row) != len(classes) for row in said.probabilities or ())
        or max(said.classes or [0]) > len(classes)
        or not all(0 < number <= len(classes) for number in said.labels or ())
        or (said.classes is None and said.labels is None) == bool(classes)
    ):
        raise Mismatch(f"{id}: the answers are not for the samples and classes that are tested.")
    probabilities = np.reshape(said.probabilities or [], (-1, len(classes) or 1))
    return Answers(
        samples,
        None if said.classes is None else np.array(["", *classes])[said.classes],
        None if said.probabilities is None else probabilities,
        {name: np.array(each, float) for name, each in said.points.items()},
        None if said.labels is None else [classes[number - 1] for number in said.labels],
    )
