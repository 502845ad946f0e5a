"""What an entry and all its parts say of the data behind them, set against the test patients."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from arena.data.named_people import people_named
from arena.errors import listed
from arena.runner.pipelines.method import Method
from arena.runner.registry.parts import ANY_DATA, Marks, marks_of
from arena.tasks.task import Task


@dataclass(frozen=True)
class Exposure:
    """As fields of a result. `guided_patients` is None unless all that guided it is named."""

    external: bool = False
    trained_on: list[str] = field(default_factory=list)
    simulated_training: bool = False
    guided: bool = False
    guided_patients: list[str] | None = None
    notes: list[str] = field(default_factory=list)


def exposure_of(task: Task, method: Method, fits: Sequence[Marks] = ()) -> Exposure:
    """Raises if it was trained on a test patient."""
    entry, suite, notes = method.entry, task.suite, list[str]()
    marks = marks_of(entry, method.facts, fits)
    # A simulated stand-in has only the names of the records that guided a plugin.
    guided = (marks_of(entry) if task.corpus.library.simulated else marks).guided or ()

    def tested_among(names: Sequence[str], option: str) -> list[str]:
        if not names:
            return []
        keys = "entries", method.position, option
        people, strange = people_named(task.corpus, suite, names, keys)
        if strange:
            notes.append(
                f"`{option}` names {listed(strange)}, whose people the arena does not know."
            )
        return [id for id in task.tested if task.records[id].patient in people]

    guides = tested_among([name for name in guided if name != ANY_DATA], "guided")
    if shared := tested_among(marks.trained_on or (), "trained_on"):
        if not suite.allow_shared_patients:
            raise suite.error(
                f"entry '{entry.name}' has one person on both sides: it was trained on the "
                f"patients of test records {listed(shared)}. "
                "To allow that, set `allow_shared_patients: true`.",
                *("entries", method.position, "trained_on"),
            )
        notes.append(f"It was trained on the test patients of {listed(shared)}.")
    is_named = ANY_DATA not in guided and (guides or isinstance(entry.guided, list))
    return Exposure(
        external=marks.trained_on is not None,
        trained_on=list(marks.trained_on or ()),
        simulated_training=marks.simulated_training,
        guided=bool(guides) or ANY_DATA in guided,
        guided_patients=sorted({task.records[id].patient for id in guides}) if is_named else None,
        notes=notes,
    )
