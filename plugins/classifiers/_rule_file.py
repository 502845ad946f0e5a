"""Reading Mamdani rules from a text file. `abdul-jabbar.rules` is an example of the format."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

import numpy as np

import arena

from ._rule_base import ANY, SHAPES, UNLIKELY, VERDICTS, Input, RuleBase, Term

INPUT = re.compile(r"input (.+) from (\S+) to (\S+)", re.IGNORECASE)
RULE = re.compile(r"if (.+?) then (.+?)\.?", re.IGNORECASE)
CLAUSE = re.compile(r"(.+) is (\S+)", re.IGNORECASE)


def read_rules(
    path: Path, columns: Collection[str] | None, classes: Collection[str]
) -> tuple[RuleBase, list[str]]:
    """The rules, and a remark on each class that they name but `classes` lacks."""
    try:
        text = arena.read_text(path)
    except arena.ArenaError as error:
        raise ValueError(str(error)) from None
    lines = [" ".join(line.partition("#")[0].split()) for line in text.split("\n")]
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line]
    rule_lines = [each for each in numbered if each[1].split()[0].lower() == "if"]
    inputs, terms, empty = dict[str, Input](), None, {}
    for number, line in sorted(set(numbered) - set(rule_lines)):
        with _at(path, number):
            if line.split()[0].lower() == "input":
                terms = _add_input(inputs, line, columns)
                empty[number] = terms
            else:
                _add_term(terms, line)
    if bare := [number for number, terms in empty.items() if not terms]:
        raise ValueError(f"{path}:{bare[0]}: this input has no terms.")
    rules, first_named = [], dict[str, int]()
    for number, line in rule_lines:
        with _at(path, number):
            rules.append(_rule(inputs, line))
        first_named = dict.fromkeys(rules[-1][1], number) | first_named
    if not rules:
        raise ValueError(f"{path}: has no rules. One reads: if INPUT is TERM then CLASS is likely")
    remarks = [
        f"{path}:{number}: {_unknown('class', name, classes)}"
        for name, number in sorted(first_named.items(), key=lambda item: item[::-1])
        if name not in classes
    ]
    if len(remarks) == len(first_named):
        raise ValueError(remarks[0])
    named = sorted({*first_named, *classes})
    premises = [[premise.get(name, ANY) for name in inputs] for premise, _ in rules]
    verdicts = [[said.get(name, UNLIKELY) for name in named] for _, said in rules]
    return RuleBase(list(inputs.values()), named, np.array(premises), np.array(verdicts)), remarks


@contextmanager
def _at(path: Path, line: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}:{line}: {error}") from None


def _add_input(inputs: dict[str, Input], line: str, columns: Collection[str] | None) -> list[Term]:
    """Returns the list that the following lines' terms go into."""
    if not (match := INPUT.fullmatch(line)):
        raise ValueError("expected: input NAME from LOW to HIGH")
    name, low, high = match[1], _number(match[2]), _number(match[3])
    if columns is not None and name not in columns:
        raise ValueError(_unknown("feature column", name, columns))
    if name in inputs:
        raise ValueError(f"input '{name}' is declared twice.")
    if low >= high:
        raise ValueError(f"the range must ascend, not run from {low:g} to {high:g}.")
    terms: list[Term] = []
    inputs[name] = Input(name, low, high, terms)
    return terms


def _add_term(terms: list[Term] | None, line: str) -> None:
    if terms is None or len(line.split()) < 3:
        raise ValueError(f"expected an input, a rule or TERM SHAPE NUMBERS, not {line[:40]!r}.")
    name, shape, *words = line.split()
    if (shape := shape.lower()) not in SHAPES:
        raise ValueError(_unknown("shape", shape, SHAPES))
    if len(words) != SHAPES[shape][0]:
        raise ValueError(f"a {shape} takes {SHAPES[shape][0]} numbers, not {len(words)}.")
    numbers = tuple(map(_number, words))
    if shape in ("triangle", "trapezoid") and list(numbers) != sorted(numbers):
        raise ValueError(f"the corners of a {shape} must not descend.")
    if shape == "gaussian" and numbers[1] <= 0:
        raise ValueError("a gaussian takes a mean, then a standard deviation above 0.")
    if shape == "bell" and min(numbers[:2]) <= 0:
        raise ValueError("a bell takes a half width and a slope above 0, then a centre.")
    if any(term.name == name for term in terms):
        raise ValueError(f"term '{name}' is declared twice for this input.")
    terms.append(Term(name, shape, numbers))


def _rule(inputs: dict[str, Input], line: str) -> tuple[dict[str, int], dict[str, int]]:
    if not (match := RULE.fullmatch(line)):
        raise ValueError("expected: if INPUT is TERM and ... then CLASS is VERDICT and ...")
    if re.search(r" is \S+ or | is not ", line, re.IGNORECASE):
        raise ValueError("'or' and 'not' are not supported: write one rule for each case.")
    premise = {}
    for name, term in _clauses(match[1]).items():
        if name not in inputs:
            raise ValueError(_unknown("input", name, inputs))
        known = [each.name for each in inputs[name].terms]
        premise[name] = _position(f"term of {name}", term, known)
    said = _clauses(match[2])
    return premise, {name: _position("verdict", said[name], list(VERDICTS)) for name in said}


def _clauses(text: str) -> dict[str, str]:
    clauses: dict[str, str] = {}
    for clause in re.split(" and ", text, flags=re.IGNORECASE):
        match = CLAUSE.fullmatch(clause)
        if not match or " is " in match[1].lower():
            raise ValueError(f"expected NAME is WORD, joined by 'and', not '{clause}'.")
        if match[1] in clauses:
            raise ValueError(f"'{match[1]}' appears twice on one side of the rule.")
        clauses[match[1]] = match[2]
    return clauses


def _position(what: str, name: str, known: list[str]) -> int:
    if name not in known:
        raise ValueError(_unknown(what, name, known))
    return known.index(name)


def _number(word: str) -> float:
    try:
        return float(np.asarray_chkfinite(float(word.replace("−", "-"))))
    except ValueError:
        raise ValueError(f"'{word}' is not a finite number with a decimal point.") from None


def _unknown(what: str, name: str, known: Collection[str]) -> str:
    folded = {each.lower(): each for each in known}
    nearest = get_close_matches(name.lower(), folded, n=1)
    hint = f"Did you mean '{folded[nearest[0]]}'?" if nearest else f"Known: {', '.join(known)}."
    return f"unknown {what} '{name}'. {hint}"
