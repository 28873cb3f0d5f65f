import numpy as np

from geostat_edu.practice._compare import resemblance


def test_a_number_in_place_of_nan_is_not_called_very_close():
    assert "no finite value" in resemblance([np.array([2.0, 0.0])], [np.array([2.0, np.nan])])
    assert "very close" in resemblance([np.array([2.001, np.nan])], [np.array([2.0, np.nan])])
