"""Recognise columns by their names."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
# Words that may stand beside a coordinate's name without changing what it is.
_QUALIFIER = re.compile(
    r"m|km|ft|met(er|re)s?|feet|deg|degrees?|decimal|dd|coord|coords|coordinates?|coordonnee|koordinate|"
    r"loc|location|pos|position|point|gps|utm\d*[ns]?|wgs(84)?|84|rd|in|en"
)
_FAMILIES = (
    (("easting", "eastings", "rechtswert"), ("northing", "northings", "hochwert")),
    (
        ("x", "xloc", "xlocation", "xcoord", "xcoordinate", "coordx", "utmx", "xutm"),
        ("y", "yloc", "ylocation", "ycoord", "ycoordinate", "coordy", "utmy", "yutm"),
    ),
    (("lon", "long", "lng", "longitude", "longitud"), ("lat", "latitude", "latitud")),
    (("east", "e", "est", "utme"), ("north", "n", "nord", "utmn")),
)
_LONGITUDES, _LATITUDES = _FAMILIES[2]


class Pair(NamedTuple):
    """The columns that could be x, and those that could be y."""

    x: list[int]
    y: list[int]


def words(name: str) -> list[str]:
    """A name without case, accents or punctuation.

    >>> words("Élévation_m"), words("decimalLatitude")
    (['elevation', 'm'], ['decimallatitude'])
    """
    bare = "".join(
        letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter)
    )
    return re.findall(r"[^\W_]+", bare.casefold())


def _stem(name: str) -> str:
    parts = words(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", _BRACKETS.sub(" ", name)))
    kept = [part for part in parts if not _QUALIFIER.fullmatch(part)]
    if kept and kept[0] in _LONGITUDES + _LATITUDES and kept[1:] in (["e"], ["n"], ["east"], ["north"]):
        return kept[0]
    return " ".join(kept)


def is_longitude(name: str) -> bool:
    return _stem(name) in _LONGITUDES


def is_latitude(name: str) -> bool:
    return _stem(name) in _LATITUDES


def says_degrees(label: str) -> bool:
    return "°" in label or bool({"deg", "degree", "degrees", "degres"} & set(words(label)))


def says_length(label: str) -> bool:
    return bool({"m", "km", "ft", "feet", "metres", "meters", "easting", "northing"} & set(words(label)))


def coordinate_pairs(names: Sequence[str]) -> list[Pair]:
    """Each kind of coordinates that a header names, the most trustworthy first."""
    stems = [_stem(name) if len(name) < 80 else "" for name in names]
    pairs = [
        Pair(*([index for index, stem in enumerate(stems) if stem in axis] for axis in family))
        for family in _FAMILIES
    ]
    return [pair for pair in pairs if pair.x and pair.y]


def matching(wanted: str, names: Sequence[str]) -> list[int]:
    """The columns of that name: exactly, else up to case and accents, else up to a unit in brackets."""
    folded = "".join(words(wanted)) or None
    rules: list[Callable[[str], bool]] = [
        lambda name: name.strip() == wanted.strip(),
        lambda name: name.strip().casefold() == wanted.strip().casefold(),
        lambda name: "".join(words(name)) == folded,
        lambda name: "".join(words(_BRACKETS.sub(" ", name))) == folded,
        # One stray byte makes a UTF-8 file look like Windows-1252.
        lambda name: (
            name.encode("cp1252", "replace").decode("utf-8", "replace").casefold() == wanted.casefold()
        ),
    ]
    for rule in rules:
        if found := [index for index, name in enumerate(names) if rule(name)]:
            return found
    return []
