import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

import geostat_edu as ge
from tests.kriging.plain import bordered, nearest, survey

NUGGET = np.array([[0.2, 0.1, 0], [0.1, 0.5, -0.1], [0, -0.1, 0.3]])
SILLS = np.array([[1, 0.8, -0.4], [0.8, 2, 0.2], [-0.4, 0.2, 1]])
SHAPE = ge.Spherical(1, 6, azimuth=30, ratio=0.6)
THREE = ge.Coregionalisation((ge.Nugget(1), NUGGET), (SHAPE, SILLS))
TWO = ge.Coregionalisation((ge.Nugget(1), NUGGET[:2, :2]), (SHAPE, SILLS[:2, :2]))
INTRINSIC = ge.Coregionalisation((SHAPE, SILLS[:2, :2]))
A, B, C = (survey(count=count, seed=count) for count in (20, 31, 12))
TARGETS = A[2]


def assert_same(first, second):
    assert_allclose([first.estimate, first.variance], [second.estimate, second.variance], atol=1e-10)


@pytest.mark.parametrize("neighbours", [None, 8])
def test_block_cokriging_of_a_combination_with_a_drift(neighbours):
    sites, values, mix = [A[0], B[0], C[0]], [A[1], B[1], C[1]], np.array([2, -1, 0.5])
    blocks = ge.Blocks(TARGETS, size=(1, 2), points=3)
    result = ge.cokriging(
        sites,
        values,
        blocks,
        THREE,
        combination=mix,
        degree=1,
        neighbours=neighbours,
        error_variance=[0, 0.3, 0],
    )
    for index, centre in enumerate(TARGETS):
        rows = [nearest(where, centre, neighbours) for where in sites]
        near = [where[kept] for where, kept in zip(sites, rows, strict=True)]
        points, cloud = np.vstack(near), centre + blocks.offsets[0]
        kind = np.repeat(range(3), [len(kept) for kept in rows])
        pairs = np.ix_(kind, kind)
        gamma = NUGGET[pairs] * ge.Nugget(1).between(points) + SILLS[pairs] * SHAPE.between(points)
        weights, multipliers, variance = bordered(
            gamma - np.diag(0.3 * (kind == 1)),
            block_diag(*(np.column_stack([np.ones(len(where)), where]) for where in near)),
            (NUGGET @ mix)[kind] + (SILLS @ mix)[kind] * SHAPE.between(points, cloud).mean(axis=1),
            np.kron(mix, [1, *centre]),
            own=mix @ NUGGET @ mix + mix @ SILLS @ mix * SHAPE.between(cloud).mean(),
        )
        used = np.concatenate([each[kept] for each, kept in zip(values, rows, strict=True)])
        assert [result.estimate[index], result.variance[index]] == pytest.approx([weights @ used, variance])
        assert_allclose(result.multipliers[index], multipliers, atol=1e-9)


def test_under_intrinsic_correlation_shared_sites_give_kriging():
    joint = ge.cokriging([A[0], A[0]], [A[1], B[1][:20]], TARGETS, INTRINSIC)
    assert_same(joint, ge.ordinary_kriging(A[0], A[1], TARGETS, INTRINSIC.direct(0)))


def test_pure_nuggets_give_regression():
    model = ge.Coregionalisation((ge.Nugget(1), SILLS[:2, :2]))
    result = ge.cokriging([A[0], B[0]], [A[1], B[1]], B[0], model)
    assert_allclose(result.estimate, A[1].mean() + 0.8 / 2 * (B[1] - B[1].mean()))


def test_transitivity_keeps_the_estimate_and_understates_the_variance():
    data = [A[0], B[0]], [A[1], B[1]]
    filled = np.append(A[1], ge.cokriging(*data, B[0], INTRINSIC).estimate)
    second = ge.ordinary_kriging(np.vstack(data[0]), filled, TARGETS, INTRINSIC.direct(0))
    direct = ge.cokriging(*data, TARGETS, INTRINSIC)
    assert_allclose(second.estimate, direct.estimate)
    assert (second.variance < direct.variance).all()


@pytest.mark.parametrize("options", [{}, {"neighbours": 6}, {"degree": 1}])
def test_the_units_of_the_second_variable_do_not_matter(options):
    unit = np.outer([1, 1e9], [1, 1e9])
    model = ge.Coregionalisation((ge.Nugget(1), NUGGET[:2, :2] * unit), (SHAPE, SILLS[:2, :2] * unit))
    assert_same(
        ge.cokriging([A[0], B[0]], [A[1], B[1] * 1e9], TARGETS, model, **options),
        ge.cokriging([A[0], B[0]], [A[1], B[1]], TARGETS, TWO, **options),
    )


def test_a_variable_absent_from_a_neighbourhood_drops_out():
    rules = ge.Neighbourhood(radius=6)
    joint = ge.cokriging([A[0], B[0] + 100], [A[1], B[1]], TARGETS, TWO, neighbours=rules)
    assert_same(joint, ge.ordinary_kriging(A[0], A[1], TARGETS, TWO.direct(0), neighbours=rules))


def test_simple_cokriging_returns_to_the_means_far_away():
    result = ge.cokriging([A[0], B[0]], [A[1], B[1]], [[99, 99]], TWO, means=[3, 7], combination=[1, 2])
    assert [*result.estimate, *result.variance] == pytest.approx([17, TWO.combination([1, 2]).sill])


def test_one_variable_may_be_known_over_blocks():
    plots, unrelated = ge.Blocks(B[0], size=1, points=2), ge.Coregionalisation((SHAPE, np.eye(2)))
    joint = ge.cokriging([A[0], plots], [A[1], B[1]], TARGETS, unrelated, variable=1)
    assert_same(joint, ge.ordinary_kriging(plots, B[1], TARGETS, SHAPE))


@pytest.mark.parametrize("at_sites", [False, True])
def test_collocated_cokriging_uses_the_secondary_at_its_own_target_alone(at_sites):
    targets, secondary = np.vstack([TARGETS[:3], A[0][:1]]), B[1][:20]
    known, means = np.array([4, 5, 6, secondary[0]]), None if at_sites else [5, 4]
    result = ge.collocated_cokriging(
        A[0], A[1], targets, TWO, known, secondary=secondary if at_sites else None, means=means
    )
    for index in range(3):
        where, b = targets[index : index + 1], known[index : index + 1]
        second = (np.vstack([A[0], where]), np.append(secondary, b)) if at_sites else (where, b)
        full = ge.cokriging([A[0], second[0]], [A[1], second[1]], where, TWO, means=means)
        assert [result.estimate[index], result.variance[index]] == pytest.approx(
            [*full.estimate, *full.variance]
        )
    assert result.estimate[3] == pytest.approx(A[1][0])


def test_a_ratio_has_the_variance_of_its_linearisation():
    data = [A[0], B[0]], [A[1] * 3, B[1]]
    result = ge.ratio_cokriging(*data, ge.Blocks(TARGETS, size=2), TWO)
    top, bottom = (ge.cokriging(*data, ge.Blocks(TARGETS, size=2), TWO, variable=k).estimate for k in (0, 1))
    assert_allclose(result.estimate, top / bottom)
    for index, ratio in enumerate(result.estimate):
        linear = ge.cokriging(*data, ge.Blocks(TARGETS, size=2), TWO, combination=[1, -ratio])
        assert result.variance[index] == pytest.approx(linear.variance[index] / bottom[index] ** 2)
