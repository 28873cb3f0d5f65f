import numpy as np

from geostat_edu.practice._compare import agree, resemblance


def test_a_number_in_place_of_nan_is_not_called_very_close():
    assert "no finite value" in resemblance([np.array([2.0, 0.0])], [np.array([2.0, np.nan])])
    assert "very close" in resemblance([np.array([2.001, np.nan])], [np.array([2.0, np.nan])])


def test_zero_agrees_with_a_right_answer_that_is_zero_but_for_rounding():
    assert agree(0.0, 3.9e-31, rtol=1e-6, atol=0) and agree(-2e-15, 3.9e-31, rtol=1e-6, atol=0)
    assert not agree(1e-6, 3.9e-31, rtol=1e-6, atol=0) and not agree(0.0, 1e-12, rtol=1e-6, atol=0)
