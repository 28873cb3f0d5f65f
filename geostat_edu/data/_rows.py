"""Take the chosen columns out of a table's rows, and account for every row that is passed over."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from . import _headers
from ._errors import FileError, counted, option, printable
from ._layout import Columns, Header, Request, choose_columns, find_header, is_comment, is_data
from ._numbers import decimal_marks, is_number
from .sheets import Record

_SUMMARIES = frozenset(
    {"total", "totals", "subtotal", "grand total", "sum", "somme", "summe", "count", "std", "stdev"}
    | {"mean", "average", "avg", "moyenne", "mittelwert", "median", "min", "minimum", "max", "maximum"}
)
_DIGIT = re.compile(r"\d")


def table_columns(records: Iterator[Record], separator: str | None, request: Request, source: str) -> Columns:
    """Read a table whose cells were split at `separator`, which is None for a workbook."""
    filled = ((line, cells) for line, cells in records if "".join(cells).strip())
    head = list(islice(filled, 1000))
    if not head:
        raise FileError(f"{source} has no rows.")
    header = find_header(head, request, separator == " ")
    head = [(line, cells) for line, cells in head if line > header.line]
    data = [cells for _, cells in head if is_data(cells)]
    # Where most rows open with "#", it numbers the samples.
    comments = 2 * sum(map(is_comment, data)) <= len(data)
    sample = [cells for cells in data if not (comments and is_comment(cells))]
    if not head or not (header.line or sample):
        raise FileError(
            f"{source}: no rows of numbers were found. A survey needs two coordinates and a value on each "
            f"line; if it has them, name what parts them with {option('separator')}."
        )
    if separator != "," and _has_row_names(header, sample):
        header = Header(header.line, ["", *header.names])

    notes: list[str] = []
    chosen = choose_columns(header, sample, request, source, notes)
    rows = _Rows(header, chosen, sample, separator, source, comments)
    columns = Columns([header.names[index] for index in chosen], [[] for _ in chosen], [], notes)
    rows.collect(chain(head, filled), columns)
    columns.decimal_marks = decimal_marks(
        cell for cells in sample[:200] for cell in cells[: len(header.names)]
    )
    columns.usual_decimal = "." if separator in (",", " ") else None
    labels = [f"{name} {unit}" for name, unit in zip(columns.names, rows.units, strict=False)]
    if all(map(_headers.says_degrees, labels)):
        columns.degrees = True
    elif all(map(_headers.says_length, labels)):
        columns.degrees = False
    return columns


def _has_row_names(header: Header, sample: list[list[str]]) -> bool:
    """R's write.table numbers the rows, and gives that column no name."""
    return len(sample) > 1 and all(
        len(cells) == len(header.names) + 1 and cells[0] == str(number)
        for number, cells in enumerate(sample, 1)
    )


class _Rows:
    def __init__(
        self,
        header: Header,
        chosen: list[int],
        sample: list[list[str]],
        separator: str | None,
        source: str,
        comments: bool,
    ) -> None:
        self.header, self.chosen, self.separator, self.source = header, chosen, separator, source
        self.comments = comments
        self.width = len(header.names)
        self.named = max(index for index, name in enumerate(header.names) if name or index in chosen) + 1
        self.first = min(index for index, name in enumerate(header.names) if name or index in chosen)
        self.units = ["", ""]
        self.passed: dict[str, list[int]] = {}
        self.short: list[int] = []
        # With spaces as the separator, a remark at the end of a row may have any number of words, or none.
        last = [cells[self.width - 1] for cells in sample if len(cells) >= self.width]
        self.ends_in_remark = self.width - 1 > max(chosen) and bool(last) and not any(map(is_number, last))

    def collect(self, records: Iterator[Record], columns: Columns) -> None:
        x, y = self.chosen[:2]
        width, first, lines = self.width, self.first, columns.lines
        targets = list(zip(self.chosen, columns.cells, strict=True))
        last_line, last_cells = self.header.line, self.header.names
        for line, cells in records:
            if line > last_line + 1:
                self._check_swallowed(last_line, last_cells)
            last_line, last_cells = line, cells
            # Nearly every row is whole, with a digit in each coordinate; only the others need a closer look.
            if (
                len(cells) != width
                or not (cells[x][-1:].isdigit() and cells[y][-1:].isdigit())
                or (label := cells[first].strip(" :.").lower())[:1] in "#/%!"
                or label in _SUMMARIES
                or (first and cells[0] and not cells[0].isdigit())
            ):
                if reason := self._reason_to_pass(line, cells, started=bool(lines)):
                    self.passed.setdefault(reason, []).append(line)
                    continue
                cells = self._evened(line, cells)
            lines.append(line)
            for index, target in targets:
                target.append(cells[index])
        self._check_swallowed(last_line, last_cells)
        for reason, passed in self.passed.items():
            columns.notes.append(
                f"Passed over {counted(len(passed), 'line')} of {reason}, from line {passed[0]}."
            )
        if self.short:
            columns.notes.append(
                f"Found {counted(len(self.short), 'row')} with too few cells, from line {self.short[0]}; "
                "the cells lacking are taken to be the last ones."
            )

    def _reason_to_pass(self, line: int, cells: list[str], started: bool) -> str | None:
        if self.comments and is_comment(cells):
            return "comment"
        label = next(cell.strip() for cell in cells if cell.strip())
        if started and label.rstrip(" :.").lower() in _SUMMARIES:
            return "summary"
        place = [cells[index].strip() if index < len(cells) else "" for index in self.chosen[:2]]
        values = [cells[index] for index in self.chosen[2:] if index < len(cells)]
        lone = sum(bool(cell.strip()) for cell in cells) == 1 and label[0].isalpha()
        worded = all(not _DIGIT.search(cell) or cell[0].isalpha() for cell in place)
        if self.separator == " " and 0 in self.chosen and label[0].isalpha() and len(cells) != self.width:
            return "text"
        if not lone and (not worded or any(map(is_number, values))):
            return None
        if not started:
            self.units = place
        elif _headers.coordinate_pairs(cells):
            again = [_headers.words(cells[index]) for index in self.chosen if index < len(cells)]
            if again != [_headers.words(self.header.names[index]) for index in self.chosen]:
                raise FileError(
                    f"{self.source}, line {line}: a second table starts here, with other columns. "
                    "Give each table a file of its own."
                )
        return "text"

    def _evened(self, line: int, cells: list[str]) -> list[str]:
        """The row at the header's width, unless its cells may have slipped into the wrong columns."""
        if len(cells) != self.width:
            remark = next((index for index in range(1, len(cells)) if is_comment(cells[index:])), len(cells))
            cells = cells[:remark] if remark >= self.named else cells
        if self.separator == " ":
            slipped = len(cells) < self.width - 1 if self.ends_in_remark else len(cells) != self.width
            remedy = "Write NA in an empty cell, quote any name or number that has a space in it"
        else:
            slipped = len(cells) > self.width and any(cell.strip() for cell in cells[self.named :])
            remedy = f"Quote any cell that has a {self.separator!r} in it"
        if slipped:
            above = f"the header on line {self.header.line}" if self.header.line else "the first row"
            raise FileError(
                f"{self.source}, line {line}: this row has {counted(len(cells), 'cell')}, but {above} has "
                f"{self.width}. {remedy}, or name another separator with {option('separator')}."
            )
        if len(cells) < self.named and not (self.ends_in_remark and len(cells) == self.width - 1):
            self.short.append(line)
        return cells + [""] * (self.width - len(cells))

    def _check_swallowed(self, line: int, cells: list[str]) -> None:
        """Two stray quotes, such as ditto marks, turn the rows between them into one cell."""
        for cell in cells if self.separator else ():
            for hidden in cell.splitlines()[1:]:
                parts = hidden.split(self.separator)
                if len(parts) >= self.named - 1 and is_data(parts):
                    raise FileError(
                        f"{self.source}, line {line}: a quote opens here and takes in the row "
                        f"{printable(hidden, 30)!r}. Remove the quote."
                    )
