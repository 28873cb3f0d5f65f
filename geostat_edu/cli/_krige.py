"""Fit a model to a survey file, cross-validate it, and krige a map."""

import argparse
import os
import warnings
from contextlib import suppress
from pathlib import Path

from ..data import FileError, read_survey, write_map
from ..data._cells import CENSORED
from ..data._output import same_file
from ..data.maps import is_raster, map_files
from ._mapping import make_map
from ._model_text import parse_model
from ._places import grid_over, listed_in

EXAMPLES = """\
FILE is a text table, a workbook, a Geo-EAS (GSLIB) file, an ESRI ASCII grid or a GPX track, of up to 200 MB.
A COLUMN is a name, or a number from 1.

examples:
  geostat-edu krige soil.csv --value zinc --out map.csv
  geostat-edu krige soil.xlsx --value zinc --out map.tif --cell 40 --crs EPSG:28992 --picture map.png
  geostat-edu krige soil.csv --value zinc --out map.csv --targets cells.csv --drift dist
  geostat-edu krige walk.gpx --out heights.asc --model "Nugget(4) + Spherical(sill=900, scale=600)"
"""

_DEGREES_OF_DRIFT = {"none": 0, "constant": 0, "linear": 1, "quadratic": 2}
_PICTURES = (".png", ".pdf", ".svg", ".jpg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --value COLUMN --out MAP [options]"
    parser.add_argument("file", type=_path, metavar="FILE", help="the survey")
    add = parser.add_argument_group("the map").add_argument
    add("--value", type=_name, metavar="COLUMN", help="what to map; needed unless there is only one choice")
    add("--out", type=_path, metavar="MAP", required=True, help="a .csv, .asc or .tif file")
    add(
        "--picture",
        type=_path,
        metavar="FILE",
        help="draw the maps, variogram and validation: .png, .pdf, .svg",
    )
    add("--cell", type=_positive, metavar="SIZE", help="in the file's unit, or in metres if that is degrees")
    add("--targets", type=_path, metavar="FILE", help="estimate at this file's rows instead of on a grid")
    add("--crs", metavar="CODE", help="the file's coordinate system, to record in a raster: EPSG:28992")
    add = parser.add_argument_group("the kriging").add_argument
    add(
        "--model",
        help="a family to fit, such as spherical, or a whole model as Python (default: the best fit)",
    )
    add(
        "--drift",
        type=_name,
        action="append",
        default=[],
        help="linear, quadratic, or a COLUMN; may be repeated",
    )
    add(
        "--neighbours", type=_neighbours, metavar="N", help="a number, or all (default: 32 above 2,000 sites)"
    )
    add = parser.add_argument_group("reading the file").add_argument
    add("--x", type=_name, metavar="COLUMN", help="the easting or longitude")
    add("--y", type=_name, metavar="COLUMN", help="the northing or latitude")
    add("--degrees", action=argparse.BooleanOptionalAction, help="whether x and y are longitude and latitude")
    add("--missing", action="append", default=[], metavar="CODE", help="means no data, as in --missing=-9999")
    add(
        "--genuine",
        action="append",
        default=[],
        type=float,
        metavar="NUMBER",
        help="only looks like such a code",
    )
    add("--censored", choices=CENSORED, help="for <0.2: take half the limit, take the limit, or drop the row")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--separator", metavar="NAME", help="comma, semicolon, tab, space, or any one character")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1250")
    add("--sheet", type=_name, metavar="NAME", help="which sheet of a workbook")


def run(arguments: argparse.Namespace) -> None:
    covariates = [name for name in arguments.drift if name.lower() not in _DEGREES_OF_DRIFT]
    degree = max((_DEGREES_OF_DRIFT.get(name.lower(), 0) for name in arguments.drift), default=0)
    model = parse_model(arguments.model) if arguments.model else []
    _check_choices(arguments, covariates)
    _check_outputs(arguments, arguments.crs)

    print(f"Reading {arguments.file}")
    reading = (
        "x",
        "y",
        "degrees",
        "missing",
        "genuine",
        "censored",
        "decimal",
        "separator",
        "encoding",
        "sheet",
    )
    options = {name: getattr(arguments, name) for name in reading}
    survey = read_survey(arguments.file, arguments.value, covariates=covariates, **options)
    print(survey)
    if len(survey.sites) < 3:
        raise FileError(f"{survey.source}: a map needs at least 3 distinct sites.")
    crs = arguments.crs or ("EPSG:4326" if survey.projection else None)
    _check_outputs(arguments, crs)
    if arguments.targets:
        places = listed_in(arguments.targets, survey, arguments.decimal)
    else:
        places = grid_over(survey, arguments.cell)
    print(f"Targets: {places.description}")

    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}")
        mapping = make_map(survey, places, model, degree, arguments.neighbours)
        targets = places.grid if places.grid and is_raster(arguments.out) else places.coordinates
        for path in write_map(arguments.out, targets, mapping.estimate, mapping.variance, crs=crs):
            print(f"Wrote {path}")
        if arguments.picture:
            from ._picture import save_picture

            save_picture(arguments.picture, survey, places, mapping)
            print(f"Wrote {arguments.picture}")


def _check_choices(arguments: argparse.Namespace, covariates: list[str]) -> None:
    if arguments.targets and arguments.cell:
        raise ValueError("--cell and --targets both say where to estimate. Give one.")
    if arguments.targets and is_raster(arguments.out):
        raise ValueError(
            "--targets gives points, and a raster needs a grid. Write a .csv file, or use --cell."
        )
    if covariates and not arguments.targets:
        raise ValueError(
            f"--drift takes linear, quadratic or a column. For a column {covariates[0]!r}, "
            "also give --targets, a file that has it at every target."
        )
    if arguments.picture and arguments.picture.suffix.lower() not in _PICTURES:
        raise ValueError(f"--picture must end in one of {', '.join(_PICTURES)}.")


def _check_outputs(arguments: argparse.Namespace, crs: str | None) -> None:
    inputs = [path for path in (arguments.file, arguments.targets) if path]
    for path in inputs:
        if same_file(arguments.out, path):
            raise FileError(f"{arguments.out} would overwrite the input. Choose another name with --out.")
    for output in filter(None, [*map_files(arguments.out, crs), arguments.picture]):
        if any(same_file(output, path) for path in inputs):
            raise FileError(f"{output} would overwrite the input. Choose another name for the output.")
        folder = next(parent for parent in output.absolute().parents if parent.exists())
        if output.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
            raise FileError(f"{output} cannot be written. Name a file in a folder of your own.")


def _path(text: str) -> Path:
    return Path(os.path.expanduser(text))


def _name(text: str) -> str:
    """In an ASCII locale, Python hands over an accented argument as undecoded bytes."""
    with suppress(UnicodeError):
        return text.encode("utf-8", "surrogateescape").decode("utf-8")
    return text


def _positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < (number := float(text)) < float("inf"):
            return number
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _neighbours(text: str) -> int | str:
    if text == "all":
        return text
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number above 0 nor 'all'")
    return int(text)
