"""Surveys that are not plain tables: GSLIB's Geo-EAS files, ESRI ASCII grids and GPX tracks."""

import re
from itertools import chain, islice
from xml.parsers import expat

import numpy as np

from . import _headers
from ._errors import FileError, counted, option, printable
from ._layout import Columns, Request
from ._numbers import is_number, parse
from ._rows import table_columns
from ._separators import split_on_spaces
from ._text import lines_of
from .sheets import Sheet

_HEIGHTS = ("ele", "elev", "elevation", "height", "heights", "altitude", "alt", "z")


def read_columns(sheet: Sheet, request: Request) -> Columns:
    """The requested columns, in whichever format the contents show the file to be."""
    if sheet.tab is not None:
        return table_columns(sheet.records(), None, request, source_name(sheet))
    start = sheet.text[:100_000].lstrip()
    if re.match(r"<(\?xml|!|gpx)", start, re.IGNORECASE):
        return _gpx(sheet, request)
    if re.match(r"(ncols|nrows)[ \t]+\d", start, re.IGNORECASE):
        return _ascii_grid(sheet, request)
    return _geo_eas(sheet, request) or table_columns(
        sheet.records(), sheet.dialect.separator, request, source_name(sheet)
    )


def source_name(sheet: Sheet) -> str:
    return sheet.path.name if sheet.tab is None else f"{sheet.path.name}, sheet {printable(sheet.tab)!r}"


def _geo_eas(sheet: Sheet, request: Request) -> Columns | None:
    """A title, the number of variables, a line to name each, and then the rows."""
    top = list(islice(lines_of(sheet.text[:100_000]), 1000))
    declared = re.fullmatch(r"\s*(\d{1,3})(\s[^,;]*)?", top[1]) if len(top) > 3 else None
    count = int(declared[1]) if declared else 0
    labels = [line.strip() for line in top[2 : 2 + count]]
    if count < 2 or len(labels) < count or any(not label or is_number(label.split()[0]) for label in labels):
        return None
    if any(sum(map(is_number, re.split(r"[\s,;]+", label))) > 1 for label in labels):
        return None
    # A unit may follow the name, after a gap.
    names = [re.sub(r"(?:\s{2,}|\t)(.+)", r" (\1)", label) for label in labels]
    body = enumerate(islice(lines_of(sheet.text), 2 + count, None), 3 + count)
    separator = "," if sheet.dialect.separator == "," else " "
    rows = (
        (line, text.strip().split(",") if separator == "," else split_on_spaces(text)) for line, text in body
    )
    columns = table_columns(chain([(3, names)], rows), separator, request, sheet.path.name)
    columns.notes.insert(0, "Read as a Geo-EAS (GSLIB) file.")
    return columns


def _ascii_grid(sheet: Sheet, request: Request) -> Columns:
    name = sheet.path.name
    _refuse_other_columns(name, "a grid", request)
    header: dict[str, float] = {}
    cells: list[str] = []
    lines: list[int] = []
    for line, text in enumerate(lines_of(sheet.text), 1):
        parts = text.split()
        if (
            not cells
            and len(parts) == 2
            and re.fullmatch(r"[a-z_]{2,}", key := parts[0].lower())
            and key != "nan"
        ):
            number = np.nan if parts[1].lower() == "nan" else parse(parts[1].replace(",", "."), ".")
            if number is None:
                raise FileError(f"{name}, line {line}: {printable(parts[1])!r} is not a number.")
            header[key] = number
        else:
            cells += parts
            lines += [line] * len(parts)

    axes = []
    for axis, count in (("x", "ncols"), ("y", "nrows")):
        step = header.get("cellsize", header.get(f"d{axis}", np.nan))
        first = header.get(f"{axis}llcenter", header.get(f"{axis}llcorner", np.nan) + step / 2)
        if not (step > 0 and np.isfinite(first) and header.get(count, 0) >= 1 and header[count].is_integer()):
            raise FileError(f"{name}: a grid's header needs ncols, nrows, xllcorner, yllcorner and cellsize.")
        axes.append((first, step, int(header[count])))
    width, height = axes[0][2], axes[1][2]
    if len(cells) != width * height:
        raise FileError(
            f"{name}, line {lines[-1] if lines else len(header)}: the grid ends after {len(cells):,} values, "
            f"but its header promises {width} x {height}. Export it again."
        )
    x, y = ([repr(first + step * index) for index in range(count)] for first, step, count in axes)
    columns = Columns(
        ["x", "y", "value" if request.value is None else str(request.value)],
        [x * height, [northing for northing in reversed(y) for _ in x], cells],
        lines,
        [f"Read as an ESRI ASCII grid of {width} x {height} cells."],
        usual_decimal=".",
        no_data=(header["nodata_value"],) if "nodata_value" in header else (),
        point_columns=(0, 1),
    )
    if (sidecar := sheet.path.with_suffix(".prj")).is_file():
        system = sidecar.read_text(encoding="latin-1").lstrip().upper()
        columns.degrees = {"GEOG": True, "PROJ": False}.get(system[:4]) if "[" in system else None
    return columns


def _gpx(sheet: Sheet, request: Request) -> Columns:
    name = sheet.path.name
    _refuse_other_columns(name, "a GPX file", request)
    if request.value is not None and "".join(_headers.words(str(request.value))) not in _HEIGHTS:
        raise FileError(f"{name}: only heights are read from a GPX file. Use {option('value', 'ele')}.")
    columns = Columns(["lon", "lat", "ele"], [[], [], []], [], degrees=True, point_columns=(0, 1, 2))
    longitudes, latitudes, heights = columns.cells
    parser = expat.ParserCreate(namespace_separator=" ")
    inside: list[str] = []
    points = ("trkpt", "rtept", "wpt")

    def start(tag: str, attributes: dict[str, str]) -> None:
        inside.append(tag.rpartition(" ")[2])
        if inside[-1] in points:
            longitudes.append(attributes.get("lon", ""))
            latitudes.append(attributes.get("lat", ""))
            heights.append("")
            columns.lines.append(parser.CurrentLineNumber)

    def text(characters: str) -> None:
        if inside[-1] == "ele" and len(inside) > 1 and inside[-2] in points:
            heights[-1] += characters

    def refuse_entities(*_: object) -> None:
        raise FileError(
            f"{name}, line {parser.CurrentLineNumber}: GPX has no entities. Export the track again."
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: inside.pop()
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = refuse_entities
    try:
        parser.Parse(sheet.text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise FileError(
            f"{name}, line {error.lineno}: broken XML ({cause}). Export the track again."
        ) from None
    if not any(map(str.strip, heights)):
        raise FileError(
            f"{name} has no GPX points with heights (<ele>). Export it with elevations, or as CSV."
        )
    columns.notes.append(f"Read as a GPX file of {counted(len(heights), 'point')}.")
    return columns


def _refuse_other_columns(name: str, kind: str, request: Request) -> None:
    if request.covariates or request.x is not None or request.y is not None:
        raise FileError(f"{name} is {kind}, which has one value at each place and no columns to choose from.")
