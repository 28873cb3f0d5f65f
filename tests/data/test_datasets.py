import numpy as np
import pytest
import rasterio
from pyproj import Geod

import geostat_edu as ge
from geostat_edu.data.datasets import _SETS


@pytest.mark.parametrize(
    ("name", "count"), [("meuse", 155), ("meuse_grid", 3103), ("jura_train", 259), ("jura_test", 100)]
)
def test_each_table_is_whole_and_credited(name, count):
    table = getattr(ge.data, name)()
    assert table.sites.shape == (count, 2) and len(table) == count
    assert all(np.isfinite(column).all() for column in dict(table).values())
    assert f"`{name}.csv`" in (_SETS / "README.md").read_text(encoding="utf-8")


def test_a_table_cannot_be_changed_and_lists_its_columns():
    table = ge.data.meuse()
    table["zinc"][0] = 0
    assert table["zinc"][0] == 1022
    with pytest.raises(KeyError, match="zinc"):
        table["Zn"]


def test_olinda_lies_where_gdal_puts_it():
    terrain = ge.data.olinda()
    points = terrain.grid.points[::97]
    with rasterio.open(_SETS / "olinda.asc") as raster:
        np.testing.assert_array_equal(np.ravel(list(raster.sample(points))), terrain.heights.ravel()[::97])
        assert (terrain.x[0], terrain.y[-1]) == pytest.approx(raster.xy(0, 0), abs=1e-6)


def test_jacksboro_has_north_at_the_top():
    from matplotlib.cbook import get_sample_data

    terrain = ge.data.jacksboro()
    with get_sample_data("jacksboro_fault_dem.npz") as sample:
        assert terrain.heights[-1, 0] == sample["elevation"][0, 0]
        assert terrain.y[-1] + sample["dy"] / 2 == pytest.approx(
            max(sample["ymin"], sample["ymax"]), abs=1e-9
        )


def test_topobathy_has_the_pacific_in_the_south_west():
    terrain = ge.data.topobathy()
    assert terrain.heights[0, 0] < -1000 and -126 < terrain.x[0] < terrain.x[-1] < -122


def test_the_terrain_survey_is_fixed_and_lies_on_its_ground():
    survey, ground = ge.data.terrain_survey(), ge.data.terrain_truth()
    assert len(np.unique(survey.sites, axis=0)) == 400 and survey["height"].sum() == 273_094
    rows, columns = np.searchsorted(ground.y, survey["lat"]), np.searchsorted(ground.x, survey["lon"])
    np.testing.assert_array_equal(ground.heights[rows, columns], survey["height"])


@pytest.mark.parametrize("centre", [(5.7, 51), (180, -17), (-84, 36.5), (359.99, 0)])
@pytest.mark.parametrize(
    ("kind", "error"), [(ge.data.LocalProjection, 7e-3), (ge.data.AzimuthalProjection, 1e-6)]
)
def test_projections_keep_geodesic_distances(centre, kind, error):
    degrees = np.random.default_rng(0).uniform(-0.03, 0.03, (40, 2)) + centre
    degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
    projection = kind.around(degrees)
    metres = projection.to_metres(degrees)
    geodesic = Geod(ellps="WGS84").inv(*degrees[1:].T, *degrees[:-1].T)[2]
    np.testing.assert_allclose(np.hypot(*np.diff(metres, axis=0).T), geodesic, rtol=error)
    np.testing.assert_allclose((projection.to_degrees(metres) - degrees + 180) % 360, 180, atol=1e-9, rtol=0)


def test_metres_are_not_taken_for_degrees():
    with pytest.raises(ValueError, match="already in metres"):
        ge.data.LocalProjection.around(ge.data.meuse().sites)
