"""The leaderboard as LaTeX. Whatever a name holds, it stays text."""

import re
import unicodedata

from arena.board.model import Results
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.tables import Table, all_tables

_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{"–": "--", "—": "---", "−": "$-$", "‘": "`{}", "’": "'{}", "“": "``{}", "”": "''{}"},
    **{"…": r"\ldots{}", "±": r"$\pm$", "≤": r"$\le$", "≥": r"$\ge$", "°": r"$^\circ$"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "µ": r"$\mu$"},
    "×": r"$\times$",
    # At the start of a row, these would be read as arguments of the line break before it.
    "[": "{[}",
    "*": "{*}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
# In characters: a wider cell is wrapped, and a longer one loses its middle.
WIDEST_CELL, LONGEST_CELL = 28, 200
SMALL = r"\centering\footnotesize\setlength{\tabcolsep}{4pt}"


def as_latex(results: Results) -> str:
    """Tables that need no package. Notes and failures go under the last of them."""
    tables = all_tables(results)
    closing = remarks.notes(results) + remarks.failures(results)
    return "\n".join(_latex_table(table, closing * (table is tables[-1])) for table in tables)


def _latex_table(table: Table, closing: list[str]) -> str:
    caption = " ".join([f"{table.title}.", *table.cautions])
    below = " ".join(table.warnings + table.legend + closing)
    rows = table.header, *(row.cells for row in table.rows)
    lines = [
        r"\begin{table}",
        SMALL,
        rf"\caption{{{latex(caption)}}}",
        tabular([list(map(latex_cell, cells)) for cells in rows], table.keys),
        rf"\par\smallskip {latex(below)}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def tabular(rows: list[list[str]], keys: int) -> str:
    """Of cells that are LaTeX already. The first row is the header."""
    head, *body = (" & ".join(cells) + r" \\" for cells in rows)
    begin = rf"\begin{{tabular}}{{{'l' * keys}{'r' * (len(rows[0]) - keys)}}}"
    return "\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])


def latex_cell(text: str, longest: int = LONGEST_CELL) -> str:
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[-longest // 2 :]}"
    if printed_width(text) <= WIDEST_CELL:
        return latex(text)
    return rf"\parbox[t]{{13em}}{{\raggedright {latex(text)}\strut}}"


def latex(text: str) -> str:
    """In ASCII, which every engine sets with its default fonts."""
    return " ".join(map(_word, unicodedata.normalize("NFC", plain(text)).split(" ")))


def _word(word: str) -> str:
    if printed_width(word) > WIDEST_CELL:
        parts = re.findall(r"[^/.:_]+[/.:_]?|.", word)  # a path or an address breaks at its joints
        return r"\hspace{0pt}".join(map(_word, parts) if parts[1:] else map(_character, word))
    # TeX would join a pair of these into a dash or a quotation mark.
    pieces = re.split(r"(?<=[-–—',!?])(?=[-–—',‘’“”])", word)
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


def _character(char: str) -> str:
    """One that those fonts lack is written as its code point, so that names stay apart."""
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    if char in _GREEK:
        letter = unicodedata.name(char).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{letter.title() if char.isupper() else letter.lower()}$"
    parts = unicodedata.normalize("NFD", char)
    if re.match("[A-Za-z]", parts) and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"{{[}}U+{ord(char):04X}]"


def printed_width(text: str) -> int:
    return sum(len("[U+0000]") if "U+" in _character(char) else 1 for char in text)
