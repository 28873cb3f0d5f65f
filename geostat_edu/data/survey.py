"""Read a survey from a file of one's own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np

from .._inputs import Array
from . import _headers
from ._cells import CENSORED, Cells
from ._errors import FileError, counted, option, printable
from ._formats import read_columns, source_name
from ._layout import Column, Columns, Request
from .projection import EARTH_RADIUS, AzimuthalProjection, wrap_longitude
from .sheets import Sheet, read_sheets


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """A file's distinct sites and their values. Printing it says what was read, and what was left out."""

    sites: Array
    """Shape (n, 2), ready for the engine: in metres if the file is in degrees, else in the file's unit."""
    values: Array
    coordinates: Array
    """The same sites as the file gives them: (x, y) or (longitude, latitude)."""
    projection: AzimuthalProjection | None
    """The way between `coordinates` and `sites`, if the file is in degrees."""
    covariates: Array
    """Shape (n, k): the further columns that were asked for."""
    columns: tuple[str, ...]
    """The file's names for x, y, the value and the covariates."""
    left_out: int
    """How many rows lacked a coordinate or a value."""
    repeats: int
    """How many rows were averaged into an earlier one at the same site."""
    source: str
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        x, y, value = map(printable, self.columns[:3])
        opening = (
            f"{self.source}: {counted(len(self.sites), 'site')}. Columns: x = {x}, y = {y}, value = {value}."
        )
        return "\n  ".join([opening, *self.notes])


def read_survey(
    path: str | PathLike[str],
    value: Column | None = None,
    *,
    x: Column | None = None,
    y: Column | None = None,
    covariates: Column | Sequence[Column] = (),
    degrees: bool | None = None,
    missing: float | str | Sequence[float | str] = (),
    genuine: float | Sequence[float] = (),
    censored: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Survey:
    """Read a text table, a workbook, a Geo-EAS file, an ESRI ASCII grid or a GPX track of up to 200 MB.

    Rows with an empty cell are left out, repeated sites are averaged, and degrees are projected. Where a file
    can be read in two ways, a `FileError` names the line, and the argument that settles it:

    - `value`, `x`, `y`, `covariates`: columns, by name or by number from 1.
    - `degrees`: whether x and y are longitude and latitude.
    - `missing`: codes that mean "not measured", such as -9999. `genuine`: numbers that only look like one.
    - `censored`: "half", "limit" or "drop", for a cell such as `<0.2`.
    - `decimal`, `separator`, `encoding`: how the text is written. `sheet`: which one of a workbook.

    >>> from importlib.resources import files
    >>> read_survey(files("geostat_edu.data") / "sets" / "meuse.csv", "zinc")
    meuse.csv: 155 sites. Columns: x = x, y = y, value = zinc.
    """
    if censored not in (None, *CENSORED):
        raise FileError(f"{option('censored')} takes one of {', '.join(CENSORED)}, not {censored!r}.")
    if decimal not in (None, ".", ","):
        raise FileError(f"{option('decimal')} takes '.' or ',', not {decimal!r}.")
    request = Request(x, y, value, _several(covariates))
    table, columns = _find_table(read_sheets(path, separator=separator, encoding=encoding), sheet, request)
    kept = [float(number) for number in _several(genuine)]
    cells = Cells(source_name(table), columns, decimal, _several(missing), kept, censored)
    rows, lines, in_degrees = _complete_rows(cells, degrees)

    notes = columns.notes
    if table.tab is None and not table.dialect.encoding.startswith("utf") and not encoding:
        notes.append(f"The text is taken to be {table.dialect.encoding}; {option('encoding')} changes that.")
    distinct, first = _average_repeats(rows, in_degrees)
    if repeats := len(rows) - len(distinct):
        line = np.delete(lines, first)[0]
        notes.append(f"Averaged {counted(repeats, 'repeated row')} into earlier sites, from line {line}.")
    coordinates = distinct[:, :2].copy()
    projection = AzimuthalProjection.around(coordinates) if in_degrees else None
    sites = projection.to_metres(coordinates) if projection else coordinates.copy()
    if projection:
        notes.append(_projection_note(projection, sites))
    if (stray := _stray_site(sites)) is not None:
        notes.append(f"The site on line {lines[first[stray]]} lies very far from the rest: is it mistyped?")
    return Survey(
        sites=sites,
        values=distinct[:, 2].copy(),
        coordinates=coordinates,
        projection=projection,
        covariates=distinct[:, 3:].copy(),
        columns=tuple(columns.names),
        left_out=len(columns.lines) - len(rows),
        repeats=repeats,
        source=cells.source,
        notes=tuple(notes),
    )


def read_targets(
    path: str | PathLike[str], survey: Survey, decimal: str | None
) -> tuple[Array, Array, list[str]]:
    """Every row's coordinates and covariates, in order, from a file laid out like the survey's; and notes."""
    sheets = read_sheets(path)
    request = Request(covariates=survey.columns[3:], needs_value=False)
    try:
        table, columns = _find_table(sheets, None, replace(request, x=survey.columns[0], y=survey.columns[1]))
    except FileError:
        table, columns = _find_table(sheets, None, request)
    cells = Cells(source_name(table), columns, decimal, (), (), None)
    in_degrees = survey.projection is not None
    if _declared_degrees(columns) not in (None, in_degrees):
        kind = "longitude and latitude" if in_degrees else "plane coordinates"
        raise FileError(f"{cells.source}: the survey is in {kind}, and its targets must be too.")
    rows, _, _ = _complete_rows(cells, in_degrees)
    return rows[:, :2], rows[:, len(columns.names) - len(request.covariates) :], columns.notes


def _several(items: object) -> tuple[Any, ...]:
    return tuple(np.atleast_1d(np.array(items, dtype=object)))


def _find_table(sheets: list[Sheet], tab: str | None, request: Request) -> tuple[Sheet, Columns]:
    name, tabs = sheets[0].path.name, [sheet.tab or "" for sheet in sheets]
    if tab is not None:
        if not any(tabs):
            raise FileError(f"{name} is not a workbook, so leave out {option('sheet')}.")
        if not (found := _headers.matching(tab, tabs)):
            raise FileError(f"{name} has no sheet {tab!r}. Choose from: {', '.join(map(printable, tabs))}.")
        sheets = [sheets[found[0]]]
    tables, errors = [], []
    for sheet in sheets:
        try:
            tables.append((sheet, read_columns(sheet, request)))
        except FileError as error:
            errors.append((len(sheet.cells), error))
    if not tables:
        raise max(errors, key=lambda failure: failure[0])[1]
    if len(tables) > 1:
        choices = " or ".join(option("sheet", sheet.tab) for sheet, _ in tables)
        raise FileError(f"{name} has a survey on more than one sheet. Choose with {choices}.")
    return tables[0]


def _complete_rows(cells: Cells, degrees: bool | None) -> tuple[Array, np.ndarray, bool]:
    """The rows that have every number, their lines, and whether they are in degrees."""
    columns = cells.columns
    if _headers.is_latitude(columns.names[0]) and _headers.is_longitude(columns.names[1]):
        columns.names[:2], columns.cells[:2] = columns.names[1::-1], columns.cells[1::-1]
    rows = np.column_stack([cells.numbers(index) for index in range(len(columns.names))])
    complete = ~np.isnan(rows).any(axis=1)
    if not complete.any():
        raise FileError(
            f"{cells.source}: no row has a number in each of {', '.join(map(printable, columns.names))}."
        )
    lines = np.array(columns.lines)
    if gaps := int(np.sum(~complete)):
        columns.notes.append(
            f"Left out {counted(gaps, 'row')} with a missing number, from line {lines[~complete][0]}."
        )
    if degrees is None:
        degrees = _declared_degrees(columns)
    if degrees is None:
        _refuse_undeclared_degrees(cells, rows[complete, :2], int(complete.argmax()))
    for axis, (kind, limit) in enumerate([("longitude", 360), ("latitude", 90)] if degrees else []):
        if len(outside := np.flatnonzero(complete & (np.abs(rows[:, axis]) > limit))):
            raise cells.error(
                axis,
                outside[0],
                f"cannot be a {kind}. If the columns are swapped, name them with {option('x')} and "
                f"{option('y')}; if they are not degrees, use {option('degrees', False)}.",
            )
    return rows[complete], lines[complete], bool(degrees)


def _declared_degrees(columns: Columns) -> bool | None:
    named = _headers.is_longitude(columns.names[0]) and _headers.is_latitude(columns.names[1])
    signed = any(set("°ºNSW") & set(cell) and cell.strip()[:2] != "NA" for cell in columns.cells[1][:1])
    return True if named or signed else columns.degrees


def _refuse_undeclared_degrees(cells: Cells, coordinates: Array, first: int) -> None:
    """Columns called x and y may hold degrees. A plane's origin is seldom far from so small a survey."""
    reach = np.abs(coordinates).max(axis=0)
    if reach.max() > 360 or reach.min() > 90:
        return
    span = max(min(np.ptp(axis), np.ptp(axis % 360)) for axis in coordinates.T)
    if span < 30 and reach.max() > 3 * span and np.any(coordinates % 1):
        raise cells.error(
            0,
            first,
            f"may be in degrees, which the file does not say. Use {option('degrees', True)} if x is the "
            f"longitude and y the latitude (else swap them with {option('x')} and {option('y')}), "
            f"or {option('degrees', False)} for plane coordinates.",
        )
    cells.columns.notes.append(
        f"Taken as plane coordinates; if they are degrees, use {option('degrees', True)}."
    )


def _average_repeats(rows: Array, degrees: bool) -> tuple[Array, np.ndarray]:
    """One row a site, in the order of first appearance, and where each first appears."""
    x, y = rows[:, :2].T
    if degrees:  # 180 is -180, and at a pole every longitude is the same place
        x = np.where(np.abs(y) == 90, 0, (wrap_longitude(x).round(10) + 360) % 360)
    _, first, site, visits = np.unique(x + 1j * y, return_index=True, return_inverse=True, return_counts=True)
    means = [np.bincount(site, column) / visits for column in rows[:, 2:].T]
    order = np.argsort(first)
    return np.column_stack([rows[first, :2], *means])[order], first[order]


def _projection_note(projection: AzimuthalProjection, sites: Array) -> str:
    angle = np.hypot(*sites.T).max() / EARTH_RADIUS
    stretch = 1 / np.sinc(min(angle / np.pi, 0.99)) - 1
    origin = f"longitude {projection.longitude:g}, latitude {projection.latitude:g}"
    note = f"Degrees are projected to metres about {origin}."
    return note + (
        f" The survey is so wide that distances stretch by up to {stretch:.0%}." if stretch > 0.01 else ""
    )


def _stray_site(sites: Array) -> int | None:
    """A site that a slipped digit, or a receiver with no fix, has put far from all the others."""
    distances = np.hypot(*(sites - np.median(sites, axis=0)).T)
    return (
        int(distances.argmax())
        if len(sites) > 9 and distances.max() > 20 * np.quantile(distances, 0.9)
        else None
    )
