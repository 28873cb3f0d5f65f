"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 and 1'234.5."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from .._inputs import Array

_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_SPELLINGS |= {0xFEE0 + ord(plain): plain for plain in "0123456789+-.,"}  # full-width forms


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


def parse_all(cells: list[str], decimal: str) -> Array:
    """A long column at once. A cell that comes out as NaN or infinite is for `parse` to look at."""
    joined = "\n".join(cells)
    if joined.count("\n") != len(cells) - 1:
        return np.full(len(cells), np.nan)
    if "_" not in joined and (decimal == "." or "." not in joined):
        with suppress(ValueError):
            return np.array(cells if decimal == "." else joined.replace(",", ".").split("\n"), dtype=float)
    for odd, plain in _SPELLINGS.items():
        joined = joined.replace(chr(odd), plain)
    fits = map(_PATTERNS[decimal].fullmatch, map(str.strip, joined.split("\n")))
    texts = joined.translate(_TO_PYTHON[decimal]).split("\n")
    return np.array([float(text) if fit else np.nan for text, fit in zip(texts, fits, strict=True)])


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
