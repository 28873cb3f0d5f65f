"""Find a table's header among its titles, comments and units, and choose the columns to read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from . import _headers
from ._errors import FileError, option, printable
from ._numbers import is_number
from ._separators import COMMENT_MARKS
from .sheets import Record

Column = str | int
"""A column's name, or its number counted from 1."""

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """The columns that the user asked for. A file of targets has no value."""

    x: Column | None = None
    y: Column | None = None
    value: Column | None = None
    covariates: tuple[Column, ...] = ()
    needs_value: bool = True


@dataclass
class Columns:
    """The cells of x, y, the value and the covariates, in that order, still as text."""

    names: list[str]
    cells: list[list[str]]
    lines: list[int]
    notes: list[str] = field(default_factory=list)
    degrees: bool | None = None
    """What the file says its coordinates are, if it does."""
    decimal_marks: set[str] = field(default_factory=set)
    """The marks that the file's other columns prove."""
    usual_decimal: str | None = None
    """The mark that the file's format takes for granted."""
    point_columns: tuple[int, ...] = ()
    """The columns that are sure to have a decimal point."""
    no_data: tuple[float, ...] = ()


@dataclass(frozen=True)
class Header:
    line: int
    """0 if the table has none."""
    names: list[str]


def is_comment(cells: Sequence[str]) -> bool:
    first = cells[0].strip() if cells else ""
    return first.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(first)


def is_data(cells: Sequence[str]) -> bool:
    return sum(map(_is_quantity, cells)) >= 2


def _is_quantity(cell: str) -> bool:
    """A number, a detection limit or an angle."""
    return is_number(cell.lstrip(" <>")) or bool(re.match(r"\s*-?[\d.,]+[°º]", cell))


def find_header(head: list[Record], request: Request, spaced: bool) -> Header:
    """The row that best names what was asked for, else the words above the numbers, else none."""
    best, best_rank, settled = None, (0, False), False
    for line, cells in head:
        if is_data(cells) and not _headers.coordinate_pairs(cells if best is None else []):
            settled = settled or (best_rank[0] > 0 and not is_comment(cells))
            continue
        names = _names(cells, spaced)
        rank = (_recognised(names, request), not is_comment(cells))
        # Of equals the last wins, as a title may mention the columns; but not a repeat among the data.
        if rank[0] and (rank > best_rank or (rank == best_rank and not settled)):
            best, best_rank, settled = Header(line, names), rank, False
    rows = [(line, cells) for line, cells in head if is_data(cells) and not is_comment(cells)]
    first_line, first = rows[0] if rows else (head[-1][0] + 1, [])
    # A remark above a bare table is no header unless it has a word for each column.
    if best and (best_rank[1] or len(best.names) == len(first) or not rows):
        return best
    width = max(2, sum(bool(cell.strip()) for cell in first))
    for line, cells in head:
        filled = sum(bool(cell.strip()) for cell in cells)
        fits = len(_names(cells, spaced)) == len(first) if spaced and rows else filled >= width - (width > 3)
        if line < first_line and fits and not is_comment(cells) and not any(map(is_number, cells)):
            return Header(line, _names(cells, spaced))
    return Header(0, [f"column {number}" for number in range(1, len(first) + 1)])


def _names(cells: Sequence[str], spaced: bool) -> list[str]:
    names = [cell.strip(" \t\r\n\xa0\u200b\ufeff") for cell in cells]
    if is_comment(names) and (spaced or len(names[0]) > 1):
        names[0] = names[0].lstrip("#/%! ")
        names = names[1:] if spaced and not names[0] else names
    if spaced:  # "Zinc (ppm)" is one name
        for index in range(len(names) - 1, 0, -1):
            if names[index].startswith(("(", "[")):
                names[index - 1] += " " + names.pop(index)
    return names


def _recognised(names: list[str], request: Request) -> int:
    asked = [column for column in (request.x, request.y, request.value) if isinstance(column, str)]
    found = sum(bool(_headers.matching(column, names)) for column in asked if not column.isdecimal())
    if sum(map(bool, names)) < 2 + request.needs_value:
        found = 0
    return found + 2 * bool(_headers.coordinate_pairs(names))


def choose_columns(
    header: Header, sample: list[list[str]], request: Request, source: str, notes: list[str]
) -> list[int]:
    """The positions of x, y, the value and the covariates."""
    names = header.names
    numeric = [
        index
        for index in range(len(names))
        if any(index < len(cells) and _is_quantity(cells[index]) for cells in sample)
    ]
    listing = ", ".join(printable(name, 30) for name in names[:40] if name)
    place = f"{source}, line {header.line}" if header.line else source
    offer = f"The columns are: {listing}" if header.line else f"It has {len(names)} columns and no header"

    def position(column: Column, flag: str) -> int:
        found = _headers.matching(column, names) if isinstance(column, str) else []
        if not found and str(column).isdecimal() and 1 <= int(column) <= len(names):
            found = [int(column) - 1]
        if len(found) == 1:
            return found[0]
        if found:
            raise FileError(
                f"{place}: columns {' and '.join(str(index + 1) for index in found)} both match "
                f"{column!r}. Choose by number, as in {option(flag, found[0] + 1)}."
            )
        raise FileError(
            f"{place}: there is no column {column!r}. {offer}. "
            f"Give a {'name or ' if header.line else ''}number from 1 with {option(flag)}."
        )

    bare = not header.line and (len(numeric) == 3 if request.needs_value else len(numeric) == 2)
    pairs = _headers.coordinate_pairs(names)
    if request.x is not None and request.y is not None:
        chosen = [position(request.x, "x"), position(request.y, "y")]
    elif request.x is not None or request.y is not None:
        raise FileError(f"Give both {option('x')} and {option('y')}, or neither.")
    elif bare:
        chosen = numeric[:2]
        notes.append(
            f"There is no header, so columns {chosen[0] + 1} and {chosen[1] + 1} are taken as x and y."
        )
    elif pairs and len(pairs[0].x) == len(pairs[0].y) == 1:
        chosen = pairs[0].x + pairs[0].y
        if len(pairs) > 1:
            others = " and ".join(printable(names[axis[0]]) for axis in pairs[1])
            notes.append(
                f"{others} could also be the coordinates: choose with {option('x')} and {option('y')}."
            )
    else:
        raise FileError(
            f"{place}: it is not clear which columns are the coordinates. {offer}. "
            f"Give their names, or numbers from 1, with {option('x')} and {option('y')}."
        )

    covariates = [position(column, "drift") for column in request.covariates]
    if request.needs_value:
        left = [index for index in numeric if index not in chosen + covariates]
        unnamed = request.value is None or (not header.line and not str(request.value).isdecimal())
        if unnamed and len(left) == 1:
            chosen.append(left[0])
            if request.value is not None:
                notes.append(f"Column {left[0] + 1}, the only other one, is taken as {request.value!r}.")
        elif request.value is None:
            raise FileError(f"{place}: name the column to map with {option('value')}. {offer}.")
        else:
            chosen.append(position(request.value, "value"))
    if len(set(chosen)) < len(chosen):
        raise FileError(f"{place}: x, y and the value must be different columns. {offer}.")
    return chosen + covariates
