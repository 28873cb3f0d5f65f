"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 and 1'234.5."""

import re
from collections.abc import Iterable

_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}}"  # or by lakhs
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+)(?:[eEdD][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_TO_PYTHON = {".": str.maketrans("dD", "ee", ", '"), ",": str.maketrans("dD,", "ee.", ". '")}


class StoredNumber(str):
    """A workbook's cell that holds a true number, and so says nothing of how its author writes decimals."""


def tidy(cell: str) -> str:
    """A cell without its padding, typographic signs, or a spreadsheet's ways of marking text."""
    text = cell.strip() if cell.isascii() else cell.translate(_SPELLINGS).strip(" \t\r\n\u200b\ufeff")
    return text.lstrip("=").strip("'\"") if text[:1] in "'=" else text


def parse(cell: str, decimal: str) -> float | None:
    """The number in a cell, given the decimal mark; None if there is none.

    >>> parse("1.234,5", ","), parse("1.234,5", ".")
    (1234.5, None)
    """
    text = tidy(cell)
    return float(text.translate(_TO_PYTHON[decimal])) if _PATTERNS[decimal].fullmatch(text) else None


def is_number(cell: str) -> bool:
    text = tidy(cell)
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell proves: 1,5 and 1.234,5 prove a comma, and 1,234 proves nothing."""
    marks = set()
    for cell in cells:
        if ("." in cell or "," in cell) and not isinstance(cell, StoredNumber):
            text = tidy(cell)
            fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
            if len(fitting) == 1:
                marks.add(fitting[0])
    return marks
