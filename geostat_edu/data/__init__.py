"""The course's data sets, and the way from a survey file of one's own to a map file."""

from ._errors import FileError
from .datasets import (
    Table,
    Terrain,
    jacksboro,
    jura_test,
    jura_train,
    meuse,
    meuse_grid,
    olinda,
    terrain_survey,
    terrain_truth,
    topobathy,
)
from .maps import write_map
from .projection import EARTH_RADIUS, AzimuthalProjection, LocalProjection
from .survey import Survey, read_survey

__all__ = [
    "EARTH_RADIUS",
    "AzimuthalProjection",
    "FileError",
    "LocalProjection",
    "Survey",
    "Table",
    "Terrain",
    "jacksboro",
    "jura_test",
    "jura_train",
    "meuse",
    "meuse_grid",
    "olinda",
    "read_survey",
    "terrain_survey",
    "terrain_truth",
    "topobathy",
    "write_map",
]
