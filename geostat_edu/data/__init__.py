"""The course's data sets, and the way from a survey file of one's own to a map file."""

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
from .projection import EARTH_RADIUS, LocalProjection

__all__ = [
    "EARTH_RADIUS",
    "LocalProjection",
    "Table",
    "Terrain",
    "jacksboro",
    "jura_test",
    "jura_train",
    "meuse",
    "meuse_grid",
    "olinda",
    "terrain_survey",
    "terrain_truth",
    "topobathy",
]
