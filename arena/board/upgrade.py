"""Results that an earlier release stored, brought to today's format as they are read."""

from typing import Any

from arena.board.model import FORMAT


def upgrade(stored: Any) -> Any:
    """A board or a row, as read from its JSON. An old board may hold new rows, and the reverse."""
    match stored:
        case {"format": 1, "conditions": list(conditions)}:
            return stored | {
                "format": FORMAT,
                "conditions": list(map(upgrade, conditions)),
                "entries": list(map(upgrade, stored.get("entries", []))),
            }
        case {"split": split, "test_records": _} if "options" not in stored:
            return stored | {"options": {"split": {"kind": split}}}
        case {"status": "ok", "parameters": dict(parameters)} if "seeded" not in stored:
            # Format 1 did not say, so whatever was trained may depend on its seed.
            trained = parameters.keys() & {"classifier", "labeller", "learn_from"}
            return stored | {"seeded": bool(trained or stored.get("seeds"))}
    return stored
