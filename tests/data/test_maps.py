import numpy as np
import pytest
import rasterio

import geostat_edu as ge


def surface(points):
    return points[:, 0] + 1000 * points[:, 1]


@pytest.mark.parametrize("name", ["map.tif", "map.asc"])
@pytest.mark.parametrize("y", [[500, 510, 520], [520, 510, 500], [500]])
def test_gdal_reads_a_raster_back_in_place(tmp_path, name, y):
    grid = ge.Grid([100, 110, 120, 130], y)
    values = surface(grid.points)
    files = ge.data.write_map(tmp_path / name, grid, values.reshape(grid.shape), 2 * values, crs="EPSG:28992")
    assert sorted(files) == sorted(tmp_path.iterdir())
    bands = []
    for path in files[:2]:
        with rasterio.open(path) as raster:
            assert raster.crs.to_epsg() == 28992 and tuple(raster.bounds) == (95, 495, 135, max(y) + 5)
            bands += list(np.transpose(list(raster.sample(grid.points))))
    np.testing.assert_array_equal(bands, [values, 2 * values])


def test_no_data_is_never_a_value_of_the_map(tmp_path):
    ge.data.write_map(tmp_path / "map.asc", ge.Grid([0, 1], [0]), [[-9999, np.nan]], [[1, 1]])
    with rasterio.open(tmp_path / "map.asc") as raster:
        assert raster.read(1, masked=True).tolist() == [[-9999, None]]


def test_a_grid_in_degrees_is_read_back_as_degrees(tmp_path):
    grid = ge.Grid([5.7, 5.71], [51, 51.01])
    ge.data.write_map(tmp_path / "map.asc", grid, [1, 2, 3, 4], [0] * 4, crs="EPSG:4326")
    survey = ge.data.read_survey(tmp_path / "map.asc")
    assert survey.projection is not None
    np.testing.assert_allclose(survey.coordinates[np.argsort(survey.values)], grid.points)


@pytest.mark.parametrize(
    ("name", "targets", "crs", "message"),
    [
        ("map.xyz", ge.Grid([0, 1, 2], [0]), None, "must end in"),
        ("map.tif", ge.Grid([0, 1, 3], [0]), None, "evenly spaced"),
        ("map.tif", [[0, 0], [1, 1], [2, 3]], None, "needs a grid"),
        ("map.asc", ge.Grid([0, 1, 2], [0]), "EPSG:0", "no coordinate system"),
        ("map.csv", ge.Grid([0, 1], [0]), None, "shape"),
    ],
)
def test_a_refused_map_leaves_nothing(tmp_path, name, targets, crs, message):
    with pytest.raises(ValueError, match=message):
        ge.data.write_map(tmp_path / name, targets, [1, 2, 3], [1, 2, 3], crs=crs)
    assert not list(tmp_path.iterdir())
