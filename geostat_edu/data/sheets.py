"""Tables as spreadsheets and learning platforms save them: read as text, and written back the same way."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

from .._extras import require
from ._errors import FileError
from ._numbers import StoredNumber, decimal_marks
from ._output import replacing, same_file
from ._separators import detect_separator, named_separator, split_on_spaces
from ._text import MAX_BYTES, decode, lines_of, read_bytes

Record = tuple[int, list[str]]
"""The number of the line that a row starts on, and its cells."""

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAX_UNPACKED_BYTES = 5 * MAX_BYTES


@dataclass(frozen=True)
class Dialect:
    """How a table is laid down in bytes. A space as the separator means any run of spaces and tabs."""

    separator: str = ","
    encoding: str = "utf-8"
    byte_order_mark: bytes = b""
    line_end: str = "\r\n"


@dataclass(frozen=True, repr=False, eq=False)
class Sheet:
    """Every row of a table as text, with titles and blank rows still in their places."""

    path: Path
    dialect: Dialect
    text: str = ""
    tab: str | None = None
    """The sheet's name, in a workbook."""
    cells: Sequence[list[str]] = ()
    """A workbook's rows."""

    def records(self) -> Iterator[Record]:
        """The rows one at a time, which spares the memory of `rows` on a long file."""
        if self.tab is not None:
            yield from enumerate(self.cells, 1)
        elif self.dialect.separator == " ":
            yield from enumerate(map(split_on_spaces, lines_of(self.text)), 1)
        else:
            yield from self._delimited_records()

    @cached_property
    def rows(self) -> list[list[str]]:
        return [list(cells) for _, cells in self.records()]

    @cached_property
    def lines(self) -> list[int]:
        """The line that each row starts on."""
        return [line for line, _ in self.records()]

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, if the cells prove exactly one."""
        marks = decimal_marks(cell for row in self.rows for cell in row)
        return marks.pop() if len(marks) == 1 else None

    def write(self, path: str | PathLike[str], rows: Sequence[Sequence[str]]) -> None:
        """Write an edited copy of `rows` to another file, in which every unchanged cell keeps its bytes.

        A character that the encoding lacks becomes "?". A workbook's rows are written as CSV.
        """
        path = Path(path)
        if same_file(path, self.path):
            raise FileError(f"{path} is the file being read. Choose another name for the output.")
        old = [cells for _, cells in self.records()]
        source = list(lines_of(self.text))
        starts = [*self.lines, len(source) + 1]
        pieces = []
        for index, row in enumerate(rows):
            if self.tab is None and index < len(old):
                raw = "".join(source[starts[index] - 1 : starts[index + 1] - 1])
                piece = raw if list(row) == old[index] else self._edited(raw, old[index], row)
            else:
                piece = self._edited(self.dialect.line_end, [], row)
            unended = index < len(rows) - 1 and not piece.endswith(("\r", "\n"))
            pieces.append(piece + self.dialect.line_end * unended)
        with replacing(path) as draft:
            body = "".join(pieces).encode(self.dialect.encoding, "replace")
            draft.write_bytes(self.dialect.byte_order_mark + body)

    def _delimited_records(self) -> Iterator[Record]:
        # A Moodle sheet may hold a whole essay in one cell.
        csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
        reader = csv.reader(lines_of(self.text), delimiter=self.dialect.separator, skipinitialspace=True)
        line = 1
        source: list[str] = []
        for cells in reader:
            if reader.line_num > line:
                source = source or list(lines_of(self.text))
                if "".join(source[line - 1 : reader.line_num]).count('"') % 2:
                    raise FileError(
                        f"{self.path.name}, line {line}: a quote is never closed. Remove or close it."
                    )
            yield line, cells
            line = reader.line_num + 1

    def _edited(self, raw: str, old: Sequence[str], new: Sequence[str]) -> str:
        separator = self.dialect.separator
        body = raw.rstrip("\r\n")
        escaped = re.escape(separator)
        spelt = re.findall(rf'{escaped}( *"(?:[^"]|"")*"[^{escaped}]*|[^{escaped}]*)', separator + body)
        kept = old if len(spelt) == len(old) else []
        cells = []
        for index, cell in enumerate(new):
            if index < len(kept) and cell == kept[index]:
                cells.append(spelt[index])
            elif re.search(rf'[{escaped}"\r\n]|^ ', cell) or (separator == " " and not cell):
                cells.append('"' + cell.replace('"', '""') + '"')
            else:
                cells.append(cell)
        return separator.join(cells) + raw[len(body) :]


def read_sheet(
    path: str | PathLike[str], *, separator: str | None = None, encoding: str | None = None
) -> Sheet:
    """A text table in whichever encoding, separator and line ending it has, or a workbook's first table."""
    return read_sheets(path, separator=separator, encoding=encoding)[0]


def read_sheets(
    path: str | PathLike[str], *, separator: str | None = None, encoding: str | None = None
) -> list[Sheet]:
    """Each table in a file: one for text, and one for each sheet of a workbook that is not empty."""
    path = Path(path).expanduser()
    raw = read_bytes(path)
    if raw.startswith(_WORKBOOK_SIGNATURES):
        return _workbook(path, raw)
    text, encoding, mark = decode(raw, path.name, encoding)
    line_end = re.search("\r\n?|\n", text)
    separator = named_separator(separator) if separator else detect_separator(text)
    return [Sheet(path, Dialect(separator, encoding, mark, line_end[0] if line_end else "\r\n"), text)]


def _workbook(path: Path, raw: bytes) -> list[Sheet]:
    require("files", "python_calamine", purpose="Reading a workbook")
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if raw.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(raw)) as archive:
                if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
                    limit = _MAX_UNPACKED_BYTES // 10**6
                    raise FileError(f"{path.name} unpacks to over {limit:,} MB. Save the table as CSV.")
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        tables = {
            tab: workbook.get_sheet_by_name(tab).to_python(skip_empty_area=False)
            for tab in workbook.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile):
        raise FileError(
            f"{path.name} is an archive, or a damaged or locked workbook. Unpack it, or save it as CSV."
        ) from None
    dialect = Dialect(byte_order_mark=b"\xef\xbb\xbf")
    sheets = [
        Sheet(path, dialect, tab=tab, cells=[[_as_text(cell) for cell in row] for row in rows])
        for tab, rows in tables.items()
        if rows
    ]
    if not sheets:
        raise FileError(f"{path.name} is empty.")
    return sheets


def _as_text(cell: object) -> str:
    return StoredNumber(repr(cell).removesuffix(".0")) if type(cell) in (int, float) else str(cell)
