"""Turn a column's cells into numbers, and stop at any that may not be a measurement."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from .._inputs import Array
from ._errors import FileError, counted, option, printable
from ._layout import Columns
from ._numbers import StoredNumber, decimal_marks, parse, parse_all, tidy

CENSORED = ("half", "limit", "drop")

_BLANKS = frozenset(
    [
        "",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#na",
        "#nv",
        "<na>",
        "nan",
        "null",
        "none",
        "missing",
        "-",
        "--",
        "—",
        ".",
    ]
)
_LIMIT = re.compile(r"([<≤>≥])=?\s*(.+)")
_UNDETECTED = re.compile(r"<?\s*(n\.?d\.?|b\.?d\.?l?\.?|lo[dq]|m?dl)", re.IGNORECASE)
_ANGLE = re.compile(
    r"([NSEW]?)\s*(-?)([\d.,]+)\s*(?:[°º]\s*(?:([\d.,]+)\s*['′]?\s*(?:([\d.,]+)\s*(?:\"|″|'')?)?)?)?\s*([NSEW]?)"
)
# Codes for "not measured". The second kind may be real, and count only when far from the other values.
_CODES = (-999, -999.25, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -9999999, -32767, -32768)
_DOUBTFUL_CODES = (-9, -99, -99.9, -99.99, -888, -8888, 999, 999.9, 9999, 9999.9, 99999, 999999, 32767, 65535)
_ABSURD = 1e20


@dataclass(frozen=True)
class Cells:
    """A file's columns, with what the user said of them."""

    source: str
    columns: Columns
    decimal: str | None
    missing: Sequence[float | str]
    genuine: Sequence[float]
    censored: str | None

    def numbers(self, index: int) -> Array:
        """Column `index`, with NaN where nothing was measured."""
        cells = self.columns.cells[index]
        joined = "\n".join(cells)
        mark = self._decimal_mark(index, joined)
        # In a workbook, a true number keeps its point whatever mark the text around it has.
        at_once = mark == "." or (mark == "," and not any(isinstance(cell, StoredNumber) for cell in cells))
        numbers = parse_all(cells, str(mark)) if at_once else np.full(len(cells), np.nan)
        for row in np.flatnonzero(~np.isfinite(numbers)).tolist():
            numbers[row] = self._number(index, row, mark)
        codes = [parse(str(code).replace(",", "."), ".") for code in self.missing]
        for code in [*self.columns.no_data, *(code for code in codes if code is not None)]:
            # A code near the limit of single precision is printed to differing lengths.
            numbers[np.isclose(numbers, code, rtol=1e-5 if abs(code) >= _ABSURD else 0, atol=0)] = np.nan
        self._refuse_codes(index, numbers)
        if self.censored and (count := len(re.findall("[<≤>≥]", joined))):
            done = {"half": "set to half of it", "limit": "set to it", "drop": "left out"}[self.censored]
            self.columns.notes.append(f"{counted(count, 'value')} past a detection limit: {done}.")
        return numbers

    def error(self, index: int, row: int, complaint: str) -> FileError:
        cell, name = printable(self.columns.cells[index][row].strip()), printable(self.columns.names[index])
        return FileError(f"{self.source}, line {self.columns.lines[row]}: {cell!r} in {name} {complaint}")

    @cached_property
    def _blanks(self) -> frozenset[str]:
        return _BLANKS | {str(code).strip().lower() for code in self.missing}

    def _decimal_mark(self, index: int, joined: str) -> str | None:
        """The column's decimal mark, or None if each cell shows its own."""
        if index in self.columns.point_columns or not ("." in joined or "," in joined):
            return "."
        if self.decimal:
            return self.decimal
        marked = (
            cell.lstrip("<>≤≥= ")
            for cell in self.columns.cells[index]
            if ("." in cell or "," in cell) and not isinstance(cell, StoredNumber)
        )
        # A few cells usually prove the mark, and any later one that contradicts it is refused.
        cells = list(islice(marked, 500))
        marks = decimal_marks(cells) or decimal_marks(marked)
        if len(marks) == 1:
            return marks.pop()
        if marks or not cells:
            return None
        usual, others = self.columns.usual_decimal, self.columns.decimal_marks
        if len(others) == 1 and not (usual and usual in joined and usual not in others):
            mark = next(iter(others))
            if {".": ",", ",": "."}[mark] in joined and (number := parse(cells[0], mark)) is not None:
                self.columns.notes.append(
                    f"{printable(cells[0].strip())} in {printable(self.columns.names[index])} is read as "
                    f"{number:.15g}, since other columns have {mark!r} as their decimal mark."
                )
            return mark
        return usual if not others and "," not in joined else None

    def _number(self, index: int, row: int, mark: str | None) -> float:
        cell = self.columns.cells[index][row]
        if isinstance(cell, StoredNumber):
            return float(cell)
        text = tidy(cell)
        if text.lower() in self._blanks:
            return np.nan
        if (number := self._parse(index, row, text, mark)) is not None:
            return number
        if index < 2 and (angle := _angle(text)) is not None:
            return angle
        bound = _LIMIT.fullmatch(text)
        limit = self._parse(index, row, bound[2], mark) if bound else None
        if index >= 2 and (limit is not None or _UNDETECTED.fullmatch(text)):
            if self.censored == "drop":
                return np.nan
            choices = ["drop"] if limit is None else ["limit", "drop"] if text[0] in ">≥" else CENSORED
            if limit is not None and self.censored in choices:
                return limit / 2 if self.censored == "half" else limit
            remedies = " or ".join(option("censored", choice) for choice in choices)
            raise self.error(index, row, f"is past a detection limit, not a measurement. Use {remedies}.")
        raise self.error(
            index, row, f"is not a number. Correct it, or leave such rows out with {option('missing', text)}."
        )

    def _parse(self, index: int, row: int, text: str, mark: str | None) -> float | None:
        if mark and (number := parse(text, mark)) is not None:
            return number
        readings = {parse(text, "."), parse(text, ",")} - {None}
        if readings and mark:
            raise self.error(
                index, row, f"does not fit {mark!r} as the decimal mark. Check {option('decimal')}."
            )
        if len(readings) > 1:
            raise self.error(
                index,
                row,
                f"could be {parse(text, '.'):.15g} or {parse(text, ','):.15g}. "
                f"Say which with {option('decimal', '.')} or {option('decimal', ',')}.",
            )
        return readings.pop() if readings else None

    def _refuse_codes(self, index: int, numbers: Array) -> None:
        absurd = np.abs(numbers) >= _ABSURD
        coded, doubtful = np.isin(numbers, _CODES), np.isin(numbers, _DOUBTFUL_CODES)
        rest = numbers[~(absurd | coded | doubtful | np.isnan(numbers))]
        if index < 2:  # any number is a likely enough coordinate
            coded, doubtful = np.zeros_like(coded), coded | doubtful
        if len(rest):
            low, high = rest.min(), rest.max()
            far = (numbers < low - 2 * (high - low)) | (numbers > high + 2 * (high - low))
            coded |= doubtful & (far | ((index >= 2) & (numbers <= -99) & (low >= 0)))
        suspects = np.flatnonzero(((absurd | coded) & ~np.isin(numbers, self.genuine)) | np.isinf(numbers))
        if len(suspects):
            code = f"{numbers[suspects[0]]:.15g}"
            raise self.error(
                index,
                suspects[0],
                f"looks like a code for no data. Leave such rows out with {option('missing', code)}, "
                f"or keep them with {option('genuine', code)}.",
            )


def _angle(text: str) -> float | None:
    """Degrees from 50.97°, 50.97 N or 50°58'12"N."""
    found = _ANGLE.fullmatch(text)
    if not found:
        return None
    before, minus, *parts, after = found.groups(default="0")
    degrees, minutes, seconds = (parse(part.replace(",", "."), ".") for part in parts)
    if degrees is None or minutes is None or seconds is None or max(minutes, seconds) >= 60:
        return None
    if bool(before) + bool(minus) + bool(after) > 1 or not (before or after or re.search("[°º]", text)):
        return None
    return (-1 if minus or before + after in ("S", "W") else 1) * (degrees + minutes / 60 + seconds / 3600)
